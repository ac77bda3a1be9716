// Between argb8888 words, which are premultiplied, and the plain R, G, B(, A) bytes of image files.

import { WlShm } from "../../../protocols/wayland.ts";
import { allocateForFilling } from "../ffi/memory.ts";
import { drawPixels } from "./draw.ts";
import type { Image } from "./image.ts";
import { type Color, createPixels } from "./pixels.ts";

const BAND_HEIGHT = 32;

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
  const stride = margin + image.width * channels;
  const rows = allocateForFilling(stride * image.height);
  (channels === 3 ? writeRgb : writeRgba)(image, rows.subarray(margin), stride);
  return rows;
}

/** pixman is faster than a loop that has yet to be compiled, but wants aligned rows: hence the detour. */
function writeRgb(image: Image, target: Uint8Array, stride: number): void {
  const { width, height } = image;
  const band = createPixels({ width, height: BAND_HEIGHT }, WlShm.Format.bgr888);
  for (let y = 0; y < height; y++) {
    const start = (y % BAND_HEIGHT) * band.stride;
    if (start === 0) drawPixels(band, image, { to: { x: 0, y: -y, width, height } });
    target.set(band.data.subarray(start, start + 3 * width), y * stride);
  }
}

function writeRgba({ words, width, height }: Image, target: Uint8Array, stride: number): void {
  const view = new DataView(target.buffer, target.byteOffset);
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
