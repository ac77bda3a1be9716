// Between argb8888 words, which are premultiplied, and the plain R, G, B(, A) bytes of image files.

import { WlShm } from "../../../protocols/wayland";
import { allocateForFilling } from "../ffi/memory";
import { drawPixels } from "./draw";
import type { Image } from "./image";
import type { Color } from "./pixels";

export function toColor(word: number): Color {
  const alpha = word >>> 24;
  const channel = (shift: number): number =>
    alpha && Math.min(255, Math.round((((word >> shift) & 255) * 255) / alpha));
  return [channel(16), channel(8), channel(0), alpha];
}

export function isOpaque({ words, format }: Image): boolean {
  if (format === WlShm.Format.xrgb8888) return true;
  let common = -1;
  for (let i = 0; i < words.length; i++) common &= words[i] as number;
  return common >>> 24 === 255;
}

/** Three bytes a pixel show translucent ones as over black. Each row starts with `margin` bytes of zero. */
export function toRows(image: Image, channels: 3 | 4, margin = 0): Uint8Array<ArrayBuffer> {
  return (channels === 3 ? rgbRows : rgbaRows)(image, margin);
}

/** pixman is faster than a loop that has yet to be compiled. It wants aligned rows, which then close ranks. */
function rgbRows(image: Image, margin: number): Uint8Array<ArrayBuffer> {
  const { width, height } = image;
  const stride = margin + 3 * width;
  const aligned = (stride + 3) & ~3;
  const rows = allocateForFilling(aligned * height);
  drawPixels({ width, height, stride: aligned, format: WlShm.Format.bgr888, data: rows }, image);
  for (let y = 0; y < height && aligned > 3 * width; y++) {
    rows.copyWithin(y * stride + margin, y * aligned, y * aligned + 3 * width);
    rows.fill(0, y * stride, y * stride + margin);
  }
  return rows.subarray(0, stride * height);
}

function rgbaRows({ words, width, height }: Image, margin: number): Uint8Array<ArrayBuffer> {
  const stride = margin + 4 * width;
  const rows = allocateForFilling(stride * height);
  const view = new DataView(rows.buffer, margin);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const word = words[y * width + x] as number;
      const alpha = word >>> 24;
      const rgb =
        alpha === 255
          ? word
          : (straighten(word >> 16, alpha) << 16) | (straighten(word >> 8, alpha) << 8) | straighten(word, alpha);
      view.setInt32(y * stride + 4 * x, (rgb << 8) | alpha);
    }
  }
  return rows;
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
