// Turns what a toolkit says of a window into widgets.

import { boundingRect, EMPTY_RECT, intersect, type Rect, sameRect } from "../base/geometry";
import type { WindowInfo } from "../desktop/index";
import { type Accessible, extentsOf, ownName } from "./atspi/accessible";
import { hasState, type NativeState } from "./atspi/constants";
import { SCROLLERS } from "./atspi/reader";
import {
  applyMapping,
  isMenu,
  type Mapping,
  mappingInside,
  mappingOnto,
  type PopupPlace,
  placePopups,
  windowMapping,
} from "./placement";
import { FIELDS, NAMED_BY_TEXT, type Role, roleOf } from "./roles";
import { descendantsOf, linesOf, normalize, type Widget, type WidgetState } from "./widget";

/** All that was read of one window. */
export interface WindowReading {
  readonly toplevel: Accessible;
  /** The program's toplevels that are no window. Some may be this one's popups. */
  readonly loose: readonly Accessible[];
  readonly window: WindowInfo | null;
  /** Null if the desktop does not list popups. */
  readonly popups: readonly WindowInfo[] | null;
}

/** What an object has from its ancestors. */
interface Surroundings {
  readonly reading: WindowReading;
  readonly places: ReadonlyMap<Accessible, PopupPlace>;
  readonly mapping: Mapping | null;
  readonly surface: WindowInfo | null;
  /** What its scrollers show; null if they show none of it. */
  readonly view: Rect | null;
  readonly role: Role;
  readonly isDisabled: boolean;
  /** Whether a menu here would be the contents of the popup above, and so needs no popup of its own. */
  readonly hasPopup: boolean;
}

type Draft = { -readonly [Key in Exclude<keyof Widget, "children" | "source">]: Widget[Key] } & {
  children: Draft[];
  source: Accessible;
};

const EVERYWHERE: Rect = { x: -(2 ** 30), y: -(2 ** 30), width: 2 ** 31, height: 2 ** 31 };
/** Marks a child's place in its parent's text. */
const EMBEDDED = "\ufffc";
const SAME_STATES = {
  checked: "checked",
  expanded: "expanded",
  focused: "focused",
  invalid: "invalid-entry",
  mixed: "indeterminate",
  modal: "modal",
  pressed: "pressed",
  required: "required",
  selected: "selected",
} satisfies Partial<Record<WidgetState, NativeState>>;

export function buildWindow(reading: WindowReading): Widget {
  const { toplevel, loose, window, popups } = reading;
  const mapping = windowMapping(toplevel, window);
  const places = placePopups(toplevel, loose, popups ?? [], mapping);
  const around: Surroundings = {
    reading,
    places,
    mapping,
    surface: window,
    view: EVERYWHERE,
    role: "window",
    isDisabled: false,
    hasPopup: false,
  };
  const isDialog = roleOf(toplevel, "generic") !== "generic" || hasState(toplevel, "modal") || Boolean(window?.parent);
  const widget = draft(toplevel, isDialog && toplevel.role !== "panel" ? "dialog" : "window", around);
  widget.name = normalize(toplevel.name) || (window?.title ?? "");
  widget.bounds = window?.geometry ?? widget.bounds;
  // Without a list of popups, nothing says where a loose menu is.
  const menus = loose.flatMap((node) =>
    places.has(node) || !popups ? (build(node, widget, { ...around, mapping: popups && mapping }) ?? []) : [],
  );
  widget.children = [...buildChildren(widget, around), ...menus];
  return widget;
}

function build(node: Accessible, parent: Draft, outer: Surroundings): Draft | null {
  const around = enter(node, parent, outer);
  if (!around) return null;
  const widget = draft(node, roleOf(node, outer.role), around);
  widget.parent = parent;
  const { role, bounds } = widget;
  widget.children = buildChildren(widget, {
    ...around,
    mapping: around.mapping && mappingInside(node, parent.source, around.mapping),
    role: role === "generic" ? outer.role : role,
    view: SCROLLERS.has(node.role) && bounds ? around.view && intersect(around.view, bounds) : around.view,
    // GTK 4 does not pass this on by itself.
    isDisabled: node.application.toolkit === "gtk4" && widget.states.includes("disabled"),
    hasPopup: around.hasPopup && !role.startsWith("menuitem") && role !== "combobox",
  });
  if (!node.size && widget.children.length === 0) return null;
  describe(widget);
  return widget;
}

