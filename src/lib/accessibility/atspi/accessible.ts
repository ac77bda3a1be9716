// One object of a program's tree, as its toolkit describes it.

import { type Point, type Rect, rectAt, type Size } from "../../base/geometry";
import type { Application } from "./application";
import { type NativeRole, NULL_PATH, type Reference, type StateBits } from "./constants";

/** What can change while an object lives. */
export interface Details {
  readonly name: string;
  /** Often the tooltip. It is read only where there is no name. */
  readonly description: string;
  /** The text of the label that is said to be for it. */
  readonly label: string;
  readonly id: string;
  /** Null if it has no such interface. A child's place in it is marked with U+FFFC. */
  readonly text: string | null;
  /** A slider's number, or the name of what a combo box has chosen. */
  readonly value: string | null;
  readonly attributes: Readonly<Record<string, string>>;
  /** Both are in the toolkit's own coordinates. A row out of view may have a size and no position. */
  readonly position: Point | null;
  readonly size: Size | null;
}

export interface Accessible extends Details {
  readonly application: Application;
  /** Empty for a menu that the toolkit leaves out, between an item and the items of its submenu. */
  readonly path: string;
  readonly role: NativeRole;
  readonly states: StateBits;
  readonly context: Context;
  readonly children: readonly Accessible[];
  /** Whether it is a long list, of which only the first rows were read. */
  readonly isPartial: boolean;
}

/** What an object's ancestors say about it. */
export interface Context {
  readonly inWebPage: boolean;
  readonly inScroller: boolean;
  /** Whether it is in an alert whose padding is left out, so that its contents are taken to be centred in it. */
  readonly isCentred: boolean;
  /** Whether positions are asked for from the corner of the object's own surface, and not from that of the screen. */
  readonly fromSurface: boolean;
}

export const NO_DETAILS: Details = {
  name: "",
  description: "",
  label: "",
  id: "",
  text: null,
  value: null,
  attributes: {},
  position: null,
  size: null,
};

/** These only arrange their children, so little is asked about them outside a web page. */
const LAYOUTS = new Set<NativeRole>([
  "filler",
  "panel",
  "scroll-pane",
  "viewport",
  "split-pane",
  "layered-pane",
  "separator",
  "scroll-bar",
  "frame",
]);
/** These have nothing but a name, a place and children outside a web page. */
const NAMED_ONLY = new Set<NativeRole>([
  "push-button",
  "toggle-button",
  "check-box",
  "radio-button",
  "menu",
  "menu-item",
  "page-tab",
  "icon",
  "image",
]);
const FIELDS = new Set<NativeRole>(["text", "entry", "password-text"]);
const RANGES = new Set<NativeRole>(["slider", "spin-button", "progress-bar", "level-bar", "dial"]);
const LABELLED_BY = 2;
const [FROM_SCREEN, FROM_WINDOW] = [0, 1];
/** GTK 3 gives the least integer for a position that it does not know. */
const NOWHERE = -(2 ** 30);

type Subject = Pick<Accessible, "application" | "path" | "role" | "context">;

export function extentsOf({ position, size }: Accessible): Rect | null {
  return position && size && rectAt(position, size);
}

