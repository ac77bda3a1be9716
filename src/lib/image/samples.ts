// Between argb8888 words, which are premultiplied, and the plain R, G, B(, A) bytes of image files.

import type { Color } from "./pixels.ts";

export function toColor(word: number): Color {
  const alpha = word >>> 24;
  const channel = (shift: number): number =>
    alpha && Math.min(255, Math.round((((word >> shift) & 255) * 255) / alpha));
  return [channel(16), channel(8), channel(0), alpha];
}

export function isOpaque(words: Int32Array): boolean {
  let common = -1;
  for (let i = 0; i < words.length; i++) common &= words[i] as number;
  return common >>> 24 === 255;
}

/** Writes three bytes a pixel, which shows translucent ones as over black. */
export function writeRgb(words: Int32Array, target: DataView, offset: number): void {
  const last = words.length - 1;
  // One store a pixel: the next pixel overwrites its fourth byte.
  for (let i = 0; i < last; i++) target.setInt32(offset + 3 * i, (words[i] as number) << 8);
  target.setUint16(offset + 3 * last, (words[last] as number) >> 8);
  target.setUint8(offset + 3 * last + 2, words[last] as number);
}

export function writeRgba(words: Int32Array, target: DataView, offset: number): void {
  for (let i = 0; i < words.length; i++) {
    const word = words[i] as number;
    const alpha = word >>> 24;
    const rgb =
      alpha === 255
        ? word
        : (straighten(word >> 16, alpha) << 16) | (straighten(word >> 8, alpha) << 8) | straighten(word, alpha);
    target.setInt32(offset + 4 * i, (rgb << 8) | alpha);
  }
}

export function readRgba(bytes: Uint8Array, words: Int32Array): void {
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0; i < words.length; i++) {
    const rgba = source.getInt32(4 * i);
    const alpha = rgba & 255;
    const rgb =
      alpha === 255
        ? rgba >>> 8
        : (multiply(rgba >> 24, alpha) << 16) | (multiply(rgba >> 16, alpha) << 8) | multiply(rgba >> 8, alpha);
    words[i] = (alpha << 24) | rgb;
  }
}

/** Rounds down by a fixed-point reciprocal, as grim does, so that the same screen gives the same file. */
function straighten(channel: number, alpha: number): number {
  return alpha === 0 ? 0 : Math.min(255, ((channel & 255) * Math.floor(0xff0000 / alpha)) >>> 16);
}

/** Rounds up, so that a pixel that is saved and loaded again has its first value. */
function multiply(channel: number, alpha: number): number {
  return Math.ceil(((channel & 255) * alpha) / 255);
}
