import type { Size } from "../base/geometry";
import type { Pixels } from "../image/pixels";

/** How many rows are converted before the event loop gets a turn. */
const BAND = 256;

/**
 * A picture as video encoders take it: I420, in BT.709's limited range. Converting here and not in ffmpeg sends less
 * than half as much through the pipe, and spares the rows that have not changed.
 */
export class YuvPicture {
  /** The planes Y, U and V. */
  readonly data: Uint8Array;
  readonly #size: Size;
  #source: Pixels | undefined;

  /** Both sides are even. */
  constructor(size: Size) {
    this.#size = size;
    this.data = new Uint8Array((size.width * size.height * 3) / 2);
  }

  /** `frame` is xrgb8888 without padding, and has to stay as it is until after the next update. */
  async update(frame: Pixels): Promise<void> {
    const { width, height } = this.#size;
    const words = new Int32Array(frame.data.buffer, frame.data.byteOffset, width * height);
    const luma = new Uint16Array(this.data.buffer);
    const rowsOf = ({ data, stride }: Pixels, y: number): Uint8Array => data.subarray(y * stride, (y + 2) * stride);
    for (let y = 0, converted = 0; y < height; y += 2) {
      if (this.#source && Buffer.compare(rowsOf(this.#source, y), rowsOf(frame, y)) === 0) continue;
      convertTwoRows(words, luma, this.data, y, width, height);
      converted += 2;
      if (converted % BAND === 0) await new Promise((resolve) => setImmediate(resolve));
    }
    this.#source = frame;
  }
}

/** `luma` is `planes`, two samples at a time. Each square of four pixels shares its U and V. */
function convertTwoRows(
  words: Int32Array,
  luma: Uint16Array,
  planes: Uint8Array,
  y: number,
  width: number,
  height: number,
): void {
  const chromaLength = (width * height) >> 2;
  let chroma = width * height + (y >> 1) * (width >> 1);
  for (let at = y * width, end = at + width; at < end; at += 2, chroma++) {
    const a = words[at] as number;
    const b = words[at + 1] as number;
    const c = words[at + width] as number;
    const d = words[at + width + 1] as number;
    luma[at >> 1] = lumaOf(a) | (lumaOf(b) << 8);
    luma[(at + width) >> 1] = lumaOf(c) | (lumaOf(d) << 8);
    const redAndBlue = (a & 0xff00ff) + (b & 0xff00ff) + (c & 0xff00ff) + (d & 0xff00ff);
    const red = redAndBlue >> 16;
    const green = ((a & 0xff00) + (b & 0xff00) + (c & 0xff00) + (d & 0xff00)) >> 8;
    const blue = redAndBlue & 0xffff;
    // The weights count in 1/256, and each sum is of four pixels.
    planes[chroma] = 128 + ((112 * blue - 26 * red - 86 * green + 512) >> 10);
    planes[chroma + chromaLength] = 128 + ((112 * red - 102 * green - 10 * blue + 512) >> 10);
  }
}

/** 16 + (47 R + 157 G + 16 B) / 256, rounded. One multiplication weighs both red and blue. */
function lumaOf(word: number): number {
  return (Math.imul(word & 0xff00ff, (16 << 16) | 47) + Math.imul(word & 0xff00, 157 << 8) + 0x10800000) >>> 24;
}
