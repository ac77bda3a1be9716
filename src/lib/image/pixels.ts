import { WlShm } from "../../../protocols/wayland";
import { WltkError } from "../base/errors";
import type { Size } from "../base/geometry";
import { requireFormat } from "./formats";

/** The longest side of a picture. pixman's 16.16 coordinates end at twice this. */
export const MAX_SIDE = 16_384;

/** How pixels lie in memory. */
export interface PixelLayout extends Size {
  /** Bytes from one row to the next. */
  readonly stride: number;
  /** A value of `WlShm.Format`. Alpha is premultiplied. */
  readonly format: number;
}

/** A picture in memory. */
export interface Pixels extends PixelLayout {
  readonly data: Uint8Array;
}

/** Red, green, blue and alpha, from 0 to 255, not premultiplied. */
export type Color = readonly [red: number, green: number, blue: number, alpha: number];

/** Completes and checks a layout: argb8888 unless given, with rows padded to 32 bits. */
export function layoutOf(layout: Size & Partial<PixelLayout>): PixelLayout {
  const { width, height, format = WlShm.Format.argb8888 } = layout;
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE)) {
    throw new WltkError("image-size", `a picture cannot be ${width}x${height}: each side is 1 to ${MAX_SIDE} pixels`);
  }
  return { width, height, format, stride: layout.stride ?? (width * requireFormat(format).bytesPerPixel + 3) & ~3 };
}

/** A transparent picture, or a black one in a format without alpha. */
export function createPixels(size: Size, format?: number): Pixels {
  const layout = layoutOf({ width: size.width, height: size.height, format });
  return { ...layout, data: new Uint8Array(layout.stride * layout.height) };
}