function buildChildren(parent: Draft, around: Surroundings): Draft[] {
  return parent.source.children.flatMap((child) => build(child, parent, around) ?? []);
}

/** The surroundings of an object itself, which differ where a popup or a web page begins. Null in a closed menu. */
function enter(node: Accessible, parent: Draft, outer: Surroundings): Surroundings | null {
  const place = outer.places.get(node);
  if (place)
    return {
      ...outer,
      mapping: place.mapping ?? outer.mapping,
      surface: place.popup,
      view: place.popup.geometry,
      hasPopup: true,
    };
  if (isMenu(node, parent.source) && !outer.hasPopup) {
    if (isOverlay(node, outer)) return { ...outer, view: EVERYWHERE };
    const isClosed = outer.reading.popups !== null || (parent.role === "combobox" && !node.size);
    return isClosed ? null : { ...outer, view: EVERYWHERE, mapping: node.context.fromSurface ? null : outer.mapping };
  }
  // Chromium counts a page in pixels, and the view that holds it in logical units.
  const page =
    node.role === "document-web" &&
    !node.context.inWebPage &&
    node.application.toolkit === "chromium" &&
    extentsOf(node);
  if (page && parent.bounds)
    return { ...outer, mapping: mappingOnto(page, parent.bounds, parent.bounds.width / page.width) };
  return outer;
}

/** Firefox draws a menu that fits in its window on a subsurface, which is no popup, and knows where. */
function isOverlay(menu: Accessible, { mapping, reading }: Surroundings): boolean {
  if (menu.application.toolkit !== "firefox" || menu.context.inWebPage || !mapping || !reading.window?.geometry)
    return false;
  const box = applyMapping(
    mapping,
    extentsOf(menu) ?? boundingRect(menu.children.flatMap((item) => extentsOf(item) ?? [])),
  );
  return box.width > 1 && sameRect(intersect(box, reading.window.geometry) ?? EMPTY_RECT, box);
}

function draft(source: Accessible, role: Role, around: Surroundings): Draft {
  const extents = extentsOf(source);
  const bounds = extents && around.mapping && applyMapping(around.mapping, extents);
  const states = Object.entries(SAME_STATES).flatMap(([state, native]) =>
    hasState(source, native) ? (state as WidgetState) : [],
  );
  if (around.isDisabled || !(hasState(source, "enabled") || hasState(source, "sensitive"))) states.push("disabled");
  if (role === "textbox" && (hasState(source, "read-only") || !hasState(source, "editable"))) states.push("readonly");
  const isInView = bounds ? around.view && intersect(bounds, around.view) : !source.size || source.position;
  if (!isInView || (source.context.inWebPage && !hasState(source, "showing"))) states.push("offscreen");
  return {
    key: `${source.application.owner}${source.path || `${source.children[0]?.path}/..`}`,
    role,
    name: "",
    text: "",
    value: source.value,
    // Qt's is the path of object names from the application down.
    id: source.application.toolkit === "qt" ? source.id.slice(source.id.lastIndexOf(".") + 1) : source.id,
    states: source.path ? states.sort() : [],
    bounds: source.path ? bounds : (around.hasPopup && around.surface?.geometry) || null,
    window: around.reading.window,
    surface: around.surface,
    isInline: false,
    parent: null,
    children: [],
    source,
  };
}

