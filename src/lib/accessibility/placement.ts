// Where a toolkit's rectangles really are. A Wayland program does not know where its surfaces lie, so only distances
// within one surface are believed. Which surface that is, and where, is told by its size and by the compositor.

import {
  boundingRect,
  center,
  intersect,
  ORIGIN,
  type Point,
  type Rect,
  type Size,
  subtractPoints,
} from "../base/geometry";
import type { WindowInfo } from "../desktop/index";
import { type Accessible, extentsOf } from "./atspi/accessible";
import { errorInside } from "./gtk-positions";

/** From a toolkit's coordinates to the desktop's: scale, then shift. */
export interface Mapping {
  readonly scale: number;
  readonly shift: Point;
}

/** The popup that an object and its descendants are drawn in. */
export interface PopupPlace {
  readonly popup: WindowInfo;
  /** Null if the toolkit is right about where it is. */
  readonly mapping: Mapping | null;
}

/** How far two sizes of the same thing may differ through rounding. */
const ROUNDING = 2;
/** How much a popup's border, padding, arrow and scroll bar may add to its contents. */
const PADDING = 40;

export function applyMapping({ scale, shift }: Mapping, rect: Rect): Rect {
  const [x, y] = [Math.round(rect.x * scale + shift.x), Math.round(rect.y * scale + shift.y)];
  return {
    x,
    y,
    width: Math.max(1, Math.round(rect.width * scale)),
    height: Math.max(1, Math.round(rect.height * scale)),
  };
}

/** The mapping that lays `from` over `to`. */
export function mappingOnto(from: Rect, to: Point, scale = 1): Mapping {
  return { scale, shift: { x: to.x - from.x * scale, y: to.y - from.y * scale } };
}

/** The mapping for the children of `node`, given its own. */
export function mappingInside(node: Accessible, parent: Accessible | null, { scale, shift }: Mapping): Mapping {
  const { x, y } = errorInside(node, parent);
  return { scale, shift: { x: shift.x + x * scale, y: shift.y + y * scale } };
}

/** Whether an object has the size of a surface, with or without the shadow. */
export function hasSizeOf({ size }: Accessible, { geometry, bufferGeometry }: WindowInfo): boolean {
  return [geometry, bufferGeometry].some((rect) => size && rect && isNear(size, rect, ROUNDING));
}

/** Without a geometry, positions count from the corner of the toolkit's window. */
export function windowMapping(toplevel: Accessible, window: WindowInfo | null): Mapping {
  const frame = extentsOf(toplevel);
  const geometry = window?.geometry;
  if (!frame || !geometry) return frame ? mappingOnto(frame, ORIGIN) : { scale: 1, shift: geometry ?? ORIGIN };
  const candidates = [geometry, window.bufferGeometry ?? geometry];
  const same = candidates.find((rect) => isNear(frame, rect, ROUNDING));
  if (same) return mappingOnto(frame, same);
  // An X11 program may count in pixels.
  for (const rect of candidates) {
    const scale = rect.width / frame.width;
    if (Math.abs(scale - 1) > 0.15 && Math.abs(frame.height * scale - rect.height) <= ROUNDING)
      return mappingOnto(frame, rect, scale);
  }
  const side = (geometry.width - frame.width) / 2;
  // A shadow that the desktop does not tell of is taken to be even.
  if (side < 0) return centred(frame, geometry);
  // A frame that the toolkit leaves out has a title bar, and the same border on its other sides.
  return mappingOnto(frame, {
    x: geometry.x + side,
    y: geometry.y + Math.max(0, geometry.height - frame.height - side),
  });
}

/**
 * Finds the objects that are drawn in `popups`. Both come oldest first, as a submenu follows its menu.
 * @param loose The program's toplevels that are no window.
 */
