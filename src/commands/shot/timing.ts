import type { Flags, FlagValues } from "../../cli/command";
import { warn } from "../../cli/output";
import { TimeoutError } from "../../lib/base/errors";
import { parseDuration } from "../../lib/base/time";
import type { Desktop } from "../../lib/desktop/driver";

export const TIMING_FLAGS = {
  settle: {
    type: "string",
    valueHint: "DURATION",
    description: "First wait until the picture has been still this long (default: 300ms with a program)",
  },
  delay: {
    type: "string",
    valueHint: "DURATION",
    description: "First wait this long; with a program, from its first window",
  },
} as const satisfies Flags;

/** When to take the picture, in milliseconds. Each is undefined unless its flag was given. */
export interface Timing {
  readonly settle: number | undefined;
  readonly delay: number | undefined;
  readonly timeout: number | undefined;
}

export function timingOf(flags: FlagValues<typeof TIMING_FLAGS> & { timeout: string | undefined }): Timing {
  const [settle, delay, timeout] = [flags.settle, flags.delay, flags.timeout].map((text) =>
    text === undefined ? undefined : parseDuration(text),
  );
  return { settle, delay, timeout };
}

/** Waits as the flags say on a compositor that is not ours, where only the picture tells. */
export async function waitOnDesktop(desktop: Desktop, { settle, delay }: Timing, selector?: string): Promise<void> {
  if (delay) await desktop.sleep(delay);
  if (!settle) return;
  const [{ waitForIdle }, { Windows }] = await Promise.all([
    import("../../lib/desktop/idle"),
    import("../../lib/desktop/windows"),
  ]);
  const window = selector === undefined ? undefined : (await Windows.open(desktop)).find(selector);
  try {
    await waitForIdle(desktop, { window, quiet: settle, timeout: settle + desktop.timeout });
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
    warn(`${error.message}; it is captured as it is`);
  }
}
