// The checks before an action: a widget is shown, enabled, in view, at rest, and not covered.

import { addPoints, center, clamp, intersect, type Point, type Rect, sameRect } from "../base/geometry";
import { formatRect } from "../base/notation";
import { describeWindow } from "../desktop/describe";
import { Windows } from "../desktop/windows";
import type { LocatorContext } from "./context";
import { hasSizeOf } from "./placement";
import { literal } from "./query";
import { partInView, SETTLE_MILLISECONDS, scrollIntoView } from "./scrolling";
import { type Match, refreshed, type Search } from "./search";
import { Pending, type Wait } from "./wait";
import { ancestorsOf, descendantsOf, type Widget } from "./widget";

/** What an action needs of its widget, besides being within reach. */
export interface Needs {
  enabled?: boolean;
  /** Where to point, from its top left corner. By default, the middle of what is in view. */
  position?: Point | undefined;
  /** A check of the action's own. It may throw. */
  check?(widget: Widget): Pending | undefined;
}

/** A widget that is ready for input. */
export interface Reached extends Match {
  /** What can be seen of it, on the desktop. */
  readonly area: Rect;
  readonly point: Point;
}

/** For this long after a menu has opened, GTK 3 takes a click in it for the end of the one that opened it. */
const DEAF_MENU_MILLISECONDS = 510;

/** Raises the widget's window and scrolls as needed. */
export function reach(search: Search, wait: Wait, needs: Needs = {}): Promise<Reached> {
  const { context } = search;
  const find = search.only();
  const raised = new Set<number>();
  /** Has the wait look again at once. */
  const retry = (reason: string): Pending => {
    context.desktop.wake();
    return new Pending(reason);
  };
  return wait.until<Reached>(async () => {
    const found = await find();
    if (found instanceof Pending) return found;
    const { window, surface } = found.widget;
    if (found.widget.source && !window?.geometry) throw context.desktop.unsupported("geometry");
    const early = obstacle(found, needs);
    if (early) return early;
    const windows = context.desktop.driverOf("windows") && (await Windows.open(context.desktop));
    if (
      window?.kind === "window" &&
      surface?.id === window.id &&
      !window.states?.includes("activated") &&
      !raised.has(window.id)
    ) {
      wait.assertRunning();
      raised.add(window.id);
      await windows?.raise(window.id);
      // Of two windows that look alike, only the focus tells which tree is whose.
      return retry("its window is being raised");
    }

    const before = await scrollIntoView(context, wait, found);
    await context.desktop.sleep(Math.max(SETTLE_MILLISECONDS, needs.enabled ? deafness(context, found.widget) : 0));
    const match = before && (await refreshed(before));
    if (!before || !match) return retry("it keeps being replaced");
    const { widget } = match;
    const part = partInView(widget);
    if (!widget.bounds || !part)
      return new Pending(widget.bounds ? "it cannot be scrolled into view" : "its program does not say where it is");
    if (!before.widget.bounds || !sameRect(before.widget.bounds, widget.bounds)) return retry("it keeps moving");

    const outputs = (await context.desktop.part("outputs")).list();
    const area = outputs.map((output) => intersect(output, part)).find(Boolean);
    if (!area)
      return (await moveOntoScreen(context, wait, widget, outputs[0]))
        ? retry("it is off the screen")
        : new Pending(`it is off the screen, at ${formatRect(part)}`);
    const point = needs.position ? addPoints(widget.bounds, needs.position) : middleOf(area, widget);
    return obstacle(match, needs) ?? (windows && (await cover(windows, widget, point))) ?? { ...match, area, point };
  });
}

/** For how much longer a menu that has just opened may lose a click. Neither toolkit gives a sign. */
function deafness({ trees }: LocatorContext, widget: Widget): number {
  const { source, surface } = widget;
  const toolkit = source?.application.toolkit;
  if (surface?.kind === "popup") return toolkit === "gtk3" ? DEAF_MENU_MILLISECONDS - trees.ageOf(surface) : 0;
  // Firefox tells of a menu on a subsurface before it has drawn that.
  const isOverlay =
    toolkit === "firefox" &&
    !source?.context.inWebPage &&
    ancestorsOf(widget).some((one) => one.source?.role === "menu");
  return isOverlay ? DEAF_MENU_MILLISECONDS : 0;
}

function obstacle({ widget, finding }: Match, { enabled, check }: Needs): Pending | undefined {
  const own = check?.(widget);
  if (own) return own;
  const dialog = dialogOver(widget);
  if (dialog) return new Pending(`the ${dialog.role} ${literal(dialog.name)} covers it`);
  if (!enabled) return undefined;
  if (widget.states.includes("disabled")) return new Pending("it is disabled");
  const modal = finding.tree?.modals.find(({ parent }) => parent !== null && parent === widget.window?.id);
  return modal && new Pending(`the modal ${describeWindow(modal)} keeps input from it`);
}

/** libadwaita lays a dialog over the whole of its window, and does not call it modal. The last is on top. */
function dialogOver(widget: Widget): Widget | undefined {
  const { window, surface, source } = widget;
  const ancestors = ancestorsOf(widget);
  const root = ancestors.at(-1);
  if (source?.application.toolkit !== "gtk4" || !root || !window || surface?.id !== window.id) return undefined;
  const dialog = descendantsOf(root).findLast(
    ({ role, source }) => (role === "dialog" || role === "alert") && source && hasSizeOf(source, window),
  );
  if (!dialog) return undefined;
  const isRelated = dialog === widget || ancestors.includes(dialog) || ancestorsOf(dialog).includes(widget);
  return isRelated ? undefined : dialog;
}

/** For a window, or a popup of it, that reaches past the screen. Resolves to whether it could be moved. */
async function moveOntoScreen(
  { desktop }: LocatorContext,
  wait: Wait,
  { window, bounds }: Widget,
  output: Rect | undefined,
): Promise<boolean> {
  const windows = await desktop.part("windows");
  if (!windows.move || !output || !bounds || !window?.geometry || window.kind !== "window") return false;
  const x = clamp(bounds.x, output.x, output.x + output.width - bounds.width) - bounds.x;
  const y = clamp(bounds.y, output.y, output.y + output.height - bounds.height) - bounds.y;
  wait.assertRunning();
  await windows.move(window.id, addPoints(window.geometry, { x, y }));
  return true;
}

/** Any ancestor may clip it, so a point that lies in all those that it overlaps is the safest. */
function middleOf(area: Rect, widget: Widget): Point {
  const boxes = ancestorsOf(widget).flatMap(({ bounds, surface }) => (surface === widget.surface && bounds) || []);
  const { x, y } = center(boxes.reduce((part, box) => intersect(part, box) ?? part, area));
  return { x: Math.floor(x), y: Math.floor(y) };
}

async function cover(windows: Windows, { surface }: Widget, point: Point): Promise<Pending | undefined> {
  const hit = await windows.at(point);
  if (!surface || hit === undefined || hit?.id === surface.id) return undefined;
  return new Pending(hit ? `${describeWindow(hit)} covers it` : `${describeWindow(surface)} takes no input there`);
}
