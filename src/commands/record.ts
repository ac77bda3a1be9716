import { CONNECTION_FLAGS, defineCommand } from "../cli/command";
import { openDesktop, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { debug, info, isTerminal } from "../cli/output";
import { finishRecording } from "../cli/recording";
import { untilSignal } from "../cli/supervise";
import { UsageError } from "../lib/base/errors";
import { parseDuration } from "../lib/base/time";
import { Windows } from "../lib/desktop/windows";
import { checkVideoPath, Recorder } from "../lib/video/index";

export default defineCommand({
  operands: "FILE",
  flags: {
    output: { type: "string", alias: "o", valueHint: "OUTPUT", description: "Record one output" },
    window: windowFlag("Record one window, until it closes"),
    for: { type: "string", valueHint: "DURATION", description: "Stop after this long (default: at Ctrl+C)" },
    cursor: { type: "boolean", alias: "c", description: "Include the pointer" },
    ...CONNECTION_FLAGS,
  },
  details: `FILE ends in .webm or .mp4, which need ffmpeg, or in .webp or .gif.\n${WINDOW_HELP}`,
  examples: ["wltk record demo.webm", "wltk record demo.gif -w foot --for 10s", "wltk record bug.mp4 -o DP-1 -c"],

  async run({ flags, operands: [path, extra] }) {
    const { output, cursor } = flags;
    if (path === undefined) throw new UsageError("name the file to write, as in: wltk record demo.webm");
    if (extra !== undefined)
      throw new UsageError(`unexpected argument "${extra}"; to record a program: wltk serve --record FILE -- PROGRAM`);
    if (output !== undefined && flags.window !== undefined)
      throw new UsageError("--output and --window exclude each other");
    const length = flags.for === undefined ? undefined : parseDuration(flags.for);
    checkVideoPath(path);

    const desktop = await openDesktop(flags);
    const windows = flags.window === undefined ? undefined : await Windows.open(desktop);
    const window = windows?.find(flags.window as string);
    await using recorder = await Recorder.start(desktop, path, { output, window, cursor });
    let failure: unknown;
    const interrupted = recorder.interrupted.then(async (cause) => {
      if (!desktop.destroyed) await desktop.sync().catch(() => {});
      // A window's closing is the natural end of its video.
      if (!window || desktop.destroyed || windows?.get(window.id)) failure = cause;
      return 0;
    });
    const ended = untilSignal({ timeout: length, until: interrupted });
    (length === undefined && isTerminal(2) ? info : debug)(`recording to ${path}; Ctrl+C stops it`);
    await ended;
    if (!(await finishRecording(recorder))) return 1;
    if (failure) throw failure;
    return 0;
  },
});
