import { UsageError } from "../base/errors";
import type { Point, Rect } from "../base/geometry";
import { didYouMean } from "../base/text";
import type { Action } from "../desktop/actions";
import { cropScreen } from "../desktop/screenshot";
import type { Image } from "../image/image";
import * as actions from "./actions";
import { waitForCount, waitUntilHidden, waitUntilShown } from "./conditions";
import { boundsInWindow, formatOutline, type TreeNode, toNodes } from "./outline";
import {
  byFilter,
  byId,
  byIndex,
  byLabel,
  byRole,
  byText,
  type ExactOption,
  isIn,
  literal,
  ROLE_STATES,
  type RoleOptions,
  type TextMatch,
  type TextOptions,
} from "./query";
import { reach } from "./reach";
import type { Role } from "./roles";
import type { Depth, Search } from "./search";
import { Wait } from "./wait";
import { textOf, type Widget, type WidgetState } from "./widget";

/** The key of what a finder looks for. */
export const searchOf = Symbol("search");

/** For anything that waits. */
export interface TimeoutOption {
  /** In milliseconds; the session's by default. */
  timeout?: number;
}

/** How to click a widget. */
export interface WidgetClickOptions extends actions.Click, TimeoutOption {}

/** Where to point at a widget. */
export interface PointOptions extends TimeoutOption {
  /** From the widget's top left corner; its middle by default. */
  position?: Point;
}

/** Which of a locator's widgets to keep. */
export interface FilterOptions {
  /** Those that show this text somewhere inside. */
  hasText?: TextMatch;
  hasNotText?: TextMatch;
  /** Those inside which this locator finds something. */
  has?: Locator;
  hasNot?: Locator;
}

/** What widgets can be looked for in: a session, a window, a popup or another widget. Only what is shown is found. */
export abstract class Finder {
  abstract get [searchOf](): Search;

  /** The widgets of an ARIA role, such as `button`, and mostly with a name. */
  getByRole(role: Role, options: RoleOptions = {}): Locator {
    return this.#below("getByRole", options, ["name", "exact", ...ROLE_STATES], byRole(role, options));
  }

  /** The widgets that show a text. With `ocr`, the words in the pixels. */
  getByText(text: TextMatch, options: TextOptions = {}): Locator {
    return this.#below("getByText", options, ["exact", "ocr"], byText(text, options));
  }

  /** The fields and other controls that have a label. */
  getByLabel(label: TextMatch, options: ExactOption = {}): Locator {
    return this.#below("getByLabel", options, ["exact"], byLabel(label, options));
  }

  /** The widgets with an accessible id: such as an element's `id` or ATK's `accessible-id`. */
  getByTestId(id: TextMatch): Locator {
    return this.#below("getByTestId", {}, [], byId(id));
  }

  /** Its widgets as data, with their places. */
  tree(options: TimeoutOption = {}): Promise<TreeNode[]> {
    const search = this[searchOf];
    return search.context.step(`read the tree of ${this}`, async () =>
      toNodes(
        await new Wait(search.context, `${search} to be shown`, options.timeout).until(search.withIds().contents()),
      ),
    );
  }

  /** Its widgets as lines of text, to print or to paste into `toMatchTreeSnapshot`. */
  async outline(options: TimeoutOption = {}): Promise<string> {
    return formatOutline(await this.tree(options)).join("\n");
  }

  #below(method: string, options: object, known: readonly string[], step: Search["steps"][number]): Locator {
    const search = this[searchOf];
    // A name in place of the options would otherwise match every widget of the role.
    if (typeof options !== "object" || options instanceof RegExp)
      throw new UsageError(`${method} takes options such as { ${known[0]}: ... }, not ${literal(options)}`);
    checkOptions(method, options, known);
    if (search.readsPixels) throw new UsageError(`${method} cannot look inside text that is read from pixels`);
    return new Locator(search.with(step));
  }
}

/**
 * A way to find a widget, which looks again each time that it is used. It must match just one, except in `count`,
 * `all` and `filter`. An action first waits until that is shown, enabled, in view, at rest and not covered.
 */
export class Locator extends Finder {
  readonly #search: Search;

