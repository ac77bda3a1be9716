import { CONNECTION_FLAGS, defineCommand, type FlagValues } from "../cli/command";
import { openDesktop, timeoutOf, VIA_FLAG, WIDGET_HELP, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { UsageError, WltkError } from "../lib/base/errors";
import { didYouMean } from "../lib/base/text";
import { formatDuration, parseDuration } from "../lib/base/time";
import type { Desktop, WindowInfo } from "../lib/desktop/index";
import { compileSelector } from "../lib/desktop/selector";
import { Windows } from "../lib/desktop/windows";

const CONDITIONS = ["window", "gone", "idle", "widget", "text"];
const CONNECT_INTERVAL = 20;
const OPERANDS = "window WINDOW | gone WINDOW | idle | widget WIDGET | text TEXT";

const FLAGS = {
  for: { type: "string", valueHint: "DURATION", description: "idle: how long nothing may change (default: 300ms)" },
  window: windowFlag("idle, widget, text: watch only this window, once it is there"),
  gone: { type: "boolean", description: "widget: wait until none is shown" },
  ocr: { type: "boolean", description: "text: look only at the pixels" },
  via: VIA_FLAG,
  ...CONNECTION_FLAGS,
} as const;

/** The conditions that each flag goes with. */
const FLAG_USES = { for: ["idle"], window: ["idle", "widget", "text"], gone: ["widget"], ocr: ["text"] };

type Flags = FlagValues<typeof FLAGS>;

export default defineCommand({
  operands: OPERANDS,
  keywords: CONDITIONS,
  flags: FLAGS,
  details: `${WINDOW_HELP}\n${WIDGET_HELP}\nTEXT is part of what is shown, in any case, or a /regex/. Exits with 1 when the time is up.`,
  examples: [
    "wltk wait window foot",
    "wltk wait idle --for 500ms -w foot",
    "wltk wait gone title=Saving --timeout 1m",
    "wltk wait widget button=Save",
    "wltk wait text Done -w foot",
  ],

  async run({ flags, operands: [condition = "", ...rest] }) {
    if (!CONDITIONS.includes(condition) || rest.length !== (condition === "idle" ? 0 : 1)) {
      throw new UsageError(`usage: wltk wait ${OPERANDS}${hintFor(condition, rest)}`);
    }
    for (const [flag, uses] of Object.entries(FLAG_USES)) {
      if (uses.includes(condition) || [undefined, false].includes(flags[flag as keyof Flags] as undefined)) continue;
      throw new UsageError(`${flag === "window" ? "-w" : `--${flag}`} goes with wait ${uses.join(", ")}`);
    }
    if (flags.window !== undefined) compileSelector(flags.window);
    const [selector] = rest;
    if (selector === undefined) return void (await awaitIdle(flags));
    if (condition === "widget") return void (await awaitWidget(selector, flags));
    if (condition === "text") return void (await awaitText(selector, flags));
    compileSelector(selector);
    const windows = await Windows.open(await (condition === "window" ? awaitDesktop(flags) : openDesktop(flags)));
    await (condition === "window" ? windows.waitFor(selector) : windows.waitUntilGone(selector));
  },
});

function hintFor(condition: string, rest: readonly string[]): string {
  if (condition === "idle") return "; idle takes a window after -w, and a duration after --for";
  if (!CONDITIONS.includes(condition)) return didYouMean(condition, CONDITIONS);
  if (condition === "widget" || condition === "text") return rest.length > 1 ? "; quote what has spaces" : "";
  return rest.length > 1 ? "; quote a WINDOW that has spaces" : "; WINDOW is part of a title or app id, without -w";
}

/** A script may have only just started the compositor that it names. */
async function awaitDesktop(flags: Flags): Promise<Desktop> {
  const isNamed = flags.display !== undefined || (process.env.WAYLAND_DISPLAY && !process.env.WAYLAND_SOCKET);
  const deadline = performance.now() + (isNamed ? timeoutOf(flags) : 0);
  for (; ; await Bun.sleep(CONNECT_INTERVAL)) {
    try {
      return await openDesktop(flags);
    } catch (error) {
      const isAbsent = error instanceof WltkError && error.code === "no-compositor";
      if (!isAbsent || performance.now() >= deadline) throw error;
    }
  }
}

async function awaitIdle(flags: Flags): Promise<void> {
  const { DEFAULT_QUIET, waitForIdle } = await import("../lib/desktop/idle");
  const quiet = flags.for === undefined ? DEFAULT_QUIET : parseDuration(flags.for);
  const timeout = timeoutOf(flags);
  if (quiet >= timeout) {
    throw new UsageError(
      `${formatDuration(quiet)} of quiet do not fit a time-out of ${formatDuration(timeout)}; raise --timeout`,
    );
  }
  const desktop = await awaitDesktop(flags);
  await waitForIdle(desktop, { quiet, ...(await awaitWindow(desktop, flags)) });
}

async function awaitWidget(widget: string, flags: Flags): Promise<void> {
  const { checkWidget, openWidgets } = await import("../cli/widgets");
  const { locate } = await import("../lib/accessibility/index");
  checkWidget(widget);
  const desktop = await (flags.gone ? openDesktop(flags) : awaitDesktop(flags));
  // The widgets of a window that has closed are gone too.
  if (flags.gone && flags.window !== undefined && (await Windows.open(desktop)).matching(flags.window).length === 0)
    return;
  const { window, timeout } = await awaitWindow(desktop, flags);
  const locator = locate(openWidgets(desktop, flags), window?.id ?? null, widget);
  await locator.waitFor({ state: flags.gone ? "hidden" : "visible", timeout });
}

async function awaitText(text: string, flags: Flags): Promise<void> {
  const { openWidgets } = await import("../cli/widgets");
  const { parseText } = await import("../lib/accessibility/selector");
  const { waitForText } = await import("../lib/accessibility/text");
  if (text.trim() === "") throw new UsageError("an empty text would be found anywhere");
  const wanted = parseText(text) ?? text;
  const desktop = await awaitDesktop(flags);
  const { window, timeout } = await awaitWindow(desktop, flags);
  await waitForText(openWidgets(desktop, flags), window?.id ?? null, wanted, { ocr: flags.ocr, timeout });
}

/** The window of -w once it is there, and the time that is then left. */
async function awaitWindow(desktop: Desktop, flags: Flags): Promise<{ window?: WindowInfo; timeout: number }> {
  if (flags.window === undefined) return { timeout: desktop.timeout };
  const windows = await Windows.open(desktop);
  const start = performance.now();
  await windows.waitFor(flags.window);
  return {
    window: windows.find(flags.window),
    timeout: Math.max(0, Math.ceil(desktop.timeout - (performance.now() - start))),
  };
}