/** Asks only through interfaces that the object has: a wrong one makes a toolkit print warnings. */
export async function readDetails(subject: Subject, withId: boolean): Promise<Details> {
  const { application, path, role, context } = subject;
  const isLayout = LAYOUTS.has(role) && !context.inWebPage;
  const isPlain = isLayout || (NAMED_ONLY.has(role) && !context.inWebPage);
  // Chromium takes a question about attributes as the sign to build the tree of its page.
  const hasAttributes =
    context.inWebPage || FIELDS.has(role) || (role === "frame" && application.toolkit === "chromium");
  const [name = "", extents, interfaces = [], attributes = {}, id] = await Promise.all([
    application.property<string>(path, "Accessible", "Name"),
    application.call<number[]>(path, "Component", "GetExtents", "u", [context.fromSurface ? FROM_WINDOW : FROM_SCREEN]),
    isPlain ? undefined : application.call<string[]>(path, "Accessible", "GetInterfaces"),
    hasAttributes ? application.call<Record<string, string>>(path, "Accessible", "GetAttributes") : undefined,
    withId ? application.property<string>(path, "Accessible", "AccessibleId") : undefined,
  ]);
  const details = { ...NO_DETAILS, name, attributes, id: attributes.id || id || "", ...placeOf(extents) };
  if (isLayout) return details;

  const has = (kind: string): boolean => interfaces.includes(`org.a11y.atspi.${kind}`);
  const needsName =
    (ownName(application, name) === "" && role !== "label" && !context.inWebPage) || role === "combo-box";
  const [text, value, label, description] = await Promise.all([
    has("Text") ? readText(subject) : null,
    RANGES.has(role) && has("Value") ? readNumber(subject) : role === "combo-box" ? readChoice(subject, path) : null,
    needsName ? readLabel(subject) : "",
    needsName ? application.property<string>(path, "Accessible", "Description") : "",
  ]);
  return { ...details, text, value, label, description: description ?? "" };
}

/** GTK 4 before 4.12 names a widget that has no name after its class. */
export function ownName({ toolkit }: Application, name: string): string {
  return toolkit === "gtk4" && /^(Gtk|Adw)[A-Z]\w+$/.test(name) ? "" : name;
}

function placeOf([x = -1, y = -1, width = -1, height = -1]: number[] = []): Pick<Details, "position" | "size"> {
  const isKnown = x > NOWHERE && y > NOWHERE;
  const hasSize = width > 0 && height > 0 && (isKnown || width * height > 1);
  return { position: isKnown && hasSize ? { x, y } : null, size: hasSize ? { width, height } : null };
}

async function readText({ application, path }: Pick<Subject, "application" | "path">): Promise<string> {
  // An entry of GTK 4 does not take -1 for the end.
  const end = application.toolkit === "gtk4" ? await application.property<number>(path, "Text", "CharacterCount") : -1;
  return (await application.call<string>(path, "Text", "GetText", "ii", [0, end ?? -1])) ?? "";
}

async function readNumber({ application, path }: Subject): Promise<string | null> {
  const number = await application.property<number>(path, "Value", "CurrentValue");
  // A browser's numbers have passed through single precision.
  return number === undefined ? null : String(Number.isInteger(number) ? number : Number(number.toPrecision(7)));
}

/** A browser keeps the choice in the list that is the combo box's child. */
async function readChoice(subject: Subject, path: string): Promise<string | null> {
  const { application, context } = subject;
  if (await hasInterface(application, path, "Selection")) {
    const chosen = await application.call<Reference>(path, "Selection", "GetSelectedChild", "i", [0]);
    if (chosen && chosen[1] !== NULL_PATH) return (await nameAt(application, chosen)) || null;
  }
  if (!context.inWebPage || path !== subject.path) return null;
  const [list] = (await application.call<Reference[]>(path, "Accessible", "GetChildren")) ?? [];
  return list ? await readChoice(subject, list[1]) : null;
}

async function readLabel({ application, path }: Subject): Promise<string> {
  const relations = await application.call<[number, Reference[]][]>(path, "Accessible", "GetRelationSet");
  const labels = relations?.find(([kind]) => kind === LABELLED_BY)?.[1] ?? [];
  return (await Promise.all(labels.map((label) => labelAt(application, label)))).join(" ");
}

/** The label of a menu item in GTK 4.18 has text and no name. */
async function labelAt(application: Application, label: Reference): Promise<string> {
  const [name, path] = [await nameAt(application, label), label[1]];
  if (name || application.toolkit !== "gtk4") return name;
  return (await hasInterface(application, path, "Text")) ? await readText({ application, path }) : "";
}

async function hasInterface(application: Application, path: string, kind: string): Promise<boolean> {
  const interfaces = await application.call<string[]>(path, "Accessible", "GetInterfaces");
  return interfaces?.includes(`org.a11y.atspi.${kind}`) ?? false;
}

async function nameAt(application: Application, [, path]: Reference): Promise<string> {
  return ownName(application, (await application.property<string>(path, "Accessible", "Name")) ?? "");
}
