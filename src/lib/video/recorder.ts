import { inflate, type Point, type Rect, rectAt, type Size } from "../base/geometry";
import { formatDuration } from "../base/time";
import type { Desktop } from "../desktop/index";
import { drawPixels } from "../image/draw";
import { createPixels, type Pixels } from "../image/pixels";
import { Camera, type CameraOptions } from "./camera";
import { type Codec, checkVideoPath, type Encoder, loadCodec } from "./encoder";
import { Reel } from "./reel";

/** What to record, and how. */
export interface RecordOptions extends CameraOptions {
  /** The time in milliseconds, from a clock that moves only when told to. Real time by default. */
  manualTime?: (() => number) | undefined;
}

/** What has been written. */
export interface Recording {
  /** In milliseconds. */
  readonly duration: number;
  /** How many different pictures it shows. */
  readonly frames: number;
  /** For how many of its milliseconds frames were dropped, because the encoder could not keep up. */
  readonly dropped: number;
}

/** A click's ring: for how many milliseconds it shows, and its radius in logical pixels. */
const RING = { milliseconds: 350, radius: 18 };

/** Writes a video of a desktop. It does nothing while the picture is still, and never holds the desktop up. */
export class Recorder implements AsyncDisposable {
  /** When the video's time began, by `performance.now`. */
  readonly started = performance.now();
  readonly #camera: Camera;
  readonly #encoder: Encoder;
  readonly #reel: Reel;
  readonly #now: () => number;
  readonly #interrupted = Promise.withResolvers<unknown>();
  readonly #isManual: boolean;
  #clicks: { at: Point; until: number }[] = [];
  #timer: Timer | undefined;
  #stopped: Promise<Recording> | undefined;

  /** Resolves once it has the first frame. The file's extension gives its type. */
  static async start(desktop: Desktop, path: string, options: RecordOptions = {}): Promise<Recorder> {
    const codec = await loadCodec(checkVideoPath(path));
    const camera = new Camera(desktop, options);
    try {
      await camera.start();
      return new Recorder(camera, codec, path, options.manualTime);
    } catch (error) {
      camera.destroy();
      throw error;
    }
  }

  private constructor(camera: Camera, codec: Codec, path: string, manualTime: (() => number) | undefined) {
    const clock = manualTime ?? (() => performance.now());
    const start = clock();
    const align = (side: number): number => Math.ceil(side / codec.alignment) * codec.alignment;
    const size: Size = { width: align(camera.size.width), height: align(camera.size.height) };
    this.#now = () => Math.round(clock() - start);
    this.#isManual = manualTime !== undefined;
    this.#camera = camera;
    this.#encoder = codec.open(path, size);
    this.#reel = new Reel(this.#encoder, size, codec.interval, (error) => this.#interrupt(error));
    if (!manualTime) {
      const awaitTurn = limitRate(codec.interval);
      camera.pause = () => Promise.all([awaitTurn(), this.#reel.awaitRoom()]);
    }
    camera.on("change", () => this.#addFrame());
    camera.on("end", (error) => this.#interrupt(error));
    this.#addFrame();
  }

  /** Resolves with the cause if it cannot go on: its window or the compositor has gone, or the encoder has failed. */
  get interrupted(): Promise<unknown> {
    return this.#interrupted.promise;
  }

  /** Shows a ring for a moment, at a logical position on the desktop. */
  showClick(at: Point): void {
    this.#clicks.push({ at, until: this.#now() + RING.milliseconds });
    this.#addFrame();
  }

  /** Ends the video now, and resolves once the file is complete. Rejects if it could not be written. */
  stop(): Promise<Recording> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  /** Stops it, for a caller that has a failure of its own to report. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.stop().catch(() => {});
  }

  #addFrame(): void {
    if (this.#camera.destroyed) return;
    const time = this.#now();
    this.#clicks = this.#clicks.filter(({ until }) => until > time);
    this.#reel.add(time, (pixels) => {
      this.#camera.paint(pixels);
      for (const { at } of this.#clicks)
        drawRing(pixels, this.#camera.locate(inflate(rectAt(at, { width: 0, height: 0 }), RING.radius), pixels));
    });
    // While a manual clock stands, any frame may yet be replaced by a later one of the same time.
    if (this.#isManual) return;
    this.#reel.close();
    clearTimeout(this.#timer);
    const [oldest] = this.#clicks;
    if (oldest) this.#timer = setTimeout(() => this.#addFrame(), oldest.until - time + 1);
  }

  #interrupt(cause: unknown): void {
    this.stop().catch(() => {});
    this.#interrupted.resolve(cause);
  }

  async #stop(): Promise<Recording> {
    const end = this.#now();
    clearTimeout(this.#timer);
    this.#camera.destroy();
    try {
      const duration = await this.#reel.finish(end);
      return { duration, frames: this.#reel.written, dropped: Math.min(duration, Math.ceil(this.#reel.lost)) };
    } finally {
      this.#encoder.abort();
    }
  }
}

/** What to tell the user of dropped frames, if there are any. */
export function describeDrops({ duration, dropped }: Recording): string | undefined {
  if (dropped === 0) return undefined;
  return `the encoder could not keep up, so frames were dropped for ${formatDuration(dropped)} of ${formatDuration(duration)}`;
}

/** Returns a function that waits, if it has to, so that it is passed at most once in `interval` milliseconds. */
function limitRate(interval: number): () => Promise<unknown> | undefined {
  let next = 0;
  return () => {
    const wait = next - performance.now();
    next = Math.max(next, performance.now()) + interval;
    return wait >= 1 ? Bun.sleep(wait) : undefined;
  };
}

let ring: Pixels | undefined;

function drawRing(target: Pixels, to: Rect | null): void {
  ring ??= createRing(72);
  if (to) drawPixels(target, ring, { to, blend: true });
}

/** Red, and faint inside. */
function createRing(side: number): Pixels {
  const pixels = createPixels({ width: side, height: side });
  for (let index = 0; index < side * side; index++) {
    const distance =
      Math.hypot((index % side) + 0.5 - side / 2, Math.floor(index / side) + 0.5 - side / 2) / (side / 2);
    const alpha = distance > 1 ? 0 : distance > 0.8 ? 255 : 64;
    pixels.data.set([alpha / 8, alpha / 8, alpha, alpha], 4 * index);
  }
  return pixels;
}
