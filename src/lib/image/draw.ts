import { ptr } from "bun:ffi";
import { WltkError } from "../base/errors";
import {
  addPoints,
  clamp,
  intersect,
  ORIGIN,
  type Point,
  type Rect,
  rectAt,
  rectFromEdges,
  relativeTo,
  roundOut,
  sameSize,
} from "../base/geometry";
import { created, offsetPointer } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { Filter, Operator, pixman, Repeat } from "../ffi/pixman";
import { requireFormat } from "./formats";
import { MappedPixels } from "./mapped-pixels";
import { type Color, createPixels, type Pixels } from "./pixels";
import type { Region } from "./region";
import { transformPoint, transformSize } from "./transform";

/** What to draw where. */
export interface DrawOptions {
  /** The rectangle of the target to fill, rounded to whole pixels; all of it by default. */
  to?: Rect;
  /** The part of the source, in its own pixels and perhaps fractional; all of it by default. */
  from?: Rect;
  /** The wl_output.transform that the source's content has. Drawing undoes it. */
  transform?: number;
  /** The only pixels of the target that may change. */
  clip?: Region;
  /** From 0 to 1. */
  opacity?: number;
  /** Blend over the target, rather than replace it. */
  blend?: boolean;
  /** By default, nearest for a whole-number enlargement and bilinear for any other scaling. */
  filter?: keyof typeof Filter;
}

/** Copies or blends one picture into another, converting format, size and orientation. */
export function drawPixels(target: Pixels, source: Pixels, options: DrawOptions = {}): void {
  const { transform = 0, opacity = 1, from: wanted = rectAt(ORIGIN, source) } = options;
  const to = roundEdges(options.to ?? rectAt(ORIGIN, target));
  const visible = intersect(to, rectAt(ORIGIN, target));
  // Filtering must not reach the pixels around a crop.
  const crop = intersect(roundOut(wanted), rectAt(ORIGIN, source));
  if (!visible || !crop || opacity <= 0) return;
  const from = relativeTo(wanted, crop);

  const aligned = Number.isInteger(from.x) && Number.isInteger(from.y);

  using input = new NativeImage(source, crop);
  using output = new NativeImage(target);
  using mask = opacity < 1 ? new NativeImage([0, 0, 0, opacity * 255]) : null;
  // Source coordinates count from the corner of what is visible, which keeps them within pixman's 16 bits.
  let origin: Point = to;
  if (transform !== 0 || !aligned || !sameSize(from, to)) {
    origin = visible;
    const upright = transformSize(from, transform);
    const [scaleX, scaleY] = [to.width / upright.width, to.height / upright.height];
    const filter = options.filter ?? (aligned && [scaleX, scaleY].every(Number.isInteger) ? "nearest" : "bilinear");
    const inSource = (x: number, y: number): Point => {
      const point = { x: (visible.x - to.x + x) / scaleX, y: (visible.y - to.y + y) / scaleY };
      return addPoints(from, transformPoint(point, transform, upright));
    };
    input.sampleThrough(inSource(0, 0), inSource(1, 0), inSource(0, 1), Filter[filter]);
  }
  const operator = options.blend ? Operator.over : Operator.source;
  for (const rect of clipped(visible, options.clip)) output.composite(operator, input, mask, rect, origin);
  output.writeBack();
}

/** Paints a rectangle, or all of a picture, with a colour. */
export function fillPixels(
  target: Pixels,
  color: Color,
  options: Pick<DrawOptions, "to" | "clip" | "blend"> = {},
): void {
  const visible = intersect(roundEdges(options.to ?? rectAt(ORIGIN, target)), rectAt(ORIGIN, target));
  if (!visible) return;
  using input = new NativeImage(color);
  using output = new NativeImage(target);
  const operator = options.blend ? Operator.over : Operator.source;
  for (const rect of clipped(visible, options.clip)) output.composite(operator, input, null, rect, rect);
  output.writeBack();
}

/** A copy in memory of its own, in another format if one is given. */
export function copyPixels(source: Pixels, format: number = source.format): Pixels {
  const copy = createPixels(source, format);
  drawPixels(copy, source);
  return copy;
}

/** Rounds each edge by itself, so that rectangles that touch still do. */
export function roundEdges({ x, y, width, height }: Rect): Rect {
  return rectFromEdges(Math.round(x), Math.round(y), Math.round(x + width), Math.round(y + height));
}