  /** @internal Use `getByRole` and its kin. */
  constructor(search: Search) {
    super();
    this.#search = search;
  }

  get [searchOf](): Search {
    return this.#search;
  }

  /** Those of its widgets that pass every test. */
  filter(options: FilterOptions): Locator {
    checkOptions("filter", options, ["hasText", "hasNotText", "has", "hasNot"]);
    const [has, hasNot] = [options.has, options.hasNot].map(
      (inner) => inner && checkLocator(inner, "filter")[searchOf],
    );
    if (has?.readsPixels || hasNot?.readsPixels) throw new UsageError("filter cannot read pixels");
    return new Locator(this.#search.with(byFilter({ ...options, has: has?.steps, hasNot: hasNot?.steps })));
  }

  /** One of its widgets, in the tree's order. It counts from 0, and from the end if negative. */
  nth(index: number): Locator {
    return new Locator(this.#search.with(byIndex(index)));
  }

  first(): Locator {
    return this.nth(0);
  }

  last(): Locator {
    return this.nth(-1);
  }

  /** How many widgets match now. To wait for a number, use `toHaveCount`. */
  count({ timeout }: TimeoutOption = {}): Promise<number> {
    return this.#search.context.step(
      `count ${this}`,
      async () => (await waitForCount(this.#search, "be counted", () => true, timeout)).length,
    );
  }

  /** A locator for each widget that matches now. */
  async all(options?: TimeoutOption): Promise<Locator[]> {
    return Array.from({ length: await this.count(options) }, (_, index) => this.nth(index));
  }

  /** Resolves once it is shown, or once nothing matches. */
  async waitFor({ state = "visible", timeout }: TimeoutOption & { state?: "visible" | "hidden" } = {}): Promise<void> {
    if (state !== "visible" && state !== "hidden")
      throw new UsageError(`waitFor takes the state "visible" or "hidden", not ${literal(state)}`);
    const wait = state === "visible" ? waitUntilShown : waitUntilHidden;
    await this.#search.context.step<unknown>(`wait for ${this} to be ${state}`, () => wait(this.#search, timeout));
  }

  async click(options: WidgetClickOptions = {}): Promise<void> {
    checkOptions("click", options, ["button", "count", "position", "modifiers", "timeout"]);
    await this.#act("click", options, (search, wait) => actions.click(search, wait, options));
  }

  dblclick(options: Omit<WidgetClickOptions, "count"> = {}): Promise<void> {
    return this.click({ ...options, count: 2 });
  }

  /** Moves the pointer over it, even if it is disabled. */
  hover(options: PointOptions = {}): Promise<void> {
    return this.#act("hover over", options, (search, wait) => actions.hover(search, wait, options.position));
  }

  /** Touches it with a finger. */
  tap(options: PointOptions = {}): Promise<void> {
    return this.#act("tap", options, (search, wait) => actions.tap(search, wait, options.position));
  }

  /** Presses the left button on it, and releases that on another widget. */
  dragTo(
    target: Locator,
    options: TimeoutOption & { sourcePosition?: Point; targetPosition?: Point } = {},
  ): Promise<void> {
    const positions = { from: options.sourcePosition, to: options.targetPosition };
    return this.#act(
      "drag",
      options,
      (search, wait) => actions.drag(search, checkLocator(target, "dragTo")[searchOf], wait, positions),
      ` to ${target}`,
    );
  }

  /** Types over what a field holds, and waits until it holds the text. For a field that alters its input, use `type`. */
  fill(text: string, options: TimeoutOption = {}): Promise<void> {
    return this.#act(
      "fill",
      options,
      (search, wait) => actions.fill(search, wait, checkString(text, "fill")),
      ` with ${literal(text)}`,
    );
  }

  /** Gives it the keyboard, and types. */
  type(text: string, options: TimeoutOption = {}): Promise<void> {
    return this.#keys(`type ${literal(text)} in`, options, () => [{ verb: "type", text: checkString(text, "type") }]);
  }

  /** Gives it the keyboard, and presses keys together, such as `ctrl+a` or `Enter`. */
  press(combo: string, options: TimeoutOption = {}): Promise<void> {
    return this.#keys(`press ${combo} in`, options, () => [{ verb: "key", combo: checkString(combo, "press") }]);
  }

  /** Gives it the keyboard. */
  focus(options: TimeoutOption = {}): Promise<void> {
    return this.#keys("focus", options, () => []);
  }

  /** Clicks it unless it is checked, and waits until it is. */
  check(options: TimeoutOption = {}): Promise<void> {
    return this.#act("check", options, (search, wait) => actions.setChecked(search, wait, true));
  }

  uncheck(options: TimeoutOption = {}): Promise<void> {
    return this.#act("uncheck", options, (search, wait) => actions.setChecked(search, wait, false));
  }

  /** Picks the option of a combo box or a list that has this whole name. */
  selectOption(option: TextMatch, options: TimeoutOption = {}): Promise<void> {
    return this.#act(`select ${literal(option)} in`, options, (search, wait) =>
      actions.selectOption(search, wait, option),
    );
  }

