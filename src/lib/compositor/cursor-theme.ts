import type { Point, Size } from "../base/geometry";
import { loadCursorImage } from "../ffi/xcursor";
import { type CursorShape, createPixels, type Pixels } from "../server/index";

const DEFAULT_SIZE = 24;

/** A cursor's picture. `size` and `hotspot` are in logical pixels. */
export interface ThemeCursor {
  readonly pixels: Pixels;
  readonly size: Size;
  readonly hotspot: Point;
}

const loaded = new Map<string, ThemeCursor | null>();

/** The picture that a program would itself have taken from the cursor theme for this shape; null if there is none. */
export function themeCursor(shape: CursorShape, scale: number): ThemeCursor | null {
  const key = `${shape} ${Math.ceil(scale)}`;
  if (!loaded.has(key)) loaded.set(key, load(shape, Math.ceil(scale)));
  return loaded.get(key) ?? null;
}

function load(shape: CursorShape, scale: number): ThemeCursor | null {
  const wanted = Number(process.env.XCURSOR_SIZE) || DEFAULT_SIZE;
  const image = loadCursorImage(shape, process.env.XCURSOR_THEME || "default", wanted * scale);
  if (!image) return null;
  const pixels = createPixels(image);
  pixels.data.set(image.argb);
  const logical = (length: number): number => length / scale;
  return {
    pixels,
    size: { width: logical(image.width), height: logical(image.height) },
    hotspot: { x: logical(image.hotspot.x), y: logical(image.hotspot.y) },
  };
}