export function placePopups(
  toplevel: Accessible,
  loose: readonly Accessible[],
  popups: readonly WindowInfo[],
  mapping: Mapping,
): Map<Accessible, PopupPlace> {
  const places = new Map<Accessible, PopupPlace>();
  const free = new Set(popups);
  const claim = (node: Accessible, isLikely: boolean, outer: Mapping): void => {
    for (const popup of free) {
      const found = isLikely ? fitMenu(node, popup, outer) : fitPopover(node, popup, outer);
      if (found === undefined) continue;
      places.set(node, { popup, mapping: found });
      free.delete(popup);
      return;
    }
  };
  const visit = (node: Accessible, parent: Accessible | null, outer: Mapping): void => {
    if (free.size === 0 || node.children.length === 0) return;
    const isLikely = parent === null || isMenu(node, parent);
    // A popover of GTK 4 can be anywhere in the tree, and a panel of Firefox is a child of the window.
    if (isLikely || parent === toplevel || node.application.toolkit === "gtk4") claim(node, isLikely, outer);
    const inner = mappingInside(node, parent, outer);
    for (const child of node.children) visit(child, node, inner);
  };
  for (const child of toplevel.children) visit(child, toplevel, mapping);
  for (const node of loose) visit(node, null, mapping);
  return places;
}

/** Whether it is a menu or a drop-down list of the kind that has a popup to itself while it is open. */
export function isMenu({ role, context }: Accessible, parent: Accessible): boolean {
  if (context.inWebPage) return role === "menu" && parent.role === "combo-box";
  return role === "menu" || role === "popup-menu" || (role === "list" && parent.role === "combo-box");
}

/** Undefined if it does not fit. */
function fitMenu(menu: Accessible, popup: WindowInfo, outer: Mapping): Mapping | null | undefined {
  const { geometry, bufferGeometry } = popup;
  if (!geometry) return undefined;
  const box = extentsOf(menu);
  if (box && bufferGeometry && isNear(box, bufferGeometry, ROUNDING)) return mappingOnto(box, bufferGeometry);
  if (box && isNear(box, geometry, 2 * ROUNDING)) return centred(box, geometry);
  // A list that scrolls leaves room for an arrow at either end, and its rows may be wider than it.
  if (box && menu.application.toolkit === "qt" && Math.abs(geometry.height - box.height) <= PADDING) {
    const { x, width } = applyMapping(outer, box);
    const { shift } = centred(box, geometry);
    if (Math.abs(geometry.width - width) <= PADDING) return { scale: 1, shift };
    if (x >= geometry.x && x + width <= geometry.x + geometry.width)
      return { scale: 1, shift: { x: outer.shift.x, y: shift.y } };
  }

  const items = boundingRect(menu.children.flatMap((item) => extentsOf(item) ?? []));
  const claimed = applyMapping(outer, items);
  const slack = { width: geometry.width - items.width, height: geometry.height - items.height };
  // A menu that scrolls is taller than its popup.
  const isAsWide = slack.width >= -ROUNDING && slack.width <= PADDING && slack.height <= PADDING;
  if (menu.application.toolkit === "gtk3" && menu.context.fromSurface)
    return isAsWide ? { scale: 1, shift: bufferGeometry ?? geometry } : undefined;
  // Chromium gives a drop-down list a wrong box, and its items the right ones.
  if (menu.context.inWebPage && menu.application.toolkit === "chromium") return items.width > 0 ? null : undefined;
  if (!isAsWide) return undefined;
  if (intersect(claimed, geometry)?.height === Math.min(claimed.height, geometry.height)) return null;
  return slack.height >= -ROUNDING ? centred(items, geometry) : undefined;
}

/** Many objects could be one, so it takes the exact size, or the right place. */
function fitPopover(
  node: Accessible,
  { geometry, bufferGeometry }: WindowInfo,
  outer: Mapping,
): Mapping | null | undefined {
  const box = extentsOf(node);
  if (!box || !geometry) return undefined;
  // GTK 4.8 leaves out the gap above a drop-down list.
  const gap = bufferGeometry?.width === box.width ? bufferGeometry.height - box.height : -1;
  if (bufferGeometry && gap >= 0 && gap <= PADDING / 4)
    return mappingOnto(box, { x: bufferGeometry.x, y: bufferGeometry.y + gap });
  const offset = subtractPoints(center(applyMapping(outer, box)), center(geometry));
  return isNear(box, geometry, PADDING / 2) && Math.hypot(offset.x, offset.y) <= PADDING / 4 ? null : undefined;
}

function centred(box: Rect, on: Rect): Mapping {
  return { scale: 1, shift: subtractPoints(center(on), center(box)) };
}

function isNear(a: Size, b: Size, tolerance: number): boolean {
  return Math.abs(a.width - b.width) <= tolerance && Math.abs(a.height - b.height) <= tolerance;
}
