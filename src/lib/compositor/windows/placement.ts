import { center, clamp, type Point, type Rect, type Size } from "../../base/geometry";

const CASCADE_STEP = 32;

/**
 * Where a new window goes, the same on every run: a dialog over the middle of its parent, and any other on the first
 * free step of a stair that starts at the corner of `room`.
 */
export function placeWindow(size: Size, room: Rect, parent: Rect | null, others: readonly Point[]): Point {
  if (parent) {
    const { x, y } = center(parent);
    return keepInside({ x: Math.floor(x - size.width / 2), y: Math.floor(y - size.height / 2) }, size, room);
  }
  const taken = new Set(others.filter(({ x, y }) => x - room.x === y - room.y).map(({ x }) => x - room.x));
  let offset = 0;
  while (taken.has(offset)) offset += CASCADE_STEP;
  return keepInside({ x: room.x + offset, y: room.y + offset }, size, room);
}

/** A window too large for its room keeps its top left corner in it. */
export function keepInside({ x, y }: Point, { width, height }: Size, room: Rect): Point {
  return { x: clamp(x, room.x, room.x + room.width - width), y: clamp(y, room.y, room.y + room.height - height) };
}
