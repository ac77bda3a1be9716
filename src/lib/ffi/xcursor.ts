import { read } from "bun:ffi";
import { WltkError } from "../base/errors";
import type { Point, Size } from "../base/geometry";
import { bytesAt, cString, readPointer } from "./libc";
import { type Pointer, sharedLibrary } from "./library";

const xcursor = sharedLibrary(
  "libXcursor.so.1",
  { debian: "libxcursor1", fedora: "libXcursor", arch: "libxcursor" },
  {
    XcursorLibraryLoadImage: [["ptr", "ptr", "i32"], "ptr"],
    XcursorImageDestroy: [["ptr"], "void"],
  },
);

// struct XcursorImage { uint32_t version, size, width, height, xhot, yhot, delay, *pixels; }
const Field = { width: 8, height: 12, xhot: 16, yhot: 20, pixels: 32 } as const;

export interface CursorImage extends Size {
  readonly hotspot: Point;
  /** Premultiplied. */
  readonly argb: Uint8Array;
}

/** The first frame of a theme's cursor, in the size nearest to `size`. Null without that cursor, or without libXcursor. */
export function loadCursorImage(name: string, theme: string, size: number): CursorImage | null {
  let image: Pointer | null;
  try {
    image = xcursor.XcursorLibraryLoadImage(cString(name), cString(theme), size);
  } catch (error) {
    if (error instanceof WltkError && error.code === "missing-library") return null;
    throw error;
  }
  if (!image) return null;
  const [width, height] = [read.u32(image, Field.width), read.u32(image, Field.height)];
  const hotspot = { x: read.u32(image, Field.xhot), y: read.u32(image, Field.yhot) };
  const argb = bytesAt(readPointer(image, Field.pixels) as Pointer, width * height * 4).slice();
  xcursor.XcursorImageDestroy(image);
  return { width, height, hotspot, argb };
}
