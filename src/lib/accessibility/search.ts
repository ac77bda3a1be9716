import { WltkError } from "../base/errors";
import type { ReadOptions } from "./atspi/reader";
import type { LocatorContext } from "./context";
import { explainAbsence, explainAmbiguity, explainBare } from "./explain";
import { describeSteps, runQuery, type Step } from "./query";
import type { Scope, Tree } from "./trees";
import { Pending } from "./wait";
import { ancestorsOf, descendantsOf, type Widget } from "./widget";

/** What one look found. */
export interface Finding {
  readonly matches: readonly Widget[];
  /** Null if it looked at pixels. */
  readonly tree: Tree | null;
  /** Set if there may be matches that it could not see. */
  readonly doubt: Pending | undefined;
  /** What to say when nothing matches. */
  explain(): string;
  /** Looks again, at least at this match and its place. */
  refresh(widget: Widget): Promise<Finding>;
}

/** One match, and how it was found. */
export interface Match {
  readonly widget: Widget;
  readonly finding: Finding;
}

/** How much a look has to see: enough to tell the one match, that with all its contents, or every match. */
export type Depth = "one" | "contents" | "all";

/** A page that is fading out holds its widgets beside those of the next for about this long. */
const AMBIGUITY_MILLISECONDS = 1000;
const RESAMPLE_MILLISECONDS = 50;

/** What a locator means: steps to take within a scope. */
export class Search {
  constructor(
    readonly context: LocatorContext,
    readonly scope: Scope,
    readonly steps: readonly Step[],
    readonly readsIds = steps.some(({ needs }) => needs?.ids),
  ) {}

  toString(): string {
    return describeSteps(this.steps) || "the widgets";
  }

  /** Whether it ends in pixels, which no further step can look inside. */
  get readsPixels(): boolean {
    return this.steps.some(({ pixels }) => pixels);
  }

  with(...steps: Step[]): Search {
    return new Search(this.context, this.scope, [...this.steps, ...steps]);
  }

  /** For showing what is found. */
  withIds(): Search {
    return new Search(this.context, this.scope, this.steps, true);
  }

  async look(depth: Depth): Promise<Finding> {
    if (this.readsPixels) return await (await import("./ocr/search")).lookAtPixels(this);
    const options = { ids: this.readsIds };
    if (depth === "all" || this.steps.some(({ needs }) => needs?.allRows)) return await this.#read(options);

    // Reading every row of a long list can take seconds, so its first rows stand for the rest if they are not involved.
    const { trees, desktop } = this.context;
    let seen = trees.changes;
    const sample = await this.#read({ ...options, sample: true });
    if (isEnough(sample, depth)) return sample;
    const abandon = new AbortController();
    const whole = this.#read({ ...options, signal: abandon.signal });
    try {
      // What is awaited may appear beside the list meanwhile.
      while (!(await Promise.race([whole, desktop.sleep(RESAMPLE_MILLISECONDS)]))) {
        if (seen === trees.changes || sample.matches.length > 0) continue;
        seen = trees.changes;
        const again = await this.#read({ ...options, sample: true });
        if (isEnough(again, depth)) return again;
      }
      return await whole;
    } finally {
      abandon.abort();
    }
  }

  /** A probe for the only match. It throws once there have been several for a while, or if the window has closed. */
  only(depth: Depth = "one"): () => Promise<Match | Pending> {
    const choose = this.#strictly();
    return async () => {
      const finding = await this.look(depth);
      const widget = choose(finding);
      if (widget) return widget instanceof Pending ? widget : { widget, finding };
      await this.assertScopeOpen();
      return new Pending(() => finding.explain());
    };
  }

  /** A probe for the only match with all that it holds. Without steps, it is for all that is in scope. */
  contents(): () => Promise<readonly Widget[] | Pending> {
    const find = this.only("contents");
    return async () => {
      if (this.steps.length > 0)
        return await find().then((match) => (match instanceof Pending ? match : [match.widget]));
      const { matches, doubt, explain } = await this.look("all");
      await this.assertScopeOpen();
      return doubt ?? (matches.length > 0 ? matches : new Pending(explain));
    };
  }

  /** Picks the match from each of a run of findings, or null if there is none. */
  #strictly(): (finding: Finding) => Widget | Pending | null {
    let since: number | undefined;
    return ({ matches }) => {
      since = matches.length > 1 ? (since ?? performance.now()) : undefined;
      if (since === undefined) return matches[0] ?? null;
      if (performance.now() - since < AMBIGUITY_MILLISECONDS)
        return new Pending(() => `it ${explainAmbiguity(this, matches)}`);
      throw new WltkError("ambiguous-widget", `${this} ${explainAmbiguity(this, matches)}`);
    };
  }

  async assertScopeOpen(): Promise<void> {
    if (this.scope === null || (await this.context.desktop.part("windows")).list().some(({ id }) => id === this.scope))
      return;
    await this.context.assertNoCrash(this.scope);
    throw new WltkError("closed", `the window or popup in which to look for ${this} has closed`);
  }

  async #read(options: ReadOptions): Promise<Finding> {
    return this.#toFinding(await this.context.trees.read(this.scope, options), { ids: options.ids ?? false });
  }

  #toFinding(tree: Tree, options: ReadOptions): Finding {
    const isBlind =
      tree.isBehind ||
      (tree.bare.some(({ kind }) => kind === "window" || this.scope !== null) && tree.readings.length === 0);
    return {
      tree,
      matches: this.steps.length > 0 ? runQuery(this.steps, tree) : tree.children,
      doubt: isBlind ? new Pending(() => explainBare(tree)) : undefined,
      explain: () => explainAbsence(this.steps, tree),
      refresh: async (widget) => this.#toFinding(await this.context.trees.refresh(tree, widget, options), options),
    };
  }
}

/** Whether the rows that were left out cannot matter. */
function isEnough({ tree, matches }: Finding, depth: Depth): boolean {
  const isPartial = ({ source }: Widget): boolean => source?.isPartial ?? false;
  if (!tree || !descendantsOf(tree).some(isPartial)) return true;
  const involved = (widget: Widget): Widget[] => [
    ...ancestorsOf(widget),
    ...(depth === "contents" ? [widget, ...descendantsOf(widget)] : []),
  ];
  return matches.length > 0 && !matches.flatMap(involved).some(isPartial);
}

/** The same match as it is now, or undefined if it has gone or is no longer the only one. */
export async function refreshed({ widget, finding }: Match): Promise<Match | undefined> {
  const again = await finding.refresh(widget);
  const [same, other] = again.matches;
  return same?.key === widget.key && !other ? { widget: same, finding: again } : undefined;
}
