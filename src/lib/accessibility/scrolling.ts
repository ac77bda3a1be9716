// Bringing a widget into view. Outside a web page that takes the wheel, whose step is learnt by watching.

import {
  center,
  clamp,
  intersect,
  ORIGIN,
  type Point,
  type Rect,
  rectFromEdges,
  samePoint,
  subtractPoints,
  translate,
} from "../base/geometry";
import { extentsOf } from "./atspi/accessible";
import { hasState, type Reference } from "./atspi/constants";
import { SCROLLERS } from "./atspi/reader";
import type { LocatorContext } from "./context";
import { type Match, refreshed } from "./search";
import type { Wait } from "./wait";
import { ancestorsOf, descendantsOf, type Widget } from "./widget";

/** How far a scroller's contents have to move back, in logical pixels. */
interface Shortfall {
  readonly scroller: Widget;
  readonly distance: Point;
}

/** Two frames at 60 Hz. */
export const SETTLE_MILLISECONDS = 34;
/** How many looks show that nothing is going to move. */
const PATIENCE = 8;
/** More than a notch moves in any toolkit, so that the first turn does not overshoot. */
const ASSUMED_STEP = 200;
const MOST_NOTCHES = 400;
/** How much of a widget has to be in view. */
const ENOUGH = 0.9;
const SCROLL_ANYWHERE = 6;
/** A wheel over these changes their value. */
const WHEEL_TAKERS = ["slider", "spinbutton", "combobox", "tablist"];

/** The part of a widget that its scrollers and its surface show, or null. */
export function partInView(widget: Widget): Rect | null {
  if (widget.states.includes("offscreen")) return null;
  const views = [...scrollersOf(widget).map((scroller) => viewOf(scroller, widget)), widget.surface?.geometry];
  return views.reduce<Rect | null>((part, view) => (view ? part && intersect(part, view) : part), widget.bounds);
}

/** Resolves once the widget is in view, or will come no further. Undefined if it has gone meanwhile. */
export async function scrollIntoView(context: LocatorContext, wait: Wait, first: Match): Promise<Match | undefined> {
  let match: Match | undefined = first;
  let step = ASSUMED_STEP;
  for (let shortfall = await measure(first.widget); shortfall; ) {
    const { scroller, distance } = shortfall;
    const axis = distance.y === 0 ? "x" : "y";
    const notches = Math.sign(distance[axis]) * clamp(Math.round(Math.abs(distance[axis]) / step), 1, MOST_NOTCHES);
    const { source } = match.widget;
    wait.assertRunning();
    if (source?.context.inWebPage)
      await source.application.call(source.path, "Component", "ScrollTo", "u", [SCROLL_ANYWHERE]);
    else await turnWheel(context, scroller, axis, notches);

    // Watches until the contents have moved and come to rest.
    let [previous, next]: (Shortfall | null)[] = [shortfall, shortfall];
    for (
      let look = 0;
      next &&
      look < PATIENCE &&
      (samePoint(next.distance, distance) || !samePoint(next.distance, previous?.distance ?? ORIGIN));
      look++
    ) {
      await context.desktop.sleep(SETTLE_MILLISECONDS);
      match = await refreshed(match);
      if (!match) return undefined;
      [previous, next] = [next, await measure(match.widget)];
    }
    if (next && samePoint(next.distance, distance)) break;
    if (next?.scroller.key === scroller.key) step = Math.abs((distance[axis] - next.distance[axis]) / notches) || step;
    shortfall = next ?? null;
  }
  return match;
}

/** The outermost scroller that has to move, since the wheel cannot reach one that is itself out of view. */
async function measure(widget: Widget): Promise<Shortfall | null> {
  let shortfall = widget.bounds ? null : await estimateInTable(widget);
  let rect = widget.bounds ?? shortfall?.scroller.bounds;
  for (const scroller of scrollersOf(widget)) {
    const view = viewOf(scroller, widget);
    if (!rect || !view) continue;
    const distance = {
      x: overhang(rect.x, rect.width, view.x, view.width),
      y: overhang(rect.y, rect.height, view.y, view.height),
    };
    if (samePoint(distance, ORIGIN)) continue;
    shortfall = { scroller, distance };
    rect = translate(rect, subtractPoints(ORIGIN, distance));
  }
  // A page does not say which of its boxes scroll, only that something is out of view.
  const isClippedInPage = widget.source?.context.inWebPage && widget.states.includes("offscreen");
  return shortfall ?? (isClippedInPage ? { scroller: widget, distance: { x: 0, y: widget.bounds?.y || 1 } } : null);
}

