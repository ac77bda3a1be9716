// toMatchTreeSnapshot: a widget tree against an outline in the test, or against one in a file.

import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { Finder, searchOf, type TimeoutOption } from "../accessibility/locator";
import { formatOutline, type TreeNode, toNodes } from "../accessibility/outline";
import type { Search } from "../accessibility/search";
import { firstMissing, parseTemplate } from "../accessibility/template";
import { Pending, Wait } from "../accessibility/wait";
import { UsageError, WltkError } from "../base/errors";
import { DEFAULT_QUIET } from "../desktop/idle";
import { writeCreatingFolder } from "./report/artifacts";
import { addMatchers, runsInCi, tell, testFile, UPDATE_COMMAND, updatesSnapshots } from "./runner";

/** A baseline of a widget tree. */
export interface TreeSnapshotOptions extends TimeoutOption {
  /** It is kept in `__snapshots__/NAME.txt` beside the test file. */
  name: string;
}

declare module "./runner" {
  interface OwnMatchers {
    /** Waits until the tree of a locator, window, popup or session has the widgets of this outline, in its order. */
    toMatchTreeSnapshot(outline: string, options?: TimeoutOption): Promise<void>;
    /** Waits until the whole tree is as in a file. A missing file is written, except in CI. */
    toMatchTreeSnapshot(options: TreeSnapshotOptions): Promise<void>;
  }
}

/** Undefined if the tree is as it should be, and otherwise what is wrong. */
type Complaint = (nodes: TreeNode[]) => string | undefined;

addMatchers({
  async toMatchTreeSnapshot({ subject, negated }, expected: string | TreeSnapshotOptions, options: TimeoutOption = {}) {
    if (!(subject instanceof Finder))
      throw new UsageError("toMatchTreeSnapshot takes a locator, a window, a popup or a session; is an await missing?");
    if (negated) throw new UsageError("toMatchTreeSnapshot cannot be negated; use toBeHidden");
    if (typeof expected !== "string" && !expected?.name)
      throw new UsageError("toMatchTreeSnapshot takes an outline, or { name } for one in a file");
    const search = subject[searchOf];
    await search.context.step<unknown>(`compare the tree of ${subject}`, () =>
      typeof expected === "string"
        ? waitForTree(search, "match its outline", lacking(expected), options)
        : matchFile(search, expected),
    );
  },
});

function lacking(outline: string): Complaint {
  const patterns = parseTemplate(outline);
  return (nodes) => {
    const missing = firstMissing(patterns, nodes);
    return (
      missing &&
      [`nothing matches ${missing.line} in its place; the tree:`, ...formatOutline(nodes, {}, "  ")].join("\n")
    );
  };
}

async function matchFile(search: Search, options: TreeSnapshotOptions): Promise<void> {
  const path = resolve(
    dirname(testFile()),
    "__snapshots__",
    extname(options.name) === ".txt" ? options.name : `${options.name}.txt`,
  );
  // An editor or a checkout may have changed how its lines end.
  const baseline = existsSync(path)
    ? readFileSync(path, "utf8")
        .replace(/^\ufeff/, "")
        .trimEnd()
        .split(/[ \t]*\r?\n/)
    : null;
  if (baseline && !updatesSnapshots()) {
    return void (await waitForTree(
      search,
      `match ${path}`,
      (nodes) => difference(baseline, lastingLines(nodes)),
      options,
    ));
  }
  if (runsInCi() && !updatesSnapshots())
    throw new WltkError("no-baseline", `there is no baseline ${path}, and none is written in CI`);
  const lines = lastingLines(await waitForTree(search, "stop changing", unsteady(), options));
  if (baseline && !difference(baseline, lines)) return;
  await writeCreatingFolder(path, Buffer.from(`${lines.join("\n")}\n`));
  tell(`${baseline ? "rewrote the" : "wrote a new"} baseline ${path}`);
}

function waitForTree(
  search: Search,
  wanted: string,
  complaint: Complaint,
  { timeout }: TimeoutOption,
): Promise<TreeNode[]> {
  const read = search.withIds().contents();
  return new Wait(search.context, `${search} to ${wanted}`, timeout).until(async () => {
    const widgets = await read();
    if (widgets instanceof Pending) return widgets;
    const nodes = toNodes(widgets);
    const problem = complaint(nodes);
    return problem === undefined ? nodes : new Pending(problem);
  });
}

/** A baseline must not catch a program half way. */
function unsteady(): Complaint {
  let [last, since] = ["", 0];
  return (nodes) => {
    const text = lastingLines(nodes).join("\n");
    if (text !== last) [last, since] = [text, performance.now()];
    return performance.now() - since >= DEFAULT_QUIET ? undefined : "it keeps changing";
  };
}

/** Without what depends on fonts, or on whether a key has been pressed yet. */
function lastingLines(nodes: readonly TreeNode[]): string[] {
  const strip = (node: TreeNode): TreeNode => ({
    ...node,
    states: node.states.filter((state) => state !== "focused" && state !== "offscreen"),
    children: node.children.map(strip),
  });
  return formatOutline(nodes.map(strip));
}

/** The lines between the first and the last that differ. */
function difference(expected: readonly string[], actual: readonly string[]): string | undefined {
  let [start, tail] = [0, 0];
  const shorter = Math.min(expected.length, actual.length);
  while (start < shorter && expected[start] === actual[start]) start++;
  if (start === expected.length && start === actual.length) return undefined;
  while (tail < shorter - start && expected.at(-1 - tail) === actual.at(-1 - tail)) tail++;
  const part = (lines: readonly string[], sign: string): string[] =>
    lines.slice(start, lines.length - tail).map((line) => `${sign} ${line}`);
  return [
    `it differs from line ${start + 1}; if that is right, run ${UPDATE_COMMAND}`,
    ...part(expected, "-"),
    ...part(actual, "+"),
  ].join("\n");
}
