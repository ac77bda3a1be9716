import { CONNECTION_FLAGS, defineCommand, type FlagValues } from "../cli/command";
import { openDesktop, timeoutOf, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { UsageError } from "../lib/base/errors";
import { didYouMean } from "../lib/base/text";
import { formatDuration, parseDuration } from "../lib/base/time";
import { compileSelector } from "../lib/desktop/selector";
import { Windows } from "../lib/desktop/windows";

const CONDITIONS = ["window", "gone", "idle"];
const OPERANDS = "window WINDOW | gone WINDOW | idle";

const FLAGS = {
  for: { type: "string", valueHint: "DURATION", description: "idle: how long nothing may change (default: 300ms)" },
  window: windowFlag("idle: watch only this window, once it is there"),
  ...CONNECTION_FLAGS,
} as const;

export default defineCommand({
  operands: OPERANDS,
  keywords: CONDITIONS,
  flags: FLAGS,
  details: `${WINDOW_HELP}\nExits with 1 when the time is up.`,
  examples: ["wltk wait window foot", "wltk wait idle --for 500ms -w foot", "wltk wait gone title=Saving --timeout 1m"],

  async run({ flags, operands: [condition = "", ...rest] }) {
    if (!CONDITIONS.includes(condition) || rest.length !== (condition === "idle" ? 0 : 1)) {
      throw new UsageError(`usage: wltk wait ${OPERANDS}${hintFor(condition, rest)}`);
    }
    const [selector] = rest;
    if (selector === undefined) return void (await awaitIdle(flags));
    if (flags.for !== undefined || flags.window !== undefined) throw new UsageError("--for and -w go with wait idle");
    compileSelector(selector);
    const windows = await Windows.open(await openDesktop(flags));
    await (condition === "window" ? windows.waitFor(selector) : windows.waitUntilGone(selector));
  },
});

function hintFor(condition: string, rest: readonly string[]): string {
  if (condition === "idle") return "; idle takes a window after -w, and a duration after --for";
  if (!CONDITIONS.includes(condition)) return didYouMean(condition, CONDITIONS);
  return rest.length > 1 ? "; quote a WINDOW that has spaces" : "; WINDOW is part of a title or app id, without -w";
}

async function awaitIdle(flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { DEFAULT_QUIET, waitForIdle } = await import("../lib/desktop/idle");
  const quiet = flags.for === undefined ? DEFAULT_QUIET : parseDuration(flags.for);
  const timeout = timeoutOf(flags);
  if (quiet >= timeout) {
    throw new UsageError(
      `${formatDuration(quiet)} of quiet do not fit a time-out of ${formatDuration(timeout)}; raise --timeout`,
    );
  }
  if (flags.window !== undefined) compileSelector(flags.window);
  const desktop = await openDesktop(flags);
  if (flags.window === undefined) return waitForIdle(desktop, { quiet });

  const windows = await Windows.open(desktop);
  const start = performance.now();
  await windows.waitFor(flags.window);
  const left = Math.ceil(timeout - (performance.now() - start));
  await waitForIdle(desktop, { quiet, window: windows.find(flags.window), timeout: left });
}
