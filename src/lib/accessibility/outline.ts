// A tree as people read it: plain data without the boxes that only arrange things, and that data as lines of text.

import { contains, ORIGIN, type Point, type Rect, relativeTo } from "../base/geometry";
import { formatRect } from "../base/notation";
import { escapeControls } from "../base/text";
import type { Role } from "./roles";
import { normalize, type Widget, type WidgetState } from "./widget";

/** A widget and what it holds. Its place is in logical pixels from its window's corner, and null where the toolkit does not say. */
export interface TreeNode {
  role: Role;
  name: string;
  /** What it shows, or what a field holds. */
  text: string;
  /** Null unless it is a field, a combo box or a range. */
  value: string | null;
  /** Its accessible id, or "". */
  id: string;
  states: WidgetState[];
  x: number | null;
  y: number | null;
  width: number | null;
  height: number | null;
  children: TreeNode[];
}

const LONGEST_TEXT = 100;

/** The widgets themselves are kept, whatever they are. */
export function toNodes(widgets: readonly Widget[]): TreeNode[] {
  return widgets.map((widget) => {
    const { role, name, text, value, id, states, children } = widget;
    const { x = null, y = null, width = null, height = null } = boundsInWindow(widget) ?? {};
    return {
      role,
      name,
      text,
      value,
      id,
      states: [...states],
      x,
      y,
      width,
      height,
      children: toNodes(children.flatMap(telling)),
    };
  });
}

/** Only the widgets at a point of the desktop, and those that hold them. `surface` is the id of what is on top there, if known. */
export function narrowTo(widgets: readonly Widget[], point: Point, surface: number | undefined): Widget[] {
  return widgets.flatMap((widget) => {
    const children = narrowTo(widget.children, point, surface);
    const isThere = widget.bounds && contains(widget.bounds, point) && !widget.states.includes("offscreen");
    return children.length > 0 || (isThere && (surface ?? widget.surface?.id) === widget.surface?.id)
      ? { ...widget, children }
      : [];
  });
}

export function boundsInWindow({ bounds, window }: Widget): Rect | null {
  return bounds && relativeTo(bounds, window?.geometry ?? ORIGIN);
}

/** A widget, or in its place its children if it tells a reader nothing. */
function telling(widget: Widget): Widget[] {
  const { role, name, text, id } = widget;
  const isMute =
    role === "generic" ||
    role === "separator" ||
    role === "scrollbar" ||
    ((role === "text" || role === "img") && !name && !text);
  return isMute && !(id && role === "generic") ? widget.children.flatMap(telling) : [widget];
}

export interface OutlineOptions {
  /** End each line with the widget's place. */
  places?: boolean;
  /** Cut long texts short. */
  brief?: boolean;
}

/** A line for each widget, indented by its depth. */
export function formatOutline(nodes: readonly TreeNode[], options: OutlineOptions = {}, indent = ""): string[] {
  return nodes.flatMap((node) => [
    indent + formatNode(node, options),
    ...formatOutline(node.children, options, `${indent}  `),
  ]);
}

/** Such as `textbox "Name" [focused]: "Zoë"`. */
export function formatNode(node: TreeNode, { places, brief }: OutlineOptions = {}): string {
  const { role, name, id, states, x } = node;
  const quote = (text: string): string =>
    escapeControls(
      JSON.stringify(brief && text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()}…` : text),
    );
  const head = [
    role,
    name && quote(name),
    id && `#${escapeControls(id).replace(/\s/g, "_")}`,
    states.length > 0 && `[${states.join(", ")}]`,
  ];
  const content = contentOf(node);
  return (
    head.filter(Boolean).join(" ") +
    (content && `: ${quote(content)}`) +
    (places && x !== null ? `  at ${formatRect(node as Rect)}` : "")
  );
}

/** What it holds beyond its name. */
export function contentOf({ name, text, value }: TreeNode): string {
  return value ?? (normalize(text) === name ? "" : normalize(text));
}
