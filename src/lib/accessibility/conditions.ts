// Waits for a widget to be in some state. Assertions and `wltk wait` are made of these.

import { describeWidget } from "./explain";
import type { Depth, Search } from "./search";
import { Pending, Wait } from "./wait";
import type { Widget } from "./widget";

/** Something that is true or not of one widget. */
export interface Condition {
  /** Completes "waiting for LOCATOR to ...". */
  readonly wanted: string;
  readonly depth?: Depth;
  /** Undefined if it holds, and otherwise what is the case. */
  complaint(widget: Widget): string | undefined;
}

/** The widget has to be there, whatever the condition. */
export async function waitForWidget(search: Search, condition: Condition, timeout?: number): Promise<Widget> {
  const find = search.only(condition.depth);
  return await new Wait(search.context, `${search} to ${condition.wanted}`, timeout).until(async () => {
    const match = await find();
    if (match instanceof Pending) return match;
    const complaint = condition.complaint(match.widget);
    return complaint === undefined ? match.widget : new Pending(complaint);
  });
}

/** A window that tells nothing of its widgets is not taken to have none. */
export async function waitForCount(
  search: Search,
  wanted: string,
  isRight: (count: number) => boolean,
  timeout?: number,
): Promise<readonly Widget[]> {
  return await new Wait(search.context, `${search} to ${wanted}`, timeout).until(async () => {
    const finding = await search.look("all");
    const { matches, doubt } = finding;
    if (doubt) return doubt;
    if (matches.length === 0) await search.context.assertNoCrash(search.scope);
    if (isRight(matches.length)) return matches;
    if (matches.length === 0) await search.assertScopeOpen();
    const listed = (): string[] => matches.slice(0, 10).map((widget) => `\n  ${describeWidget(widget)}`);
    return new Pending(() =>
      matches.length === 0 ? finding.explain() : `it matches ${matches.length}:${listed().join("")}`,
    );
  });
}

export function waitUntilShown(search: Search, timeout?: number): Promise<Widget> {
  return waitForWidget(search, { wanted: "be shown", complaint: () => undefined }, timeout);
}

export async function waitUntilHidden(search: Search, timeout?: number): Promise<void> {
  await waitForCount(search, "be hidden", (count) => count === 0, timeout);
}
