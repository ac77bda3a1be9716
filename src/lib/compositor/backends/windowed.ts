import { messageOf, UsageError, WltkError } from "../../base/errors";
import type { CompositorOptions } from "../compositor";
import type { ScreenSpec } from "../screens";
import type { Backend, BackendContext } from "./backend";
import { BackendLink } from "./link";

/** Which desktop to open windows on. If neither is given, the environment says. */
export interface WindowedOptions {
  /** The name or path of a compositor's socket. */
  waylandDisplay?: string;
  /** Such as `:0`. */
  x11Display?: string;
}

/** A window to open, and the output in it. */
export interface WindowSpec extends ScreenSpec {
  readonly name: string;
  readonly title: string;
}

export const APP_ID = "wltk";
/** How long a desktop may take to answer. */
export const START_MILLISECONDS = 10_000;
const DEFAULT_WINDOW: ScreenSpec = { width: 1280, height: 720 };

interface Candidate {
  readonly description: string;
  load(): Promise<Backend>;
}

/** Starts the first of the backends for a desktop that works, or says why none did. */
export async function startWindowed(displays: WindowedOptions, options: CompositorOptions): Promise<BackendLink> {
  const failures: string[] = [];
  for (const { description, load } of candidates(displays)) {
    const link = new BackendLink(await load(), options);
    try {
      return await link.start();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      failures.push(`${description} (${messageOf(error)})`);
    }
  }
  const tried =
    failures.length > 0 ? `tried ${failures.join(", then ")}` : "neither WAYLAND_DISPLAY nor DISPLAY is set";
  throw new WltkError("no-backend", `cannot open a window: ${tried}`);
}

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

function candidates({ waylandDisplay, x11Display }: WindowedOptions): Candidate[] {
  const { WAYLAND_DISPLAY, WAYLAND_SOCKET, DISPLAY } = process.env;
  const chosen = waylandDisplay !== undefined || x11Display !== undefined;
  const x11 = chosen ? x11Display : DISPLAY || undefined;
  const found: Candidate[] = [];
  if (chosen ? waylandDisplay !== undefined : WAYLAND_DISPLAY || WAYLAND_SOCKET) {
    const load = async (): Promise<Backend> => (await import("./wayland/index")).waylandBackend(waylandDisplay);
    found.push({ description: "Wayland", load });
  }
  if (x11 !== undefined) {
    found.push({ description: "X11", load: async () => (await import("./x11/index")).x11Backend(x11) });
  }
  return found;
}
