import { WlShm } from "../../../protocols/wayland";
import { WltkError } from "../base/errors";

/** A wl_shm format that can be read and drawn. */
export interface PixelFormat {
  /** Its value in `WlShm.Format`. */
  readonly code: number;
  readonly name: string;
  readonly bytesPerPixel: number;
  readonly hasAlpha: boolean;
  readonly pixmanCode: number;
}

// pixman's PIXMAN_TYPE_*: the channels from the highest bit down, which is also how wl_shm names its formats.
const [ARGB, ABGR, BGRA, RGBA] = [2, 3, 8, 9];

function format(name: keyof typeof WlShm.Format, bits: number, order: number, ...argb: number[]): PixelFormat {
  const depths = argb.reduce((packed, depth) => (packed << 4) | depth, 0);
  const pixmanCode = (bits << 24) | (order << 16) | depths;
  return { code: WlShm.Format[name], name, bytesPerPixel: bits / 8, hasAlpha: argb[0] !== 0, pixmanCode };
}

export const PIXEL_FORMATS: readonly PixelFormat[] = [
  format("argb8888", 32, ARGB, 8, 8, 8, 8),
  format("xrgb8888", 32, ARGB, 0, 8, 8, 8),
  format("abgr8888", 32, ABGR, 8, 8, 8, 8),
  format("xbgr8888", 32, ABGR, 0, 8, 8, 8),
  format("rgba8888", 32, RGBA, 8, 8, 8, 8),
  format("rgbx8888", 32, RGBA, 0, 8, 8, 8),
  format("bgra8888", 32, BGRA, 8, 8, 8, 8),
  format("bgrx8888", 32, BGRA, 0, 8, 8, 8),
  format("rgb888", 24, ARGB, 0, 8, 8, 8),
  format("bgr888", 24, ABGR, 0, 8, 8, 8),
  format("rgb565", 16, ARGB, 0, 5, 6, 5),
  format("bgr565", 16, ABGR, 0, 5, 6, 5),
  format("argb2101010", 32, ARGB, 2, 10, 10, 10),
  format("xrgb2101010", 32, ARGB, 0, 10, 10, 10),
  format("abgr2101010", 32, ABGR, 2, 10, 10, 10),
  format("xbgr2101010", 32, ABGR, 0, 10, 10, 10),
];

const BY_CODE = new Map(PIXEL_FORMATS.map((format) => [format.code, format]));

export function findFormat(code: number): PixelFormat | undefined {
  return BY_CODE.get(code);
}

export function requireFormat(code: number): PixelFormat {
  const found = findFormat(code);
  if (found) return found;
  const name = Object.entries(WlShm.Format).find(([, value]) => value === code)?.[0] ?? `0x${code.toString(16)}`;
  throw new WltkError("pixel-format", `the pixel format ${name} is not supported`);
}
