/** A position, or an offset between two. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A width and a height. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A rectangle, by its top left corner and its size. */
export interface Rect extends Point, Size {}

export const ORIGIN: Point = { x: 0, y: 0 };
export const EMPTY_RECT: Rect = { x: 0, y: 0, width: 0, height: 0 };

export function rectAt(position: Point, size: Size): Rect {
  return { x: position.x, y: position.y, width: size.width, height: size.height };
}

export function rectFromEdges(left: number, top: number, right: number, bottom: number): Rect {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

export function addPoints(a: Point, b: Point): Point {
  return { x: a.x + b.x, y: a.y + b.y };
}

export function subtractPoints(a: Point, b: Point): Point {
  return { x: a.x - b.x, y: a.y - b.y };
}

export function samePoint(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

export function sameRect(a: Rect, b: Rect): boolean {
  return samePoint(a, b) && sameSize(a, b);
}

export function isEmpty(size: Size): boolean {
  return size.width <= 0 || size.height <= 0;
}

export function contains(rect: Rect, point: Point): boolean {
  return point.x >= rect.x && point.y >= rect.y && point.x < rect.x + rect.width && point.y < rect.y + rect.height;
}

export function center(rect: Rect): Point {
  return { x: rect.x + rect.width / 2, y: rect.y + rect.height / 2 };
}

export function translate(rect: Rect, by: Point): Rect {
  return rectAt(addPoints(rect, by), rect);
}

/** `rect` as seen from `origin`. */
export function relativeTo(rect: Rect, origin: Point): Rect {
  return rectAt(subtractPoints(rect, origin), rect);
}

export function scaleRect(rect: Rect, x: number, y: number = x): Rect {
  return { x: rect.x * x, y: rect.y * y, width: rect.width * x, height: rect.height * y };
}

export function inflate(rect: Rect, margin: number): Rect {
  return { x: rect.x - margin, y: rect.y - margin, width: rect.width + 2 * margin, height: rect.height + 2 * margin };
}

/** The smallest rectangle of whole pixels that covers `rect`. */
export function roundOut(rect: Rect): Rect {
  const { x, y, width, height } = rect;
  return rectFromEdges(Math.floor(x), Math.floor(y), Math.ceil(x + width), Math.ceil(y + height));
}

/** The shared part, or null if there is none. */
export function intersect(a: Rect, b: Rect): Rect | null {
  const left = Math.max(a.x, b.x);
  const top = Math.max(a.y, b.y);
  const right = Math.min(a.x + a.width, b.x + b.width);
  const bottom = Math.min(a.y + a.height, b.y + b.height);
  return left < right && top < bottom ? rectFromEdges(left, top, right, bottom) : null;
}

/** The smallest rectangle that covers all the given ones; empty ones do not count. */
export function boundingRect(rects: Iterable<Rect>): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const rect of rects) {
    if (isEmpty(rect)) continue;
    left = Math.min(left, rect.x);
    top = Math.min(top, rect.y);
    right = Math.max(right, rect.x + rect.width);
    bottom = Math.max(bottom, rect.y + rect.height);
  }
  return left < right ? rectFromEdges(left, top, right, bottom) : EMPTY_RECT;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value));
}

/** The point in any of `rects` that is nearest to `point`, to the 1/256 pixel that the wire can express. */
export function nearestPointIn(rects: Iterable<Rect>, point: Point): Point | null {
  let nearest: Point | null = null;
  let least = Infinity;
  for (const rect of rects) {
    const x = clamp(point.x, rect.x, rect.x + rect.width - 1 / 256);
    const y = clamp(point.y, rect.y, rect.y + rect.height - 1 / 256);
    const distance = Math.hypot(x - point.x, y - point.y);
    if (distance < least) [nearest, least] = [{ x, y }, distance];
  }
  return nearest;
}
