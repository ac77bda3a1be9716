// What can be done to a widget, with real input. Each action that has an outcome to look for waits for it.

import { UsageError, WltkError } from "../base/errors";
import { type Point, samePoint } from "../base/geometry";
import type { Action } from "../desktop/actions";
import { Performer } from "../desktop/performer";
import { BUTTONS, type Button } from "../desktop/pointer";
import { keysymsOfText, parseCombo } from "../keymap/keysyms";
import { hasState } from "./atspi/constants";
import { SAMPLED_ROWS } from "./atspi/reader";
import type { LocatorContext } from "./context";
import { describeWidget } from "./explain";
import { compileText, isIn, literal, type Step, type TextMatch } from "./query";
import { type Reached, reach } from "./reach";
import { FIELDS } from "./roles";
import { SETTLE_MILLISECONDS } from "./scrolling";
import { type Match, refreshed, Search } from "./search";
import { Pending, type Wait } from "./wait";
import { ancestorsOf, descendantsOf, normalize, type Widget } from "./widget";

/** How to click a widget. */
export interface Click {
  /** `"left"` by default. */
  button?: Button;
  /** 2 for a double click. */
  count?: number;
  /** From the widget's top left corner; its middle by default. */
  position?: Point;
  /** Keys to hold meanwhile, such as `"ctrl+shift"`. */
  modifiers?: string;
}

const CHECKABLE = [
  "checkbox",
  "radio",
  "switch",
  "menuitemcheckbox",
  "menuitemradio",
  "menuitem",
  "button",
  "cell",
  "listitem",
  "treeitem",
];
const CHOICES = ["option", "listitem", "menuitem", "menuitemradio", "treeitem", "cell"];
const MOST_TABS = 200;
/** A little more than toolkits allow between the clicks of a double click. */
const DOUBLE_CLICK_MILLISECONDS = 550;

const lastClicks = new WeakMap<LocatorContext, { point: Point; time: number }>();

export async function click(search: Search, wait: Wait, options: Click = {}): Promise<void> {
  const { button = "left", count = 1, modifiers } = options;
  if (!Object.hasOwn(BUTTONS, button))
    throw new UsageError(`a button is one of ${Object.keys(BUTTONS).join(", ")}, not ${literal(button)}`);
  if (!Number.isInteger(count) || count < 1) throw new UsageError(`cannot click ${count} times`);
  if (modifiers !== undefined) parseCombo(modifiers);
  const needs = { enabled: true, position: options.position };
  let target = await reach(search, wait, needs);
  // A toolkit would count this click together with the last, and GTK 3 misses a double click that follows any other.
  const last = lastClicks.get(search.context);
  const isJoined = last && (count > 1 || (samePoint(last.point, target.point) && target.widget.role !== "button"));
  const rest = isJoined ? restAfter(last) : 0;
  if (rest > 0) target = await search.context.desktop.sleep(rest).then(() => reach(search, wait.renewed(), needs));
  await clickAt(search, target, options);
}

/** For how much longer a press may be counted together with this click. */
function restAfter(last: { time: number } | undefined): number {
  return last ? last.time + DOUBLE_CLICK_MILLISECONDS - performance.now() : 0;
}

export async function hover(search: Search, wait: Wait, position?: Point): Promise<void> {
  const { widget, point } = await reach(search, wait, { position });
  await search.context.input(widget.surface, async () => (await search.context.devices.pointer()).move(point), point);
}

export async function tap(search: Search, wait: Wait, position?: Point): Promise<void> {
  const { widget, point } = await reach(search, wait, { enabled: true, position });
  await search.context.input(widget.surface, async () => (await search.context.devices.touch()).tap(point), point);
}

export async function drag(
  from: Search,
  to: Search,
  wait: Wait,
  positions: { from?: Point | undefined; to?: Point | undefined },
): Promise<void> {
  await from.context.desktop.sleep(Math.max(0, restAfter(lastClicks.get(from.context))));
  const [start, end] = await reachBoth(from, to, wait, positions);
  await from.context.input(
    start.widget.surface,
    async () => (await from.context.devices.pointer()).drag(start.point, end.point),
    start.point,
  );
}

/** Reaching one may scroll the other away, or cover it. */
async function reachBoth(
  from: Search,
  to: Search,
  wait: Wait,
  positions: { from?: Point | undefined; to?: Point | undefined },
): Promise<[Reached, Reached]> {
  const end = await reach(to, wait, { position: positions.to });
  const start = await reach(from, wait, { enabled: true, position: positions.from });
  const now = await wait.until(() => refreshed(end));
  if (Bun.deepEquals(now?.widget.bounds, end.widget.bounds)) return [start, end];
  throw new WltkError("widget-state", `cannot drag: ${from} and ${to} are not in view at the same time`);
}

