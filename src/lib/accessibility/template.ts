// An outline that a test expects. It names only what matters: what it leaves out may be there or not.

import { UsageError } from "../base/errors";
import { didYouMean } from "../base/text";
import type { TreeNode } from "./outline";
import { compileText } from "./query";
import { checkRole } from "./roles";
import { parseText } from "./selector";
import { WIDGET_STATES, type WidgetState } from "./widget";

/** One line of a template, and those indented below it. */
export interface Pattern {
  readonly line: string;
  readonly children: Pattern[];
  matches(node: TreeNode): boolean;
}

const TEXT = String.raw`"(?:[^"\\]|\\.)*"|/(?:[^/\\]|\\.)+/[imsuv]*`;
const LINE = new RegExp(
  String.raw`^(?:- +)?(\w+)(?: +(${TEXT}))?(?: +#(\S+?))?(?: +\[([^\]]*)\])?(?::(?: +(${TEXT}))?)?$`,
);

export function parseTemplate(template: string): Pattern[] {
  const top: Pattern[] = [];
  const open = [{ indent: -1, children: top }];
  for (const line of template.split("\n").filter((one) => one.trim() !== "")) {
    const indent = line.length - line.trimStart().length;
    while (indent <= (open.at(-1)?.indent ?? -1)) open.pop();
    const pattern = parseLine(line.trim());
    open.at(-1)?.children.push(pattern);
    open.push({ indent, children: pattern.children });
  }
  if (top.length === 0) throw new UsageError("an empty outline would match any tree");
  return top;
}

/**
 * The first pattern that has no widget, or undefined if all have. They must come in order, and each one's children
 * somewhere inside it.
 */
export function firstMissing(patterns: readonly Pattern[], nodes: readonly TreeNode[]): Pattern | undefined {
  let rest = flatten(nodes);
  for (const pattern of patterns) {
    const alike = rest.filter((node) => pattern.matches(node));
    const node = alike.find(({ children }) => !firstMissing(pattern.children, children));
    if (!node) return (alike[0] && firstMissing(pattern.children, alike[0].children)) ?? pattern;
    rest = rest.slice(rest.indexOf(node) + flatten([node]).length);
  }
  return undefined;
}

function flatten(nodes: readonly TreeNode[]): TreeNode[] {
  return nodes.flatMap((node) => [node, ...flatten(node.children)]);
}

function parseLine(line: string): Pattern {
  const [, word, name, id, list = "", content] = LINE.exec(line) ?? [];
  if (word === undefined)
    throw new UsageError(`${line} is not a line of an outline, such as: textbox "Name" [focused]: "Zoë"`);
  const role = checkRole(word);
  const states = list
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(checkState);
  const [hasName, hasContent] = [compile(name), compile(content)];
  const matches = (node: TreeNode): boolean =>
    node.role === role &&
    hasName(node.name) &&
    hasContent(node.value ?? node.text) &&
    (id === undefined || node.id.replace(/\s/g, "_") === id) &&
    states.every((state) => node.states.includes(state));
  return { line, children: [], matches };
}

function compile(text: string | undefined): (text: string) => boolean {
  if (text === undefined) return () => true;
  try {
    return compileText(parseText(text) ?? JSON.parse(text), { exact: true });
  } catch (error) {
    throw error instanceof SyntaxError ? new UsageError(`${text} is not a quoted text as in JSON`) : error;
  }
}

function checkState(state: string): WidgetState {
  if ((WIDGET_STATES as readonly string[]).includes(state)) return state as WidgetState;
  throw new UsageError(
    `there is no state "${state}"${didYouMean(state, WIDGET_STATES) || `; there are ${WIDGET_STATES.join(", ")}`}`,
  );
}
