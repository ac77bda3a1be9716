import { type Point, type Rect, rectFromEdges, type Size } from "../base/geometry";

/** The values of wl_output.transform by name, in order. Each says what was done to upright content. */
export const TRANSFORM_NAMES = [
  "normal",
  "90",
  "180",
  "270",
  "flipped",
  "flipped-90",
  "flipped-180",
  "flipped-270",
] as const;

/** The transform that undoes `transform`. */
export function invertTransform(transform: number): number {
  return transform === 1 || transform === 3 ? 4 - transform : transform;
}

export function transformSize({ width, height }: Size, transform: number): Size {
  return transform & 1 ? { width: height, height: width } : { width, height };
}

/** Where a point of upright content, of size `within`, lies in a buffer that has this transform. */
export function transformPoint(point: Point, transform: number, within: Size): Point {
  const { width, height } = within;
  const [x, y] = [transform & 4 ? width - point.x : point.x, point.y];
  switch (transform & 3) {
    case 1:
      return { x: y, y: width - x };
    case 2:
      return { x: width - x, y: height - y };
    case 3:
      return { x: height - y, y: x };
    default:
      return { x, y };
  }
}

export function transformRect(rect: Rect, transform: number, within: Size): Rect {
  if (transform === 0) return rect;
  const a = transformPoint(rect, transform, within);
  const b = transformPoint({ x: rect.x + rect.width, y: rect.y + rect.height }, transform, within);
  return rectFromEdges(Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y));
}