export async function fill(search: Search, wait: Wait, text: string): Promise<void> {
  keysymsOfText(text);
  const check = (widget: Widget): Pending | undefined => {
    const field = fieldOf(widget);
    if (!field) throw wrongKind("fill", widget, "no field to type in");
    if (/[\r\n]/.test(text) && field.source && !hasState(field.source, "multi-line"))
      throw wrongKind("put a line break in", widget, "a field of one line");
    return field.states.includes("readonly") ? new Pending("it is read-only") : undefined;
  };
  await search.context.devices.keyboard(text);
  const target = await reach(search, wait, { enabled: true, check });
  const { widget } = target;
  await clickText(search, target);
  // Otherwise the keys would overwrite some other field.
  const isThere = await outcome(search, target, wait, async (now) =>
    hasFocus(now) ? undefined : "a click has not given it the keyboard",
  );
  if (!isThere) throw new WltkError("widget-state", `cannot fill ${search}: it went away when it was clicked`);
  await pressKeys(search, widget, [
    { verb: "key", combo: "ctrl+a" },
    text === "" ? { verb: "key", combo: "Delete" } : { verb: "type", text },
  ]);
  await outcome(search, target, wait, async (now) =>
    (await holds(fieldOf(now) ?? now, text)) ? undefined : `after the typing it holds ${literal(now.value)}`,
  );
}

export async function sendKeys(search: Search, wait: Wait, keys: readonly Action[]): Promise<void> {
  // Until there is a keyboard, some toolkits give no widget the focus.
  await search.context.devices.keyboard();
  await pressKeys(search, await focus(search, wait), keys);
}

function pressKeys({ context }: Search, { window }: Widget, keys: readonly Action[]): Promise<void> {
  const performer = new Performer(context.desktop, context.devices);
  return context.input(window, async () => {
    if (window) await performer.assertGetsKeys(window.id);
    for (const action of keys) await performer.run(action, window ? { window: window.id } : {});
  });
}

/** Gives it the keyboard without pressing it. */
async function focus(search: Search, wait: Wait): Promise<Widget> {
  const { context } = search;
  const target = await reach(search, wait, { enabled: true });
  const { widget } = target;
  if (hasFocus(widget)) return widget;
  const { source } = fieldOf(widget) ?? widget;
  if (!source) throw wrongKind("focus", widget, "only pixels");
  // GTK 4 takes no such request.
  const isTaken =
    source.application.toolkit !== "gtk4" &&
    (await wait.until(() => source.application.call<boolean>(source.path, "Component", "GrabFocus")));
  if (!isTaken && fieldOf(widget)) await clickText(search, target);
  let tabs = isTaken || fieldOf(widget) || !hasState(source, "focusable") ? MOST_TABS : 0;
  await outcome(search, target, wait, async (now) => {
    if (hasFocus(now)) return undefined;
    if (tabs++ < MOST_TABS) {
      await pressKeys(search, widget, [{ verb: "key", combo: "Tab" }]);
      await context.desktop.sleep(SETTLE_MILLISECONDS);
      context.desktop.wake();
    }
    return "it does not take the keyboard";
  });
  return widget;
}

export async function setChecked(search: Search, wait: Wait, wanted: boolean): Promise<void> {
  const isDone = (widget: Widget): boolean =>
    isIn(checkable(widget, wanted ? "check" : "uncheck"), "checked") === wanted && !widget.states.includes("mixed");
  if (isDone((await wait.until(search.only())).widget)) return;
  const target = await reach(search, wait, { enabled: true });
  if (isDone(target.widget)) return;
  await clickAt(search, target);
  await outcome(search, target, wait, async (now) =>
    isDone(now) ? undefined : `a click has left it ${wanted ? "un" : ""}checked`,
  );
}

/** Picks from a combo box or a list. */
export async function selectOption(search: Search, wait: Wait, option: TextMatch): Promise<void> {
  const matches = compileText(option, { exact: true });
  const check = (widget: Widget): undefined => {
    if (!["combobox", "listbox", "list", "tree", "table", "treegrid"].includes(widget.role))
      throw wrongKind("select an option of", widget, "no combo box or list");
  };
  const target = await reach(search, wait, { enabled: true, check });
  const { widget, area, point } = target;
  const isCombo = widget.role === "combobox";
  if (isCombo && matches(widget.value ?? "")) return;
  const isChoice = (one: Widget): boolean =>
    CHOICES.includes(one.role) && matches(one.name) && !descendantsOf(one).some(isChoice);
  // Firefox's list is not inside its combo box, and neither is a page's own.
  const isOffered = (one: Widget): boolean =>
    !isCombo || one.role === "option" || one.surface?.id !== widget.surface?.id;
  const step: Step = {
    description: isCombo ? `the option ${literal(option)}` : `getByRole("option", { name: ${literal(option)} })`,
    sought: { role: "option", ...(typeof option === "string" && { text: option }) },
    apply: (found) =>
      found.flatMap((container) => descendantsOf(container)).filter((one) => isChoice(one) && isOffered(one)),
  };
  if (!isCombo) return await click(search.with(step), wait);
  // Its arrow is at the end, and the rest may be a field.
  const arrow = fieldOf(widget) ? { x: area.x + area.width - Math.min(8, area.width >> 2), y: point.y } : point;
  if (!widget.states.includes("expanded")) await clickAt(search, { ...target, point: arrow });
  await click(new Search(search.context, widget.window?.id ?? search.scope, [step]), wait);
  await outcome(search, target, wait, async ({ value }) =>
    matches(value ?? "") ? undefined : `after the click it shows ${literal(value)}`,
  );
}