/** 0 if enough is in view, and otherwise the way to the middle. */
function overhang(start: number, length: number, viewStart: number, viewLength: number): number {
  const shown = Math.min(start + length, viewStart + viewLength) - Math.max(start, viewStart);
  return shown >= ENOUGH * Math.min(length, viewLength) ? 0 : start + length / 2 - (viewStart + viewLength / 2);
}

/** GTK 3 gives no position to a cell out of view, so count the rows and columns from one that is in view. */
async function estimateInTable(widget: Widget): Promise<Shortfall | null> {
  const cell = [widget, ...ancestorsOf(widget)].find(
    ({ parent }) => parent?.role === "table" || parent?.role === "treegrid",
  );
  const [table, size] = [cell?.parent?.source, cell?.source?.size];
  const extents = table && extentsOf(table);
  if (!cell?.parent || !cell.source || !table || !extents || !size) return null;
  const { application, path } = table;
  const placeOf = async (object: string): Promise<Point> => {
    const [x = 0, y = 0] = (await application.property<number[]>(object, "TableCell", "Position"))?.toReversed() ?? [];
    return { x, y };
  };
  const { x, y } = center(extents);
  const args = [Math.round(x), Math.round(y), Number(table.context.fromSurface)];
  const middle = await application.call<Reference>(path, "Component", "GetAccessibleAtPoint", "iiu", args);
  if (!middle) return null;
  const cells = subtractPoints(await placeOf(cell.source.path), await placeOf(middle[1]));
  return { scroller: cell.parent, distance: { x: cells.x * size.width, y: cells.y * size.height } };
}

async function turnWheel(
  { devices, input }: LocatorContext,
  scroller: Widget,
  axis: "x" | "y",
  notches: number,
): Promise<void> {
  const view = partInView(scroller);
  if (!view) return;
  const takesWheel = ({ role, source }: Widget): boolean =>
    WHEEL_TAKERS.includes(role) || source?.role === "scroll-pane";
  const isBar = ({ role, bounds, source }: Widget): boolean =>
    role === "scrollbar" && bounds !== null && source !== null && hasState(source, "vertical") === (axis === "y");
  const bar = [...scroller.children, ...(scroller.parent?.children ?? [])].find(isBar)?.bounds;
  const edge = bar ? center(bar) : { x: view.x + 1, y: view.y + 1 };
  const at = descendantsOf(scroller).some(takesWheel) ? edge : center(view);
  await input(
    scroller.surface,
    async () => {
      await (await devices.pointer()).scroll({ ...ORIGIN, [axis]: notches }, at);
    },
    at,
  );
}

/** The innermost first. */
function scrollersOf(widget: Widget): Widget[] {
  const scrolls = ({ source, role, surface }: Widget): boolean =>
    (source !== null && SCROLLERS.has(source.role) && (!source.context.inWebPage || role === "document")) ||
    (role === "menu" && surface?.kind === "popup");
  return ancestorsOf(widget).filter((ancestor) => ancestor.surface === widget.surface && scrolls(ancestor));
}

/** A table's rows pass under its headers. */
function viewOf({ bounds, children }: Widget, widget: Widget): Rect | null {
  const isHeader = [widget, ...ancestorsOf(widget)].some(({ role }) => role === "columnheader");
  const header = isHeader ? null : children.slice(0, 2).find(({ role }) => role === "columnheader")?.bounds;
  return bounds && header
    ? rectFromEdges(bounds.x, header.y + header.height, bounds.x + bounds.width, bounds.y + bounds.height)
    : bounds;
}
