import type { Rect } from "../base/geometry";
import type { WindowInfo } from "../desktop/index";
import type { Accessible } from "./atspi/accessible";
import type { Role } from "./roles";

export const WIDGET_STATES = [
  "checked",
  "disabled",
  "expanded",
  "focused",
  "invalid",
  "mixed",
  "modal",
  "offscreen",
  "pressed",
  "readonly",
  "required",
  "selected",
] as const;

/** A state that a widget can be in. `offscreen` is scrolled out of view. */
export type WidgetState = (typeof WIDGET_STATES)[number];

/** A widget that is shown, at one moment, in the same terms for every toolkit. */
export interface Widget {
  /** The same in two readings of the same widget. */
  readonly key: string;
  readonly role: Role;
  readonly name: string;
  /** What it shows itself, with the links and the like in it. A container has none. */
  readonly text: string;
  /** Null unless it is a field, a combo box or a range. */
  readonly value: string | null;
  readonly id: string;
  readonly states: readonly WidgetState[];
  /** On the desktop. Null if the toolkit does not say, as for some rows out of view. */
  readonly bounds: Rect | null;
  /** Null on a desktop that lists no windows. */
  readonly window: WindowInfo | null;
  /** The window or the popup that it is drawn in. */
  readonly surface: WindowInfo | null;
  /** Whether its text is a part of its parent's. */
  readonly isInline: boolean;
  readonly parent: Widget | null;
  readonly children: readonly Widget[];
  /** Null for text that was read from pixels. */
  readonly source: Accessible | null;
}

/** Parents before their children. */
export function descendantsOf({ children }: Pick<Widget, "children">, into: Widget[] = []): Widget[] {
  for (const child of children) {
    into.push(child);
    descendantsOf(child, into);
  }
  return into;
}

/** The nearest first. */
export function ancestorsOf({ parent }: Widget): Widget[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** Its own text, or else all that is shown inside it, a line for each widget. */
export function textOf(widget: Widget): string {
  return widget.text || linesOf(widget).join("\n");
}

/** All the text in and below it. */
export function linesOf(widget: Widget): string[] {
  return [widget, ...descendantsOf(widget)].flatMap((part) =>
    part.text && (part === widget || !part.isInline) ? part.text : [],
  );
}

/** Text as it is compared: each run of white space is one space. */
export function normalize(text: string): string {
  return text
    .replace(/[\u200b\u200e\u200f\u2066-\u2069]/g, "")
    .replace(/\s+/g, " ")
    .trim();
}
