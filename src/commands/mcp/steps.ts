// What the tools do that takes more than a call or two.

import { findScope } from "../../cli/widgets";
import { locate } from "../../lib/accessibility/index";
import { parseText } from "../../lib/accessibility/selector";
import { waitForText } from "../../lib/accessibility/text";
import { UsageError } from "../../lib/base/errors";
import { waitForIdle } from "../../lib/desktop/idle";
import { parseScript } from "../../lib/desktop/script";
import { Windows } from "../../lib/desktop/windows";
import type { ProgramOptions } from "../../lib/testing/options";
import { Run } from "../input/run";
import { asTable } from "../windows";
import type { Running, Screen } from "./sessions";

export const CONDITIONS = ["window", "gone", "widget", "hidden", "text", "idle"] as const;

interface Wait {
  until: (typeof CONDITIONS)[number];
  what?: string;
  window?: string;
  timeout?: number;
}

/** Resolves once the session has a window or a layer surface that it had not before. */
export async function launchAndWait(
  { session, programs }: Running,
  argv: string[],
  options: ProgramOptions,
  timeout?: number,
): Promise<void> {
  const shown = (): unknown[] => [...session.windows, ...session.layers];
  const before = shown();
  const command = argv.join(" ");
  programs.push({ command, program: await session.launch(argv, options) });
  await session.waitFor(() => shown().some((one) => !before.includes(one)), {
    timeout,
    description: `a window of ${command}`,
  });
}

export async function listWindows({ widgets }: Screen): Promise<string> {
  await widgets.desktop.sync();
  const { all } = await Windows.open(widgets.desktop);
  return all.length > 0 ? asTable(all, true) : "there are no windows";
}

/** Runs a script of `wltk input`, after any input that is under way. */
export async function act({ widgets, flags }: Screen, script: string, window: string | undefined): Promise<string> {
  const { desktop, devices, trees } = widgets;
  const steps = parseScript(Buffer.from(script), "the script").map((step) => {
    if (step.verb === "typefile") throw new UsageError("typefile is only for the command line; use type");
    return step;
  });
  if (steps.length === 0) throw new UsageError("the script holds no action");
  const printed: string[] = [];
  await devices.inTurn(async () => {
    const id = (await findScope(desktop, window)) ?? undefined;
    await using run = new Run(desktop, { window: id, delay: 0, flags, trees, print: (line) => printed.push(line) });
    await run.perform(steps);
  });
  return printed.join("\n") || "done";
}

export async function waitUntil({ widgets }: Screen, { until, what, window, timeout }: Wait): Promise<void> {
  const { desktop } = widgets;
  const within = window === undefined ? undefined : (await Windows.open(desktop)).find(window);
  const scope = within?.id ?? null;
  if (until === "idle") return await waitForIdle(desktop, { window: within, timeout });
  if (!what?.trim()) throw new UsageError(`waiting until "${until}" needs what`);
  switch (until) {
    case "window":
      return void (await (await Windows.open(desktop)).waitFor(what, timeout));
    case "gone":
      return await (await Windows.open(desktop)).waitUntilGone(what, timeout);
    case "text":
      return await waitForText(widgets, scope, parseText(what) ?? what, { timeout });
    default:
      return await locate(widgets, scope, what).waitFor({ state: until === "widget" ? "visible" : "hidden", timeout });
  }
}
