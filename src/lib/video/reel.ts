import { WlShm } from "../../../protocols/wayland";
import type { Size } from "../base/geometry";
import { withTimeout } from "../base/time";
import { createPixels, type Pixels } from "../image/pixels";
import type { Encoder } from "./encoder";

/** How much memory the frames that wait for the encoder may take. It covers ffmpeg's start. */
const MOST_BYTES = 96 * 2 ** 20;
/** The one that the encoder compares with, the one that it is writing, and the newest. */
const FEWEST_FRAMES = 3;
/** How long the encoder may take over one frame or the end, once the recording has stopped. */
const STUCK_MILLISECONDS = 60_000;

/** The last frame before a still screen is at most this many milliseconds late. */
const LONGEST_STALL = 100;

interface Still {
  readonly pixels: Pixels;
  time: number;
}

/** The frames on their way to an encoder. When they fill its memory, a new one takes the place of the newest. */
export class Reel {
  /** For how many milliseconds of the video frames have been lost. */
  lost = 0;
  /** How many frames have been written. */
  written = 0;
  readonly #encoder: Encoder;
  readonly #size: Size;
  readonly #interval: number;
  readonly #onFailure: (error: unknown) => void;
  readonly #waiting: Still[] = [];
  readonly #spare: Pixels[] = [];
  #unallocated: number;
  #previous: Still | undefined;
  /** Set while the encoder takes a frame, and for good once it has failed. */
  #writing: Promise<void> | undefined;
  /** Whether the newest frame may still be replaced. */
  #isOpen = false;

  /** @param interval The fewest milliseconds between frames. */
  constructor(encoder: Encoder, size: Size, interval: number, onFailure: (error: unknown) => void) {
    [this.#encoder, this.#size, this.#interval, this.#onFailure] = [encoder, size, interval, onFailure];
    this.#unallocated = Math.max(FEWEST_FRAMES, Math.floor(MOST_BYTES / (4 * size.width * size.height)));
  }

  /** Adds a frame. Until `close`, one that follows within the interval takes its place. */
  add(time: number, paint: (pixels: Pixels) => void): void {
    let still = this.#waiting.at(-1);
    if (!still || !this.#isOpen || time - still.time >= this.#interval) {
      const pixels = this.#spare.pop() ?? this.#allocate();
      if (pixels) this.#waiting.push({ pixels, time });
      else this.lost += time - (still as Still).time;
      still = this.#waiting.at(-1) as Still;
      still.time = time;
    }
    paint(still.pixels);
    this.#isOpen = true;
    this.#writeNext();
  }

  /** While there is no room, waits a little for some: to capture a frame and then drop it takes time from the encoder. */
  async awaitRoom(): Promise<void> {
    const isFull = (): boolean => this.#spare.length === 0 && this.#unallocated <= 0;
    if (!isFull()) return;
    const start = performance.now();
    await Promise.race([this.#writing?.catch(() => {}), Bun.sleep(LONGEST_STALL)]);
    if (!isFull() && performance.now() - start > this.#interval) this.lost += performance.now() - start;
  }

  /** Lets the encoder have the newest frame too. */
  close(): void {
    this.#isOpen = false;
    this.#writeNext();
  }

  /** Writes what is left, and resolves with the length of the video. */
  async finish(time: number): Promise<number> {
    this.close();
    while (this.#writing) await withTimeout(this.#writing, STUCK_MILLISECONDS, "the video encoder");
    const end = Math.max(time, (this.#previous?.time ?? 0) + this.#interval);
    await withTimeout(this.#encoder.finish(end), STUCK_MILLISECONDS, "the video encoder");
    return end;
  }

  #allocate(): Pixels | undefined {
    return this.#unallocated-- > 0 ? createPixels(this.#size, WlShm.Format.xrgb8888) : undefined;
  }

  #writeNext(): void {
    if (this.#writing || this.#waiting.length <= Number(this.#isOpen)) return;
    const still = this.#waiting.shift() as Still;
    this.#writing = this.#write(still).then(() => {
      this.#writing = undefined;
      this.#writeNext();
    });
    this.#writing.catch(this.#onFailure);
  }

  async #write(still: Still): Promise<void> {
    const previous = this.#previous;
    if (previous && Buffer.compare(previous.pixels.data, still.pixels.data) === 0) {
      this.#spare.push(still.pixels);
      return;
    }
    still.time = previous ? Math.max(still.time, previous.time + 1) : 0;
    await this.#encoder.write(still.pixels, still.time);
    this.written++;
    this.#previous = still;
    if (previous) this.#spare.push(previous.pixels);
  }
}
