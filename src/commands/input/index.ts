import { CONNECTION_FLAGS, defineCommand } from "../../cli/command";
import { openDesktop, VIA_FLAG, WIDGET_HELP, WINDOW_HELP, windowFlag } from "../../cli/desktop";
import { inputName, readInput } from "../../cli/input-file";
import { print, warn } from "../../cli/output";
import { statusOnSignal } from "../../cli/supervise";
import { UsageError } from "../../lib/base/errors";
import { parseDuration } from "../../lib/base/time";
import { ACTION_OPERANDS, expectsText, parseActions, type Step } from "../../lib/desktop/actions";
import { parseScript } from "../../lib/desktop/script";
import { compileSelector } from "../../lib/desktop/selector";
import { Windows } from "../../lib/desktop/windows";
import { Run } from "./run";
import { isStreamed, readFiles, streamScript } from "./sources";

const ACTION_SUMMARIES: Readonly<Record<Step["verb"], string>> = {
  type: "Type any text; quote it if it has spaces",
  typefile: "Type the text of a file, or of standard input",
  fill: "Replace the text of a widget",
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
  tap: "Touch; not on wlroots",
  position: "Print where the pointer is, as X,Y; needs wltk serve",
  sleep: "Pause",
};

const ACTION_HELP = Object.entries(ACTION_SUMMARIES).map(
  ([verb, summary]) => `  ${`${verb} ${ACTION_OPERANDS[verb as Step["verb"]]}`.padEnd(28)}${summary}`,
);

export default defineCommand({
  operands: "ACTION...",
  keywords: Object.keys(ACTION_OPERANDS),
  flags: {
    window: windowFlag("Focus this window, and count positions from its corner"),
    delay: { type: "string", valueHint: "DURATION", description: "Pause between actions, and between characters" },
    repeat: { type: "string", valueHint: "N", description: "Do all the actions N times" },
    file: {
      type: "string",
      valueHint: "SCRIPT|-",
      description: "Run a script, of one action a line, first; - acts on each line as it arrives",
    },
    via: VIA_FLAG,
    ...CONNECTION_FLAGS,
    timeout: { ...CONNECTION_FLAGS.timeout, description: "Give up on any one wait after this long (default: 10s)" },
  },
  expectsText,
  dashAdvice: "if it is a text, put -- before the actions",
  details: [
    "An ACTION is one of:",
    ...ACTION_HELP,
    "BUTTON is left, right, middle, back or forward. A WIDGET can stand for any X,Y.",
    WIDGET_HELP,
    WINDOW_HELP,
  ].join("\n"),
  examples: [
    "wltk input click 200,80 type 'héllo' key ctrl+s",
    "wltk input -w foot type ls key enter",
    "wltk input fill textbox=Email zoe@example.org click button=Save",
    "wltk input --repeat 5 key down",
    "wltk input --file steps.txt",
  ],

  async run({ flags, operands }) {
    const { file } = flags;
    if (operands.length === 0 && file === undefined) throw new UsageError("no action was given; see --help");
    const [delay, repeat] = [parseDuration(flags.delay ?? "0"), parseRepeat(flags.repeat)];
    if (flags.window !== undefined) compileSelector(flags.window);
    const streams = file === "-" && repeat === 1 && isStreamed();
    const script = file === undefined || streams ? [] : parseScript(await readInput(file), inputName(file));
    const steps = await readFiles([...script, ...parseActions(operands)], { isInputTaken: file === "-" });

    const desktop = await openDesktop(flags);
    const window = flags.window === undefined ? undefined : (await Windows.open(desktop)).find(flags.window).id;
    await using run = new Run(desktop, { window, delay, flags, print });
    const perform = async (): Promise<number> => {
      await run.check(steps);
      if (streams) for await (const arrived of streamScript(desktop)) await run.perform(arrived);
      await run.perform(steps, repeat);
      if (run.count === 0) warn(`${inputName(file ?? "")} holds no action`);
      return 0;
    };
    return await Promise.race([statusOnSignal(), perform()]);
  },
});

function parseRepeat(text = "1"): number {
  if (/^\d+$/.test(text) && Number(text) >= 1) return Number(text);
  throw new UsageError(`--repeat is a whole number from 1, not "${text}"`);
}