/** The buttons of a spin button or a combo box may reach to its middle. */
function clickText(search: Search, target: Reached): Promise<void> {
  const { widget, area, point } = target;
  const start = widget.role === "textbox" ? point : { x: area.x + Math.min(20, area.width >> 2), y: point.y };
  return clickAt(search, { ...target, point: start });
}

async function clickAt(
  { context }: Search,
  { widget, point }: Reached,
  { button, count, modifiers }: Click = {},
): Promise<void> {
  await context.input(
    widget.surface,
    async () => {
      const pointer = await context.devices.pointer();
      const keyboard = modifiers ? await context.devices.keyboard() : null;
      await pointer.move(point);
      await keyboard?.down(modifiers as string);
      try {
        await pointer.click(button, count);
        lastClicks.set(context, { point, time: performance.now() });
      } finally {
        await keyboard?.up(modifiers as string);
      }
    },
    point,
  );
}

/** Waits until `complaint` has none about the widget. One that has gone, as a menu's item does, has taken the input: the result is then false. */
async function outcome(
  { context, scope }: Search,
  { widget, finding }: Match,
  wait: Wait,
  complaint: (now: Widget) => Promise<string | undefined>,
): Promise<boolean> {
  let isFirst = true;
  return await wait.renewed().until(async () => {
    // A refresh is quick, but misses new children, such as the label for a combo box's new choice.
    const isInList = ancestorsOf(widget).some(({ children }) => children.length > SAMPLED_ROWS);
    const refreshes = isFirst || (isInList && widget.role !== "combobox");
    const tree = refreshes
      ? (await finding.refresh(widget)).tree
      : await context.trees.read(scope, { sample: !isInList });
    isFirst = false;
    const now = tree && descendantsOf(tree).find(({ key }) => key === widget.key);
    const problem = now && (await complaint(now));
    return problem ? new Pending(problem) : Boolean(now);
  });
}

async function holds({ value, source }: Widget, text: string): Promise<boolean> {
  const [actual, wanted] = [value ?? "", text.replace(/\r\n?/g, "\n")];
  if (actual === wanted || (source?.context.inWebPage && normalize(actual) === normalize(wanted))) return true;
  if (source?.role === "password-text")
    return actual === "" || [...actual].length === [...wanted].length || actual.length === wanted.length;
  if (source?.role === "spin-button") return wanted !== "" && Number.parseFloat(actual) === Number(wanted);
  // A completion that follows the text is selected, and so only on offer.
  const selectionStart =
    actual.startsWith(wanted) &&
    (await source?.application.call<number>(source.path, "Text", "GetSelection", "i", [0]));
  return wanted !== "" && selectionStart === [...wanted].length;
}

/** Itself, or the field inside a combo box. */
function fieldOf(widget: Widget): Widget | undefined {
  const takesText = ({ role, source }: Widget): boolean =>
    FIELDS.has(role) && (role !== "combobox" || (source !== null && hasState(source, "editable")));
  return takesText(widget)
    ? widget
    : widget.role === "combobox"
      ? descendantsOf(widget).find((one) => one.surface === widget.surface && takesText(one))
      : undefined;
}

/** Passes on a widget that can be checked. Some toolkits give a plain role to a checkable item or row. */
export function checkable(widget: Widget, verb: string): Widget {
  if (CHECKABLE.includes(widget.role) || widget.states.includes("checked")) return widget;
  throw wrongKind(verb, widget, "no check box, radio button or toggle");
}

export function hasFocus(widget: Widget): boolean {
  return [widget, ...(FIELDS.has(widget.role) ? descendantsOf(widget) : [])].some(({ states }) =>
    states.includes("focused"),
  );
}

function wrongKind(verb: string, widget: Widget, kind: string): UsageError {
  return new UsageError(`cannot ${verb} ${describeWidget(widget).replace(/ {2}at .*$/, "")}: it is ${kind}`);
}
