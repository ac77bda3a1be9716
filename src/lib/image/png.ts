import type { Image } from "./image";
import { isOpaque, toRows } from "./samples";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);
const ColorType = { rgb: 2, rgba: 6 } as const;
const FILTER_AVERAGE = 3;
/** This many rows share a filter, which is chosen by the last of them. */
const BAND = 8;
/** One pixel in this many of that row is looked at. */
const SAMPLE_STEP = 37;

/** Writes an alpha channel only if some pixel needs one. `level` is from 0 to 9. */
export function encodePng(image: Image, level: number): Uint8Array {
  const { words, width, height } = image;
  const channels = isOpaque(image) ? 3 : 4;
  const stride = 1 + width * channels;
  const rows = toRows(image, channels, 1);
  // Upwards, since a filter reads the unfiltered row above.
  for (let last = height - 1; last > 0 && level > 0; last -= BAND) {
    if (!isPhotographic(words, last * width, width)) continue;
    for (let y = last; y > Math.max(0, last - BAND); y--) subtractAverage(rows, y * stride, stride, channels);
  }

  const format = Uint8Array.of(8, channels === 3 ? ColorType.rgb : ColorType.rgba, 0, 0, 0);
  const deflated = Bun.deflateSync(rows, { library: "libdeflate", level: level as 0 });
  return Buffer.concat([
    SIGNATURE,
    ...chunk("IHDR", uint32(width), uint32(height), format),
    ...chunk("IDAT", ZLIB_HEADER, deflated, uint32(Bun.hash.adler32(rows))),
    ...chunk("IEND"),
  ]);
}

/** Text and flat colour compress best as they are. A filter pays where many pixels are new but near their neighbours. */
function isPhotographic(words: Int32Array, start: number, width: number): boolean {
  let shaded = 0;
  for (let i = start + 1; i < start + width; i += SAMPLE_STEP) {
    const word = words[i] as number;
    const left = words[i - 1] as number;
    if (word !== left && word !== words[i - width] && Math.abs(((word >> 8) & 255) - ((left >> 8) & 255)) < 24)
      shaded++;
  }
  return shaded * SAMPLE_STEP * 4 > width;
}

function subtractAverage(rows: Uint8Array, start: number, stride: number, channels: number): void {
  rows[start] = FILTER_AVERAGE;
  for (let i = start + stride - 1; i > start; i--) {
    const left = i - channels > start ? (rows[i - channels] as number) : 0;
    rows[i] = (rows[i] as number) - ((left + (rows[i - stride] as number)) >> 1);
  }
}

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array[] {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return [uint32(body.length - type.length), body, uint32(Bun.hash.crc32(body))];
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
