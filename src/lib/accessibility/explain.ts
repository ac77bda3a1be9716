// What to tell someone whose locator matches nothing, or too much.

import { escapeControls, nearest } from "../base/text";
import { describeWindow } from "../desktop/describe";
import { formatNode, formatOutline, toNodes } from "./outline";
import { type Container, describeSteps, runQuery, type Step } from "./query";
import type { Tree } from "./trees";
import { ancestorsOf, descendantsOf, type Widget } from "./widget";

const MOST_LISTED = 10;
const MOST_SUGGESTED = 5;
const MOST_LINES = 60;

/** Completes "LOCATOR ...". */
export function explainAmbiguity({ steps }: { steps: readonly Step[] }, matches: readonly Widget[]): string {
  const isWritten = !/^getBy/.test(steps[0]?.description ?? "");
  const advice = isWritten
    ? "name its window with -w, or pick one with '>> nth=0'"
    : "narrow it with exact: true or filter(), or pick one with nth()";
  const lines = matches.map((widget) => {
    const [container] = ancestorsOf(widget).filter(({ name }) => name);
    return (
      describeWidget(widget) +
      (container ? `  in ${container.role} ${escapeControls(JSON.stringify(container.name))}` : "")
    );
  });
  return [`matches ${matches.length} widgets; ${advice}:`, ...indented(lines, MOST_LISTED)].join("\n");
}

export function explainAbsence(steps: readonly Step[], tree: Tree): string {
  if (tree.children.length === 0) return tree.bare.length > 0 ? explainBare(tree) : "no widget is shown";
  const failed = steps.findIndex((_, index) => runQuery(steps.slice(0, index + 1), tree).length === 0);
  const before = failed > 0 ? runQuery(steps.slice(0, failed), tree) : null;
  const lines = [
    before
      ? `${describeSteps(steps.slice(0, failed))} matches ${before.length}, but nothing after that`
      : "nothing that is shown matches",
  ];
  const similar = suggest(steps[failed]?.sought, before ?? [tree]);
  if (similar.length > 0) lines.push("nearest:", ...indented(similar.map(describeWidget), MOST_SUGGESTED));
  lines.push("the tree:", ...indented(formatOutline(toNodes(before ?? tree.children), { brief: true }), MOST_LINES));
  return [...lines, ...(tree.bare.some(({ kind }) => kind === "window") ? [explainBare(tree)] : [])].join("\n");
}

export function explainBare({ bare }: Pick<Tree, "bare">): string {
  const windows = bare.map(describeWindow).join(", ");
  return `there is no widget tree for ${windows}; the text of a terminal, a game or the like can be read by OCR`;
}

export function describeWidget(widget: Widget): string {
  return toNodes([{ ...widget, children: [] }])
    .map((node) => formatNode(node, { brief: true, places: true }))
    .join("");
}

/** Those whose names are like the text, whatever their role; failing that, those of the role. */
function suggest(sought: Step["sought"], within: readonly Container[]): Widget[] {
  const { role, text = "" } = sought ?? {};
  const named = within.flatMap((container) => descendantsOf(container)).filter(({ name, text }) => name || text);
  const wanted = text.toLowerCase();
  const isAlike = (widget: Widget): boolean => {
    const name = (widget.name || widget.text).toLowerCase().slice(0, 200);
    return (
      name.includes(wanted) ||
      (name.length > 2 && wanted.includes(name)) ||
      (wanted.length > 2 && nearest(wanted, [name]) !== undefined)
    );
  };
  const alike = wanted ? named.filter(isAlike).sort((a, b) => Number(b.role === role) - Number(a.role === role)) : [];
  return alike.length > 0 ? alike : named.filter((widget) => widget.role === role);
}

function indented(lines: readonly string[], most: number): string[] {
  const shown = lines.length > most ? [...lines.slice(0, most), `and ${lines.length - most} more`] : lines;
  return shown.map((line) => `  ${line}`);
}
