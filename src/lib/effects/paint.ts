import {
  addPoints,
  EMPTY_RECT,
  intersect,
  ORIGIN,
  type Point,
  type Rect,
  relativeTo,
  scaleRect,
  translate,
} from "../base/geometry";
import type { PaintItem, RenderTarget } from "../compositor/index";
import type { Color, Pixels } from "../server/index";

export interface Transform {
  /** Multiplies the opacity. */
  readonly opacity?: number;
  readonly scale?: Point;
  /** The point that scaling leaves in place. */
  readonly pivot?: Point;
  /** Applied after scaling. */
  readonly translation?: Point;
  /** Applied last: what ends up outside it is cut off. */
  readonly clip?: Rect;
}

/** What is going to be drawn for a screen or a window. All coordinates are in the outputs' space. */
export class Paint {
  /** From back to front. */
  items: PaintItem[] = [];

  /** @param kind Whether this goes into a picture of a screen, or of one window alone. */
  constructor(readonly kind: RenderTarget["kind"]) {}

  fill(rect: Rect, color: Color): void {
    this.items.push({ content: color, rect, opacity: 1 });
  }

  /** A line along the inside of a rectangle. */
  stroke({ x, y, width, height }: Rect, color: Color, thickness = 1): void {
    this.fill({ x, y, width, height: thickness }, color);
    this.fill({ x, y: y + height - thickness, width, height: thickness }, color);
    this.fill({ x, y, width: thickness, height }, color);
    this.fill({ x: x + width - thickness, y, width: thickness, height }, color);
  }

  /** The pixels must never change, and be drawn once in a picture. */
  draw(pixels: Pixels, rect: Rect, opacity = 1): void {
    this.items.push({ content: pixels, rect, opacity });
  }

  /** Transforms what has been drawn so far. */
  transform({ opacity = 1, scale = { x: 1, y: 1 }, pivot = ORIGIN, translation = ORIGIN, clip }: Transform): void {
    const shift = addPoints(pivot, translation);
    const move = (rect: Rect): Rect => translate(scaleRect(relativeTo(rect, pivot), scale.x, scale.y), shift);
    const narrow = (own: Rect): Rect => (clip ? (intersect(own, clip) ?? EMPTY_RECT) : own);
    this.items = this.items.map((item) => ({
      content: item.content,
      rect: move(item.rect),
      opacity: item.opacity * opacity,
      clip: item.clip ? narrow(move(item.clip)) : clip,
    }));
  }
}
