import { ORIGIN, type Point, type Rect, rectAt, subtractPoints } from "../../base/geometry";
import { type Color, type Pixels, type Pointer, Surface } from "../../server/index";
import type { View } from "../scene/view";
import { ARROW } from "./arrow";

/** One thing to draw. A picture or a colour is taken never to change, and appears once in a list. */
export interface PaintItem {
  readonly content: Surface | Pixels | Color;
  /** In the outputs' space. */
  readonly rect: Rect;
  readonly opacity: number;
}

const backdrops = new WeakMap<View, Color>();

/** What a view draws, from back to front. */
export function itemsOf(view: View): PaintItem[] {
  const items = surfaceItems(view.surface, view.origin);
  if (!view.backdrop) return items;
  const black = backdrops.get(view) ?? [0, 0, 0, 255];
  backdrops.set(view, black);
  return [{ content: black, rect: view.backdrop, opacity: 1 }, ...items];
}

/** What the cursor draws if the pointer is at `position`. */
export function cursorItems({ cursor }: Pointer, position: Point | null): PaintItem[] {
  if (!position || cursor === "hidden") return [];
  const corner = subtractPoints(position, cursor === "default" ? ORIGIN : cursor.hotspot);
  return cursor === "default"
    ? [{ content: ARROW, rect: rectAt(corner, ARROW), opacity: 1 }]
    : surfaceItems(cursor.surface, corner);
}

function surfaceItems(root: Surface, origin: Point): PaintItem[] {
  return root.tree
    .flatten(origin)
    .map(({ surface, position }) => ({ content: surface, rect: rectAt(position, surface.size), opacity: 1 }));
}

export function isSurface(content: PaintItem["content"]): content is Surface {
  return content instanceof Surface;
}
