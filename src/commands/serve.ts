import { defineCommand, type FlagValues } from "../cli/command.ts";
import { print, warn } from "../cli/output.ts";
import { supervise, TIMED_OUT, untilSignal } from "../cli/supervise.ts";
import { messageOf, UsageError, WltkError } from "../lib/base/errors.ts";
import { escapeControls } from "../lib/base/text.ts";
import { parseDuration } from "../lib/base/time.ts";
import { Host, type HostOptions } from "../lib/compositor/host.ts";
import { LastFrame } from "../lib/compositor/last-frame.ts";
import { parseOutputSpec } from "../lib/compositor/output-spec.ts";
import type { Display } from "../lib/server/index.ts";

const flags = {
  socketpair: { type: "boolean", description: "Hand the program its connection, and open no socket on disk" },
  socket: { type: "string", valueHint: "NAME|PATH", description: "The public socket (default: a free name)" },
  restrict: { type: "boolean", description: "Let no client of the public socket capture, inject or control" },
  strict: { type: "boolean", description: "Disconnect a client that draws before its first configure" },
  size: {
    type: "string",
    multiple: true,
    valueHint: "WxH[@SCALE]",
    description: "An output, in pixels (default: 1920x1080)",
  },
  refresh: { type: "string", valueHint: "HZ", description: "Frames a second; 0 for no waiting (default: 60)" },
  layout: { type: "string", valueHint: "XKB_LAYOUT", description: "The keyboard layout (default: us)" },
  shot: { type: "string", valueHint: "FILE", description: "At the end, save the last frame that showed a window" },
  timeout: { type: "string", valueHint: "DURATION", description: "End after this long, with status 124" },
} as const;

export default defineCommand({
  flags,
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
    await using host = new Host(hostOptions(flags));
    reportTrouble(host.compositor.display);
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
      status = await supervise(host.run(program, { socketpair: flags.socketpair }), { timeout, beforeStop });
    } else {
      const ended = untilSignal({ timeout });
      print(host.listener?.name ?? "");
      status = await ended;
      beforeStop();
    }
    // A program's own failure says more than the missing picture does.
    const failed = (await shot) === false && (status === 0 || status === TIMED_OUT);
    return failed ? (program ? 125 : 1) : status;
  },
});

function hostOptions({
  socket,
  socketpair,
  size,
  refresh,
  layout,
  restrict,
  strict,
}: FlagValues<typeof flags>): HostOptions {
  if (refresh !== undefined && !/^\d*\.?\d+$/.test(refresh))
    throw new UsageError(`--refresh is a number of hertz, not "${refresh}"`);
  return {
    listen: socketpair && socket === undefined ? false : { socket },
    outputs: size.map(parseOutputSpec),
    refresh: refresh === undefined ? undefined : Number(refresh),
    layout,
    restrict,
    strict,
  };
}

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
