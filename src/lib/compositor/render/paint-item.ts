import { ORIGIN, type Point, type Rect, rectAt, subtractPoints } from "../../base/geometry";
import { type Color, type CursorShape, type Pixels, type Pointer, type Region, Surface } from "../../server/index";
import type { ThemeCursor } from "../cursor-theme";
import { hintOf } from "../hints";
import type { View } from "../scene/view";
import { ARROW } from "./arrow";
import { shadowItems } from "./shadow";

/** Changes whatever has been drawn beneath it, as a blur does. */
export interface BackdropFilter {
  /** The part to change. Its bounds start at the origin, and are stretched over the item's rectangle. */
  readonly shape: Region;
  /** Changes a copy of those pixels in place. `scale` is how many there are to a logical one. */
  process(pixels: Pixels, scale: number): void;
}

/** One thing to draw. A picture, a colour or a filter is taken never to change, and appears once in a list. */
export interface PaintItem {
  readonly content: Surface | Pixels | Color | BackdropFilter;
  /** In the outputs' space. */
  readonly rect: Rect;
  readonly opacity: number;
  /** Nothing of it is drawn outside this. */
  readonly clip?: Rect;
}

const BUILT_IN_CURSOR: ThemeCursor = { pixels: ARROW, size: ARROW, hotspot: ORIGIN };

const backdrops = new WeakMap<View, Color>();

/** What a view draws, from back to front. */
export function itemsOf(view: View): PaintItem[] {
  const { keptPicture } = view;
  const items = keptPicture
    ? [{ content: keptPicture, rect: view.area, opacity: 1 }]
    : surfaceItems(view.surface, view.origin);
  const shadow = items.length > 0 && !view.backdrop && hintOf(view.surface, "shadow");
  if (shadow) return [...shadowItems(shadow, view.bounds), ...items];
  if (!view.backdrop) return items;
  const black = backdrops.get(view) ?? [0, 0, 0, 255];
  backdrops.set(view, black);
  return [{ content: black, rect: view.backdrop, opacity: 1 }, ...items];
}

/** What the cursor draws if the pointer is at `position`, in a picture of this scale. */
export function cursorItems({ cursor, cursorShape }: Pointer, position: Point | null, scale: number): PaintItem[] {
  if (!position || cursor === "hidden") return [];
  if (cursor !== "default") return surfaceItems(cursor.surface, subtractPoints(position, cursor.hotspot));
  const { pixels, size, hotspot } = (cursorShape && loadShape(cursorShape, scale)) ?? BUILT_IN_CURSOR;
  return [{ content: pixels, rect: rectAt(subtractPoints(position, hotspot), size), opacity: 1 }];
}

function loadShape(shape: CursorShape, scale: number): ThemeCursor | null {
  const { themeCursor }: typeof import("../cursor-theme") = require("../cursor-theme");
  return themeCursor(shape, scale);
}

function surfaceItems(root: Surface, origin: Point): PaintItem[] {
  return root.tree.flatten(origin).map(({ surface, position }) => ({
    content: surface,
    rect: rectAt(position, surface.size),
    opacity: hintOf(surface, "opacity") ?? 1,
  }));
}

export function isSurface(content: PaintItem["content"]): content is Surface {
  return content instanceof Surface;
}

export function isFilter(content: PaintItem["content"]): content is BackdropFilter {
  return "shape" in content;
}
