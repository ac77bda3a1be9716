import {
  boundingRect,
  intersect,
  ORIGIN,
  type Rect,
  rectAt,
  rectFromEdges,
  roundOut,
  type Size,
  sameSize,
} from "../base/geometry";
import { formatRect, formatSize } from "../base/notation";
import { drawPixels, fillPixels } from "./draw";
import { requireFormat } from "./formats";
import { Image } from "./image";

/** What does not count as a difference. */
export interface CompareOptions {
  /** How far each channel of a pixel may be off, from 0 (the default) to 255. */
  tolerance?: number;
  /** Rectangles to leave out, in the pictures' pixels. */
  mask?: readonly Rect[];
}

/** How two pictures differ. */
export interface Difference {
  /** How many pixels differ. One that only the larger picture has counts too. */
  readonly count: number;
  /** The smallest rectangle that holds them. */
  readonly bounds: Rect;
  /** All that in a sentence, for people. */
  readonly summary: string;
  /** Draws the differing pixels in red over a faded copy of the expected picture, with masks in blue. */
  picture(): Image;
}

const RED = 0xffff0000;

/** Null if the pictures are the same. */
export function compareImages(actual: Image, expected: Image, options: CompareOptions = {}): Difference | null {
  const { tolerance = 0, mask = [] } = options;
  const sizesMatch = sameSize(actual, expected);
  if (sizesMatch && actual.format === expected.format && Buffer.compare(actual.data, expected.data) === 0) return null;

  const whole = boundingRect([rectAt(ORIGIN, actual), rectAt(ORIGIN, expected)]);
  const marks = markDifferences(withAlpha(actual), withAlpha(expected), whole, tolerance);
  for (const rect of mask) unmark(marks, whole, rect);
  const { count, bounds } = measure(marks, whole);
  if (count === 0 && sizesMatch) return null;

  const sizes = sizesMatch ? "" : `the picture is ${formatSize(actual)}, not ${formatSize(expected)}; `;
  const pixels = `${count} of ${marks.length} pixels ${count === 1 ? "differs" : "differ"}`;
  const summary = `${sizes}${pixels}, within ${formatRect(bounds)}`;
  return { count, bounds, summary, picture: () => drawMarks(marks, whole, expected, mask) };
}

function withAlpha(image: Image): Image {
  return requireFormat(image.format).hasAlpha ? image : Image.from(image);
}

function markDifferences(a: Image, b: Image, whole: Size, tolerance: number): Uint8Array {
  const marks = new Uint8Array(whole.width * whole.height).fill(1);
  const [width, height] = [Math.min(a.width, b.width), Math.min(a.height, b.height)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const first = a.words[y * a.width + x] as number;
      const second = b.words[y * b.width + x] as number;
      if (first === second || distance(first, second) <= tolerance) marks[y * whole.width + x] = 0;
    }
  }
  return marks;
}

/** The largest difference in any channel. A file cannot hold a channel above alpha, so the excess does not count. */
function distance(a: number, b: number): number {
  let largest = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    const difference = Math.min((a >> shift) & 255, a >>> 24) - Math.min((b >> shift) & 255, b >>> 24);
    largest = Math.max(largest, Math.abs(difference));
  }
  return largest;
}

function unmark(marks: Uint8Array, whole: Rect, rect: Rect): void {
  const area = intersect(roundOut(rect), whole);
  if (!area) return;
  for (let y = area.y; y < area.y + area.height; y++) {
    marks.fill(0, y * whole.width + area.x, y * whole.width + area.x + area.width);
  }
}

function measure(marks: Uint8Array, { width, height }: Size): { count: number; bounds: Rect } {
  let count = 0;
  const spans: Rect[] = [];
  for (let y = 0; y < height; y++) {
    const row = marks.subarray(y * width, (y + 1) * width);
    const [first, last] = [row.indexOf(1), row.lastIndexOf(1)];
    if (first < 0) continue;
    for (let x = first; x <= last; x++) count += row[x] as number;
    spans.push(rectFromEdges(first, y, last + 1, y + 1));
  }
  return { count, bounds: boundingRect(spans) };
}

function drawMarks(marks: Uint8Array, whole: Size, background: Image, mask: readonly Rect[]): Image {
  const picture = new Image(whole);
  fillPixels(picture, [255, 255, 255, 255]);
  drawPixels(picture, background, { to: rectAt(ORIGIN, background), opacity: 0.25, blend: true });
  for (const rect of mask) fillPixels(picture, [0, 96, 255, 64], { to: roundOut(rect), blend: true });
  for (let i = 0; i < marks.length; i++) if (marks[i]) picture.words[i] = RED;
  return picture;
}
