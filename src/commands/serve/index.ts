import { defineCommand } from "../../cli/command";
import { reloadOnHangup } from "../../cli/effect-flags";
import { debug, logError, print, warn } from "../../cli/output";
import { ENDING_SIGNALS, PASSED_SIGNALS, supervise, TIMED_OUT, untilSignal } from "../../cli/supervise";
import { messageOf, UsageError } from "../../lib/base/errors";
import { escapeControls } from "../../lib/base/text";
import { parseDuration } from "../../lib/base/time";
import { Host } from "../../lib/host/host";
import type { Environment } from "../../lib/process/display-address";
import { ownInheritance } from "../../lib/process/inheritance";
import type { Display } from "../../lib/server/index";
import { SERVE_FLAGS, startOptions } from "./flags";

const OWN_FAILURE = 125;

export default defineCommand({
  flags: SERVE_FLAGS,
  runsProgram: true,
  wrapsProgram: true,
  details: "Without a program it prints its display name, and runs until a signal.",
  examples: [
    "wltk serve -- ./run-gui-tests.sh",
    "wltk serve --socketpair --timeout 3 --shot out.png -- foot",
    "wltk serve --windowed -- foot",
    "wltk serve --size 2560x1440@2 --size 1280x720 --socket wayland-test",
  ],
  async run({ flags, program }) {
    const { socketpair } = flags;
    if (socketpair && !program) throw new UsageError("--socketpair needs a program after --");
    const timeout = flags.timeout === undefined ? undefined : parseDuration(flags.timeout);
    const shot = flags.shot === undefined ? null : new (await import("./last-shot")).LastShot(flags.shot);
    if (flags["record-pointer"] && flags.record === undefined)
      throw new UsageError("--record-pointer goes with --record");
    const setUp = startOptions(flags, program !== undefined);
    const accessibility = flags.accessibility ? await import("../../lib/accessibility/service") : null;
    await using host = await Host.start({ ...setUp, dbus: accessibility?.busModeFor(flags) ?? setUp.dbus });
    await accessibility?.startAccessibility(host);
    debug(`programs get ${describeEnvironment(host.env)}`);
    reportTrouble(host.compositor.display);
    shot?.watch(host.compositor);
    await using video =
      flags.record === undefined
        ? null
        : await (await import("./video")).Video.start(host.compositor, flags.record, flags["record-pointer"]);
    const takePictures = (): void => {
      shot?.take();
      video?.stop();
    };
    using reloader = flags.config !== undefined && host.effects ? reloadOnHangup(host.effects) : undefined;
    const isFree = (signal: NodeJS.Signals): boolean => !reloader || signal !== "SIGHUP";
    const limits = { timeout, until: host.ended.then(() => 0, reportFailure) };

    let status: number;
    if (program) {
      const options = { ...limits, beforeStop: takePictures, passOn: PASSED_SIGNALS.filter(isFree) };
      const hint = host.listener ? undefined : (await import("../../cli/program-hints")).socketHint(host.compositor);
      status = await supervise(host.run(program, { socketpair, inheritance: ownInheritance() }), options);
      const advice = status !== 0 && status !== TIMED_OUT && hint?.();
      if (advice) warn(advice);
    } else {
      const ended = untilSignal({ ...limits, signals: ENDING_SIGNALS.filter(isFree) });
      print([host.listener?.name, host.env.DISPLAY].filter(Boolean).join("\n"));
      status = await ended;
      takePictures();
    }
    // A program's own failure says more than the missing picture does.
    const failed = [await shot?.saved, await video?.saved].includes(false) && (status === 0 || status === TIMED_OUT);
    return failed ? (program ? OWN_FAILURE : 1) : status;
  },
});

function describeEnvironment(env: Environment): string {
  const settings = Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
  return settings.join(" ") || "a connection of their own";
}

function reportFailure(error: unknown): number {
  logError(error);
  return OWN_FAILURE;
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