function clipped(area: Rect, clip: Region | undefined): readonly Rect[] {
  return clip ? clip.intersect(area).rects : [area];
}

/** A pixman image over borrowed memory, for the length of one drawing. */
class NativeImage implements Disposable {
  readonly #pointer: Pointer;
  /** Rows in their owner's memory, and their copies where pixman cannot use them in place. */
  readonly #copiedRows: [original: Uint8Array, copy: Uint8Array][] = [];

  constructor(content: Pixels | Color, crop?: Rect) {
    this.#pointer = created("data" in content ? this.#wrap(content, crop) : solidFill(content), "a pixman image");
  }

  /** Maps the drawing's (0, 0), (1, 0) and (0, 1) to these points of the image. */
  sampleThrough(origin: Point, right: Point, down: Point, filter: number): void {
    const rows = [right.x - origin.x, down.x - origin.x, origin.x, right.y - origin.y, down.y - origin.y, origin.y];
    const matrix = Int32Array.from([...rows, 0, 0, 1], (value) => Math.round(clamp(value, -32767, 32767) * 65536));
    pixman.pixman_image_set_transform(this.#pointer, matrix);
    pixman.pixman_image_set_filter(this.#pointer, filter, null, 0);
    if (filter !== Filter.nearest) pixman.pixman_image_set_repeat(this.#pointer, Repeat.pad);
  }

  composite(operator: number, source: NativeImage, mask: NativeImage | null, area: Rect, sourceOrigin: Point): void {
    const { x, y, width, height } = area;
    const maskPointer = mask ? mask.#pointer : null;
    pixman.pixman_image_composite32(
      operator,
      source.#pointer,
      maskPointer,
      this.#pointer,
      x - sourceOrigin.x,
      y - sourceOrigin.y,
      0,
      0,
      x,
      y,
      width,
      height,
    );
  }

  writeBack(): void {
    for (const [original, copy] of this.#copiedRows) original.set(copy);
  }

  [Symbol.dispose](): void {
    pixman.pixman_image_unref(this.#pointer);
  }

  #wrap(pixels: Pixels, crop: Rect = rectAt(ORIGIN, pixels)): Pointer | null {
    const { pixmanCode, bytesPerPixel } = requireFormat(pixels.format);
    const { stride } = pixels;
    const start = crop.y * stride + crop.x * bytesPerPixel;
    const create = (address: Pointer, step: number): Pointer | null =>
      pixman.pixman_image_create_bits_no_clear(pixmanCode, crop.width, crop.height, address, step);
    const mapped = pixels instanceof MappedPixels && pixels.address;
    if (mapped && stride % 4 === 0 && (mapped + start) % 4 === 0) return create(offsetPointer(mapped, start), stride);

    const { data } = pixels;
    const fullRow = pixels.width * bytesPerPixel;
    if (stride < fullRow || data.length < stride * (pixels.height - 1) + fullRow) {
      throw new WltkError("image-size", `${data.length} bytes do not hold ${pixels.width}x${pixels.height} pixels`);
    }
    if (stride % 4 === 0 && (data.byteOffset + start) % 4 === 0) return create(addressOf(data, start), stride);

    // pixman wants every row on a 32-bit boundary.
    const packed = createPixels(crop, pixels.format);
    const length = crop.width * bytesPerPixel;
    for (let y = 0; y < crop.height; y++) {
      const original = data.subarray(start + y * stride, start + y * stride + length);
      const copy = packed.data.subarray(y * packed.stride, y * packed.stride + length);
      copy.set(original);
      this.#copiedRows.push([original, copy]);
    }
    return create(addressOf(packed.data, 0), packed.stride);
  }
}

function addressOf(bytes: Uint8Array, offset: number): Pointer {
  // Asking for the buffer pins a small array, which the engine could otherwise move.
  return ptr(bytes.buffer as ArrayBuffer, bytes.byteOffset + offset);
}

function solidFill([red, green, blue, alpha]: Color): Pointer | null {
  const premultiplied = [red, green, blue, 255].map((channel) => Math.round((channel * alpha) / 255) * 257);
  return pixman.pixman_image_create_solid_fill(Uint16Array.from(premultiplied));
}
