// Raw frames go to ffmpeg through a pipe, wrapped as IVF: the simplest container that gives each frame a time.

import { getPriority, setPriority } from "node:os";
import { resolve } from "node:path";
import type { Subprocess } from "bun";
import { WltkError } from "../base/errors";
import type { Size } from "../base/geometry";
import { escapeControls } from "../base/text";
import { createPipe, type Fd, setNonBlocking } from "../ffi/fd";
import { Errno, lastErrno, libc } from "../ffi/libc";
import { installHint } from "../ffi/library";
import { FdWatch, Ready } from "../ffi/watcher";
import type { Pixels } from "../image/pixels";
import { Capture } from "../process/capture";
import type { Codec, Encoder } from "./encoder";
import { YuvPicture } from "./yuv";

const PACKAGES = { debian: "ffmpeg", fedora: "ffmpeg-free", arch: "ffmpeg" };

/** The encoders for each type with their settings, best first. Not every build of ffmpeg has them all. */
const ENCODERS = {
  webm: {
    "libvpx-vp9": "-deadline realtime -cpu-used 8 -row-mt 1 -lag-in-frames 0 -b:v 0 -crf 30",
    libvpx: "-deadline realtime -cpu-used 8 -b:v 8M -crf 10",
  },
  mp4: {
    libx264: "-preset ultrafast -tune zerolatency -crf 20",
    libopenh264: "-b:v 8M",
  },
};
const INPUT = "-probesize 32 -analyzeduration 0 -fpsprobesize 0 -f ivf -c:v rawvideo -i pipe:0";
/** Said of both the input and the output, or ffmpeg would convert and players would guess. */
const COLORS = "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";

/** A little under a sixtieth of a second, so that no frame of such a screen is missed. */
const INTERVAL = 12;
const NICENESS = 5;
const [F_SETPIPE_SZ, PIPE_BYTES] = [1031, 2 ** 20];
const KEPT_CHARACTERS = 600;

/** Asks ffmpeg what it can do. */
export async function ffmpegCodec(type: keyof typeof ENCODERS): Promise<Codec> {
  const program = Bun.which("ffmpeg", { PATH: process.env.PATH });
  if (!program) {
    const message = `.${type} videos need ffmpeg; ${installHint(PACKAGES)}, or record to .webp or .gif`;
    throw new WltkError("missing-library", message);
  }
  const about = await describe(program);
  const choices = Object.entries(ENCODERS[type]);
  const [encoder, settings] = choices.find(([name]) => about.includes(` ${name} `)) ?? [];
  if (!encoder) {
    const names = choices.map(([name]) => name).join(" or ");
    throw new WltkError("missing-library", `.${type} videos need an ffmpeg with ${names}, and ${program} has neither`);
  }
  // Version 5.1 renamed the option that keeps it from repeating frames.
  const timing = `${/^ffmpeg version n?([2-4]\.|5\.0)/m.test(about) ? "-vsync" : "-fps_mode"} passthrough -enc_time_base 1:1000`;
  const container = type === "mp4" ? "-movflags +faststart -f mp4" : "-f webm";
  const options = `-v error -y ${COLORS} ${INPUT} ${COLORS} ${timing} -c:v ${encoder} ${settings} ${container}`.split(
    " ",
  );
  return {
    interval: INTERVAL,
    alignment: 2,
    open: (path, size) => new FfmpegEncoder([program, ...options, `file:${resolve(path)}`], path, size),
  };
}

const descriptions = new Map<string, Promise<string>>();

/** Its version and its encoders. */
function describe(program: string): Promise<string> {
  const ask = async (): Promise<string> => {
    const { stdout, stderr } = Bun.spawn([program, "-encoders"], { stdio: ["ignore", "pipe", "pipe"] });
    return (await Promise.all([stderr, stdout].map((stream) => new Response(stream).text()))).join("");
  };
  const description = descriptions.get(program) ?? ask();
  descriptions.set(program, description);
  return description;
}

class FfmpegEncoder implements Encoder {
  readonly #path: string;
  readonly #pipe: Fd;
  readonly #process: Subprocess;
  readonly #errors: Capture;
  readonly #picture: YuvPicture;
  #complaints = "";
  #header: Uint8Array | undefined;
  #waiting: FdWatch | undefined;

  constructor(argv: string[], path: string, size: Size) {
    this.#path = path;
    this.#header = fileHeader(size);
    this.#picture = new YuvPicture(size);
    const [reading, writing] = createPipe();
    using input = reading;
    this.#pipe = writing;
    setNonBlocking(writing.number);
    libc.fcntl(writing.number, F_SETPIPE_SZ, PIPE_BYTES);
    this.#errors = new Capture((bytes) => {
      this.#complaints = (this.#complaints + Buffer.from(bytes).toString()).slice(0, KEPT_CHARACTERS);
    });
    using errors = this.#errors.writingEnd;
    // It is no Program, and in a session of its own: if we are killed it reads to the end, and completes the file.
    this.#process = Bun.spawn(argv, { stdio: [input.number, "ignore", errors.number], detached: true });
    setPriority(this.#process.pid, Math.min(19, getPriority() + NICENESS));
  }

  async write(frame: Pixels, time: number): Promise<void> {
    await this.#picture.update(frame);
    await this.#sendPicture(time);
  }

  async finish(time: number): Promise<void> {
    // A frame has no length of its own, so the last one comes again to mark the end.
    await this.#sendPicture(time);
    this.#pipe.close();
    // Some versions report a full disk, and exit with 0 all the same.
    const status = await this.#process.exited;
    this.#errors.drain();
    if (status !== 0 || this.#complaints !== "") throw await this.#failure();
  }

  abort(): void {
    this.#waiting?.destroy();
    this.#pipe.close();
    this.#errors.destroy();
    this.#process.kill("SIGKILL");
  }

  async #sendPicture(time: number): Promise<void> {
    if (this.#header) await this.#send(this.#header);
    this.#header = undefined;
    await this.#send(frameHeader(this.#picture.data.length, time));
    await this.#send(this.#picture.data);
  }

  async #send(bytes: Uint8Array): Promise<void> {
    for (let rest = bytes; rest.length > 0; ) {
      const written = libc.write(this.#pipe.number, rest, rest.length);
      if (written >= 0) rest = rest.subarray(written);
      else if (lastErrno() === Errno.EPIPE) throw await this.#failure();
      // Even while ffmpeg keeps up, programs get their turn between the parts of a frame.
      if (rest.length > 0) await this.#untilWritable();
    }
  }

  async #untilWritable(): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<unknown>();
    using watch = new FdWatch(this.#pipe.number, resolve, { interest: Ready.write });
    this.#waiting = watch;
    await promise;
  }

  async #failure(): Promise<WltkError> {
    const status = await this.#process.exited;
    this.#errors.drain();
    const reason =
      this.#complaints.trim().split("\n").map(escapeControls).join("; ") || `it exited with status ${status}`;
    return new WltkError("video", `ffmpeg cannot write ${this.#path}: ${reason}`);
  }
}

function fileHeader({ width, height }: Size): Uint8Array {
  const header = Buffer.alloc(32);
  header.write("DKIF");
  header.writeUInt16LE(header.length, 6);
  header.write("I420", 8);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  // Times count in 1/1000 s.
  header.writeUInt32LE(1000, 16);
  header.writeUInt32LE(1, 20);
  return header;
}

function frameHeader(length: number, time: number): Uint8Array {
  const header = Buffer.alloc(12);
  header.writeUInt32LE(length);
  header.writeUIntLE(time, 4, 6);
  return header;
}
