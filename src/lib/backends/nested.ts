// What the backends share that show each output in a window of another desktop.

import { messageOf, WltkError } from "../base/errors";
import type { ScreenSpec } from "../compositor/index";
import type { BackendContext } from "./backend";

/** A window to open, and the output in it. */
export interface WindowSpec extends ScreenSpec {
  readonly name: string;
  readonly title: string;
}

export const APP_ID = "wltk";
/** How long a desktop may take to answer. */
export const START_MILLISECONDS = 10_000;
const DEFAULT_WINDOW: ScreenSpec = { width: 1280, height: 720 };

/** One for each output that is wanted. The outputs are named `PREFIX-1`, `PREFIX-2` and so on. */
export function windowSpecs({ wanted }: BackendContext, prefix: string): WindowSpec[] {
  return (wanted.length > 0 ? wanted : [DEFAULT_WINDOW]).map((spec, index) => {
    const { name = `${prefix}-${index + 1}` } = spec;
    return { ...spec, name, title: `${APP_ID} (${name})` };
  });
}

export function lostHost(host: string, cause: unknown): WltkError {
  return new WltkError("host-lost", `lost the ${host} that the window was on: ${messageOf(cause)}`, { cause });
}
