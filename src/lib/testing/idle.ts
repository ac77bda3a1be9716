import { DEFAULT_QUIET, waitForIdle } from "../desktop/idle";
import { Windows } from "../desktop/windows";
import type { Client } from "../server/index";
import { checkDuration, type IdleOptions } from "./options";
import type { Stage } from "./stage";

/** Resolves once the desktop, or `only` one window, has stopped changing. `awaited` completes "waiting for ...". */
export async function untilIdle(
  { desktop, waiter }: Stage,
  awaited: string,
  options: IdleOptions,
  only?: { id: number; client: Client },
): Promise<void> {
  const quiet = checkDuration(options.quiet ?? DEFAULT_QUIET, "quiet");
  // A program that has yet to read its events is not idle, but late.
  await waiter.delivered(only && [only.client], options);
  using windows = only && (await Windows.watch(desktop));
  const window = windows?.find(`id=${only?.id}`);
  await waiter.during(waitForIdle(desktop, { window, quiet, timeout: options.timeout }), awaited);
}
