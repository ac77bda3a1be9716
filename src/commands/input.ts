import { CONNECTION_FLAGS, defineCommand } from "../cli/command";
import { openDesktop, VIA_FLAG, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { inputName, readInput } from "../cli/input-file";
import { warn } from "../cli/output";
import { statusOnSignal } from "../cli/supervise";
import { UsageError } from "../lib/base/errors";
import { parseDuration } from "../lib/base/time";
import { ACTION_OPERANDS, type Action, parseActions } from "../lib/desktop/actions";
import { Devices } from "../lib/desktop/devices";
import type { Desktop } from "../lib/desktop/driver";
import { Performer, usesKeyboard } from "../lib/desktop/performer";
import { parseScript } from "../lib/desktop/script";
import { compileSelector } from "../lib/desktop/selector";
import { Windows } from "../lib/desktop/windows";

/** How long a compositor that may be frozen is given to take the last releases. */
const FAREWELL_MILLISECONDS = 500;

const ACTION_SUMMARIES: Readonly<Record<Action["verb"], string>> = {
  type: "Type any text; quote it if it has spaces",
  key: "Press and release, as in enter or ctrl+shift+t",
  keydown: "Hold a key, until keyup or the end of the run",
  keyup: "Release it",
  paste: "Enter text through the clipboard",
  move: "Put the pointer there",
  moveby: "Move it from where it is",
  click: "Click there, or where the pointer is",
  doubleclick: "Click twice",
  down: "Hold a button, until up or the end of the run",
  up: "Release it",
  drag: "Drag with the left button",
  scroll: "Turn the wheel by notches; 0,1 is one down",
  tap: "Touch; needs wltk serve",
  sleep: "Pause",
};

const ACTION_HELP = Object.entries(ACTION_SUMMARIES).map(
  ([verb, summary]) => `  ${`${verb} ${ACTION_OPERANDS[verb as Action["verb"]]}`.padEnd(28)}${summary}`,
);

export default defineCommand({
  operands: "ACTION...",
  keywords: Object.keys(ACTION_OPERANDS),
  flags: {
    window: windowFlag("Focus this window, and count positions from its corner"),
    delay: { type: "string", valueHint: "DURATION", description: "Pause between actions, and between characters" },
    file: { type: "string", valueHint: "SCRIPT|-", description: "Run a script, of one action a line, first" },
    via: VIA_FLAG,
    ...CONNECTION_FLAGS,
    timeout: { ...CONNECTION_FLAGS.timeout, description: "Give up on any one wait after this long (default: 10s)" },
  },
  dashAdvice: "if it is a text, put -- before the actions",
  details: [
    "An ACTION is one of:",
    ...ACTION_HELP,
    "BUTTON is left, right, middle, back or forward. Put -- before actions whose TEXT starts with a dash.",
    WINDOW_HELP,
  ].join("\n"),
  examples: [
    "wltk input click 200,80 type 'héllo' key ctrl+s",
    "wltk input -w foot type ls key enter",
    "wltk input --file steps.txt",
  ],

  async run({ flags, operands }) {
    if (operands.length === 0 && flags.file === undefined) throw new UsageError("no action was given; see --help");
    const actions = [...(await readScript(flags.file)), ...parseActions(operands)];
    if (actions.length === 0) warn(`${inputName(flags.file ?? "")} holds no action`);
    const delay = parseDuration(flags.delay ?? "0");
    if (flags.window !== undefined) compileSelector(flags.window);

    const desktop = await openDesktop(flags);
    const window = flags.window === undefined ? undefined : (await Windows.open(desktop)).find(flags.window).id;
    const devices = new Devices(desktop);
    try {
      const performing = perform(desktop, new Performer(desktop, devices), actions, { window, delay });
      return await Promise.race([statusOnSignal(), performing.then(() => 0)]);
    } finally {
      devices.destroy();
      // A compositor drops what it has not read by the time that a client hangs up.
      if (!desktop.destroyed) await desktop.sync(FAREWELL_MILLISECONDS).catch(() => {});
    }
  },
});

async function perform(
  desktop: Desktop,
  performer: Performer,
  actions: readonly Action[],
  options: { window?: number; delay: number },
): Promise<void> {
  const { window, delay } = options;
  await performer.prepare(actions, options);
  if (window !== undefined) {
    await (await Windows.open(desktop)).raise(window);
    if (actions[0] && usesKeyboard(actions[0])) await performer.assertGetsKeys(window);
  }
  for (const [index, action] of actions.entries()) {
    if (index > 0 && delay > 0) await desktop.sleep(delay);
    await performer.run(action, options);
  }
}

async function readScript(path: string | undefined): Promise<Action[]> {
  return path === undefined ? [] : parseScript(await readInput(path), inputName(path));
}
