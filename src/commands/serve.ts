import { defineCommand } from "../cli/command.ts";
import { reloadOnHangup } from "../cli/effect-flags.ts";
import { print, warn } from "../cli/output.ts";
import { SERVE_FLAGS, startOptions } from "../cli/serve/flags.ts";
import { ENDING_SIGNALS, PASSED_SIGNALS, supervise, TIMED_OUT, untilSignal } from "../cli/supervise.ts";
import { messageOf, UsageError, WltkError } from "../lib/base/errors.ts";
import { escapeControls } from "../lib/base/text.ts";
import { parseDuration } from "../lib/base/time.ts";
import { Host } from "../lib/compositor/host.ts";
import { LastFrame } from "../lib/compositor/last-frame.ts";
import type { Display } from "../lib/server/index.ts";

export default defineCommand({
  flags: SERVE_FLAGS,
  runsProgram: true,
  wrapsProgram: true,
  details: "Without a program it prints its display name, and runs until a signal.",
  examples: [
    "wltk serve -- ./run-gui-tests.sh",
    "wltk serve --socketpair --timeout 3 --shot out.png -- foot",
    "wltk serve --size 2560x1440@2 --size 1280x720 --socket wayland-test",
  ],
  async run({ flags, program }) {
    if (flags.socketpair && !program) throw new UsageError("--socketpair needs a program after --");
    const timeout = flags.timeout === undefined ? undefined : parseDuration(flags.timeout);
    const saveShot = flags.shot === undefined ? undefined : await prepareShot(flags.shot);
    await using host = await Host.start(startOptions(flags));
    reportTrouble(host.compositor.display);
    using reloader = flags.config !== undefined && host.effects ? reloadOnHangup(host.effects) : undefined;
    const isFree = (signal: NodeJS.Signals): boolean => !reloader || signal !== "SIGHUP";
    using lastFrame = saveShot && new LastFrame(host.compositor);

    let shot: Promise<boolean> | undefined;
    const beforeStop = (): void => {
      shot =
        lastFrame &&
        saveShot?.(lastFrame).then(
          () => true,
          (error) => Boolean(warn(messageOf(error))),
        );
    };
    let status: number;
    if (program) {
      status = await supervise(host.run(program, { socketpair: flags.socketpair }), {
        timeout,
        beforeStop,
        passOn: PASSED_SIGNALS.filter(isFree),
      });
    } else {
      const ended = untilSignal({ timeout, signals: ENDING_SIGNALS.filter(isFree) });
      print([host.listener?.name, host.env.DISPLAY].filter(Boolean).join("\n"));
      status = await ended;
      beforeStop();
    }
    // A program's own failure says more than the missing picture does.
    const failed = (await shot) === false && (status === 0 || status === TIMED_OUT);
    return failed ? (program ? 125 : 1) : status;
  },
});

/** Checks the file's name before anything starts. The returned function copies the frame at once. */
async function prepareShot(path: string): Promise<(frame: LastFrame) => Promise<void>> {
  const [{ Image }, { typeOfPath }] = await Promise.all([
    import("../lib/image/image.ts"),
    import("../lib/image/codecs.ts"),
  ]);
  const type = typeOfPath(path);
  return async ({ pixels }) => {
    if (!pixels) throw new WltkError("no-window", `no window was ever shown, so ${path} was not written`);
    await Image.from(pixels).save(path, { type });
  };
}

function reportTrouble(display: Display): void {
  display.on("violation", ({ client, objectId, errorCode, message }) => {
    const object = client.resource(objectId) ?? "wl_display";
    warn(`disconnected a client over error ${errorCode} on ${object}: ${escapeControls(message)}`);
  });
  display.on("fault", (error) =>
    warn(`internal fault: ${process.env.WLTK_DEBUG && error instanceof Error ? error.stack : messageOf(error)}`),
  );
}