/** Gives a widget its text, value and name, once its children have theirs. */
function describe(widget: Draft): void {
  const { source } = widget;
  const stated =
    widget.role === "generic" ? "" : normalize(ownName(source.application, source.name).replaceAll(EMBEDDED, ""));
  const label = normalize(source.label);
  const fallback = (): string =>
    label ||
    normalize(source.description.replace(/<[^>]*>/g, "")) ||
    source.attributes["placeholder-text"] ||
    source.attributes.placeholder ||
    "";
  if (FIELDS.has(widget.role)) {
    describeField(widget, stated, label, fallback);
    return;
  }

  widget.text = inlineText(widget);
  if (widget.role === "generic" && widget.text) widget.role = "text";
  if (!NAMED_BY_TEXT.has(widget.role)) {
    widget.name = widget.role === "generic" ? "" : stated || fallback();
    return;
  }
  const content = normalize(widget.text || linesOf(widget).join(" "));
  // GTK 4 before 4.12 repeats a name that is given in two ways, and keeps the underscore of a mnemonic.
  const isGarbled =
    source.application.toolkit === "gtk4" && [content, `${content} ${content}`].includes(stated.replaceAll("_", ""));
  widget.name = (isGarbled || (widget.role === "text" && content) ? content : stated) || label || content || fallback();
  // A button of GTK 4 has a label inside it, and that of the others has none.
  const parts = descendantsOf(widget).filter(({ role, name }) => role !== "generic" && (role !== "img" || name));
  if (parts.length === 1 && parts[0]?.role === "text" && parts[0].name === widget.name && !parts[0].id) {
    widget.text ||= parts[0].text;
    widget.children = [];
  }
  const shown = stated || (widget.role.startsWith("menuitem") ? label : "");
  if (
    source.text === null &&
    !source.context.inWebPage &&
    !descendantsOf(widget).some(({ text }) => text === shown || (widget.role === "button" && text))
  )
    widget.text ||= shown;
}

function describeField(widget: Draft, stated: string, label: string, fallback: () => string): void {
  const { source, role, children } = widget;
  const own = source.text?.includes(EMBEDDED) ? null : source.text;
  const inside = children
    .filter(({ surface }) => surface === widget.surface)
    .flatMap(linesOf)
    .filter((line) => line !== stated)
    .join("\n");
  // GTK 3 and Qt name a combo box after its choice.
  const isNamedByChoice = role === "combobox" && ["gtk3", "qt"].includes(source.application.toolkit);
  if (role === "combobox")
    widget.value = source.value ?? (own || (isNamedByChoice ? stated : shownChoice(widget) || inside));
  else widget.value = own ?? source.value ?? (inlineText(widget) || inside);
  widget.name = isNamedByChoice ? fallback() || stated : stated || label || fallback();
  if (source.application.toolkit === "gtk4") widget.name = widget.name.replace(/(?<=^| )_(?=\w)/, "");
  widget.text = widget.value;
  if (role !== "combobox")
    widget.children = children.filter((child) => child.role !== "text" || !source.context.inWebPage);
  for (const part of descendantsOf(widget) as Draft[]) part.isInline ||= part.surface === widget.surface;
}

/** GTK 4 shows the choice in a button, or in a list of one beside a row's title and subtitle. */
function shownChoice(combo: Draft): string {
  if (combo.source.application.toolkit !== "gtk4") return "";
  const holder = descendantsOf(combo).find(
    ({ role, parent, surface }) =>
      surface === combo.surface && (role === "option" || (role === "button" && parent === combo)),
  );
  // The button itself may bear the name of the combo box.
  const labelsIn = ({ role, text, size, children }: Accessible): string[] =>
    role === "label" && text && size ? [text] : children.flatMap(labelsIn);
  return holder?.source ? labelsIn(holder.source).join("\n") : "";
}

/** Its own text, with that of its children in their places. Empty if it has only children. */
function inlineText(widget: Draft): string {
  const own = widget.source.text ?? "";
  if (own.replaceAll(EMBEDDED, "").trim() === "") return "";
  // Chromium repeats the runs of a text as children.
  if (widget.source.application.toolkit === "chromium")
    widget.children = widget.children.filter(({ source }) => source.role !== "static");
  let index = 0;
  return own.replaceAll(EMBEDDED, () => {
    const child = widget.children[index++];
    if (!child || FIELDS.has(child.role)) return "";
    const text = linesOf(child).join(" ");
    for (const part of [child, ...descendantsOf(child)] as Draft[]) part.isInline = true;
    return text;
  });
}
