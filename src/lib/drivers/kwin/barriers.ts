import { contains, inflate, nearestPointIn, type Point, type Rect, samePoint } from "../../base/geometry";

/** How far inside an output the pointer is pushed for. KWin's barriers are far stronger at the corners. */
const INSET = 50;
/** Together they outdo the strongest barrier that KWin's settings allow. */
const PUSHES = 41;

/**
 * KWin holds the pointer back between two outputs, even when it is told a position: it would end up 100 short.
 * Pushes add up until it gets through, and programs hear nothing of those that no longer move it.
 */
export function routeOverBarriers(outputs: () => readonly Rect[]): (point: Point) => Point[] {
  let last: Point | undefined;
  return (point) => {
    const output = outputs().find((output) => contains(output, point));
    const from = last;
    last = point;
    if (!output || outputs().length === 1) return [point];
    const inside = nearestPointIn([inflate(output, -INSET)], point) as Point;
    // A detour would show in a stroke along the edge.
    if (from && contains(output, from) && !samePoint(inside, point)) return [point];
    return [...Array<Point>(PUSHES).fill(inside), point];
  };
}
