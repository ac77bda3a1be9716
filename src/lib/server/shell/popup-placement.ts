import { XdgPositioner } from "../../../../protocols/xdg-shell";
import type { Point, Rect, Size } from "../../base/geometry";

/** Where a client wants a popup, relative to its parent's window geometry. The numbers are `XdgPositioner`'s enums. */
export interface PopupRules {
  readonly size: Size;
  readonly anchorRect: Rect;
  readonly anchor: number;
  readonly gravity: number;
  readonly constraintAdjustment: number;
  readonly offset: Point;
  /** Whether it should be placed anew when its parent moves. */
  readonly reactive: boolean;
}

type Span = readonly [start: number, length: number];

// A side is -1, 0 or 1, for the start, the middle or the end. They are listed by the values of anchor and gravity:
// none, top, bottom, left, right, and the four corners.
const AXES = {
  X: { start: "x", length: "width", sides: [0, 0, 0, -1, 1, -1, -1, 1, 1] },
  Y: { start: "y", length: "height", sides: [0, -1, 1, 0, 0, -1, 1, -1, 1] },
} as const;

/** Places a popup by its rules, and adjusts it as they allow to lie within `bounds`. Both are relative to the parent. */
export function placePopup(rules: PopupRules, bounds: Rect): Rect {
  const [[x, width], [y, height]] = [placeOnAxis("X", rules, bounds), placeOnAxis("Y", rules, bounds)];
  return { x, y, width, height };
}

function placeOnAxis(name: keyof typeof AXES, rules: PopupRules, bounds: Rect): Span {
  const axis = AXES[name];
  const allows = (adjustment: "flip" | "slide" | "resize"): boolean =>
    (rules.constraintAdjustment & XdgPositioner.ConstraintAdjustment[`${adjustment}${name}`]) !== 0;
  const length = rules.size[axis.length];
  const [min, max] = [bounds[axis.start], bounds[axis.start] + bounds[axis.length]];
  const startFor = (direction: 1 | -1): number => {
    const [anchor, gravity] = [rules.anchor, rules.gravity].map((value) => direction * (axis.sides[value] ?? 0)) as [
      number,
      number,
    ];
    const point = rules.anchorRect[axis.start] + Math.floor((rules.anchorRect[axis.length] * (1 + anchor)) / 2);
    return point + rules.offset[axis.start] - Math.floor((length * (1 - gravity)) / 2);
  };
  const fits = (start: number): boolean => start >= min && start + length <= max;

  let start = startFor(1);
  if (allows("flip") && !fits(start) && fits(startFor(-1))) start = startFor(-1);
  if (allows("slide")) {
    // It slides away from an edge that it crosses, but never so far that it crosses the other.
    const [before, after] = [min - start, start + length - max];
    if (before > 0 && after < 0) start += Math.min(before, -after);
    else if (after > 0 && before < 0) start -= Math.min(after, -before);
  }
  const [first, last] = [Math.max(start, min), Math.min(start + length, max)];
  return allows("resize") && first < last ? [first, last - first] : [start, length];
}