  async scrollIntoView(options: TimeoutOption = {}): Promise<void> {
    await this.#act("scroll to", options, reach);
  }

  /** A picture of it, as far as it fits in view. */
  screenshot(options: TimeoutOption & { path?: string } = {}): Promise<Image> {
    return this.#act("take a picture of", options, async (search, wait) => {
      const image = await cropScreen(search.context.desktop, (await reach(search, wait)).area);
      if (options.path !== undefined) await image.save(options.path);
      return image;
    });
  }

  /** What it shows. For a container, that is a line for each widget inside. */
  async text(options: TimeoutOption = {}): Promise<string> {
    return textOf(await this.#read("text", options, "contents"));
  }

  /** What a field holds, a combo box has chosen, or a slider stands at. Null for other widgets. */
  async value(options: TimeoutOption = {}): Promise<string | null> {
    return (await this.#read("value", options)).value;
  }

  async states(options: TimeoutOption = {}): Promise<WidgetState[]> {
    return [...(await this.#read("states", options)).states];
  }

  /** Its place from its window's corner, as `window.click` counts. Null if the toolkit does not say. */
  async bounds(options: TimeoutOption = {}): Promise<Rect | null> {
    return boundsInWindow(await this.#read("bounds", options));
  }

  /** Whether any widget matches now. To wait for one, use `toBeVisible`. */
  async isVisible(options?: TimeoutOption): Promise<boolean> {
    return (await this.count(options)) > 0;
  }

  async isEnabled(options?: TimeoutOption): Promise<boolean> {
    return !(await this.states(options)).includes("disabled");
  }

  async isChecked(options: TimeoutOption = {}): Promise<boolean> {
    return isIn(await this.#read("states", options), "checked");
  }

  override toString(): string {
    return String(this.#search);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return String(this);
  }

  #act<T>(
    verb: string,
    { timeout }: TimeoutOption,
    work: (search: Search, wait: Wait) => Promise<T>,
    ending = "",
  ): Promise<T> {
    const { context } = this.#search;
    const title = `${verb} ${this}${ending}`;
    return context.step(title, async () => work(this.#search, new Wait(context, `to ${title}`, timeout)));
  }

  #keys(verb: string, options: TimeoutOption, keys: () => Action[]): Promise<void> {
    return this.#act(verb, options, (search, wait) => actions.sendKeys(search, wait, keys()));
  }

  async #read(what: string, options: TimeoutOption, depth?: Depth): Promise<Widget> {
    return (await this.#act(`read the ${what} of`, options, (search, wait) => wait.until(search.only(depth)))).widget;
  }
}

function checkLocator(value: unknown, method: string): Locator {
  if (value instanceof Locator) return value;
  throw new UsageError(`${method} takes a locator, not ${literal(value)}`);
}

function checkString(value: unknown, method: string): string {
  if (typeof value === "string") return value;
  throw new UsageError(`${method} takes a string, not ${literal(value)}`);
}

/** Test runners check no types, and a misspelt option would change what is found. */
function checkOptions(method: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(
      `${method} has no option ${unknown}${didYouMean(unknown, known) || `; it has ${known.join(", ")}`}`,
    );
}
