// sharp can write an animation only from all its frames at once, in memory. So it encodes the part of each frame that
// has changed as a still picture, and that is added to the file. After each frame the file is complete.

import { closeSync, openSync, writeSync } from "node:fs";
import { WlShm } from "../../../protocols/wayland";
import { causeOf, WltkError } from "../base/errors";
import { ORIGIN, type Rect, rectAt, rectFromEdges, type Size } from "../base/geometry";
import { changedArea } from "../image/changes";
import { drawPixels } from "../image/draw";
import { Image } from "../image/image";
import { createPixels, type Pixels } from "../image/pixels";
import { toRows } from "../image/samples";
import { loadSharp } from "../image/sharp";
import { type AnimationFormat, GIF, WEBP } from "./animation-formats";
import type { Codec, Encoder } from "./encoder";

/** Browsers slow down a GIF that is much faster. */
const INTERVAL = 30;

type StillEncoder = (picture: Pixels) => Promise<Buffer>;

export async function animationCodec(type: "webp" | "gif"): Promise<Codec> {
  const sharp = await loadSharp();
  const encode: StillEncoder = (picture) => {
    const { width, height } = picture;
    const input = sharp(toRows(Image.from(picture), 3), { raw: { width, height, channels: 3 } });
    return (
      type === "gif" ? input.gif({ effort: 1, dither: 0 }) : input.webp({ lossless: true, effort: 1 })
    ).toBuffer();
  };
  const format = type === "gif" ? GIF : WEBP;
  return { interval: INTERVAL, alignment: 1, open: (path, size) => new AnimationEncoder(path, size, format, encode) };
}

/** The frame at the end of the file, whose length is not yet known. */
interface LastFrame {
  readonly pixels: Pixels;
  readonly still: Buffer;
  readonly area: Rect;
  /** In the format's ticks, so that rounding does not add up. */
  start: number;
}

class AnimationEncoder implements Encoder {
  readonly #path: string;
  readonly #size: Size;
  readonly #format: AnimationFormat;
  readonly #encode: StillEncoder;
  #fd: number | undefined;
  /** Where the last frame begins. */
  #offset: number;
  #last: LastFrame | undefined;

  constructor(path: string, size: Size, format: AnimationFormat, encode: StillEncoder) {
    [this.#path, this.#size, this.#format, this.#encode] = [path, size, format, encode];
    this.#offset = format.header(size, 0).length;
    this.#explaining(() => (this.#fd = openSync(path, "w")));
  }

  async write(pixels: Pixels, time: number): Promise<void> {
    const changed = (this.#last && changedArea(this.#last.pixels, pixels)) ?? rectAt(ORIGIN, pixels);
    // WebP puts a frame at even coordinates only.
    const area = rectFromEdges(changed.x & ~1, changed.y & ~1, changed.x + changed.width, changed.y + changed.height);
    const part = createPixels(area, WlShm.Format.xrgb8888);
    drawPixels(part, pixels, { from: area });
    const still = await this.#encode(part);
    const start = this.#endLastFrame(time);
    this.#last = { pixels, still, area, start };
    this.#store(this.#last, 1000 / this.#format.tick);
  }

  async finish(time: number): Promise<void> {
    this.#endLastFrame(time);
    this.abort();
  }

  abort(): void {
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = undefined;
  }

  /** Writes it again with its length, and more than once if the format cannot hold that. Returns the tick of its end. */
  #endLastFrame(time: number): number {
    const last = this.#last;
    if (!last) return 0;
    const { tick, shortest, longest } = this.#format;
    const end = Math.max(last.start + shortest, Math.round(time / tick));
    while (last.start < end) {
      const ticks = Math.max(shortest, Math.min(end - last.start, longest));
      this.#offset += this.#store(last, ticks);
      last.start += ticks;
    }
    return last.start;
  }

  /** Writes a frame as the last one of the file, and returns its length in bytes. */
  #store({ still, area }: LastFrame, ticks: number): number {
    const frame = this.#format.frame(still, area, ticks);
    this.#writeAt(this.#offset, Buffer.concat([frame, this.#format.trailer]));
    this.#writeAt(0, this.#format.header(this.#size, this.#offset + frame.length));
    return frame.length;
  }

  #writeAt(position: number, bytes: Uint8Array): void {
    this.#explaining(() => {
      for (let done = 0; done < bytes.length && this.#fd !== undefined; ) {
        done += writeSync(this.#fd, bytes, done, bytes.length - done, position + done);
      }
    });
  }

  #explaining(work: () => unknown): void {
    try {
      work();
    } catch (cause) {
      throw new WltkError("write", `cannot write ${this.#path}: ${causeOf(cause)}`, { cause });
    }
  }
}
