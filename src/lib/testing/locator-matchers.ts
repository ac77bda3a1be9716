// Assertions on locators. Each looks again and again, until it holds or the time runs out.

import { checkable, hasFocus } from "../accessibility/actions";
import { waitForCount, waitForWidget, waitUntilHidden, waitUntilShown } from "../accessibility/conditions";
import { Locator, searchOf, type TimeoutOption } from "../accessibility/locator";
import { isIn, literal, type TextMatch } from "../accessibility/query";
import type { Depth, Search } from "../accessibility/search";
import { normalize, textOf, type Widget } from "../accessibility/widget";
import { UsageError } from "../base/errors";
import { type Assertion, addMatchers, warnOfUnknownOptions } from "./runner";

/** How to compare a widget's text. */
export interface TextAssertionOptions extends TimeoutOption {
  ignoreCase?: boolean;
}

declare module "./runner" {
  interface OwnMatchers {
    /** Waits until a locator's widget is shown. One that is scrolled out of view counts. */
    toBeVisible(options?: TimeoutOption): Promise<void>;
    /** Waits until a locator matches nothing that is shown. */
    toBeHidden(options?: TimeoutOption): Promise<void>;
    /** Waits until a widget's whole text is this string, or has a match of this regex. */
    toHaveText(text: TextMatch, options?: TextAssertionOptions): Promise<void>;
    /** Waits until a widget's text has this in it. */
    toContainText(text: TextMatch, options?: TextAssertionOptions): Promise<void>;
    /** Waits until a field holds just this, a combo box has chosen it, or a range stands at it. */
    toHaveValue(value: TextMatch | number, options?: TimeoutOption): Promise<void>;
    /** Waits until a check box, radio button or toggle is on. */
    toBeChecked(options?: TimeoutOption): Promise<void>;
    /** Waits until a widget takes input. */
    toBeEnabled(options?: TimeoutOption): Promise<void>;
    /** Waits until a widget is greyed out. */
    toBeDisabled(options?: TimeoutOption): Promise<void>;
    /** Waits until a widget has the keyboard. */
    toBeFocused(options?: TimeoutOption): Promise<void>;
    /** Waits until a locator matches this many widgets. */
    toHaveCount(count: number, options?: TimeoutOption): Promise<void>;
  }
}

/** What an assertion asks of one widget. */
interface Check {
  /** Completes "to ...". */
  readonly wanted: string;
  readonly depth?: Depth;
  holds(widget: Widget): boolean;
  /** Completes "it ...". */
  actual(widget: Widget): string;
}

addMatchers({
  toBeVisible: (assertion, options?: TimeoutOption) => assertShown(assertion, !assertion.negated, options),
  toBeHidden: (assertion, options?: TimeoutOption) => assertShown(assertion, assertion.negated, options),
  toHaveText: (assertion, text: TextMatch, options?: TextAssertionOptions) =>
    assertText(assertion, text, true, options),
  toContainText: (assertion, text: TextMatch, options?: TextAssertionOptions) =>
    assertText(assertion, text, false, options),
  toBeEnabled: (assertion, options?: TimeoutOption) =>
    assertState(assertion, "enabled", (widget) => !isIn(widget, "disabled"), options),
  toBeDisabled: (assertion, options?: TimeoutOption) =>
    assertState(assertion, "disabled", (widget) => isIn(widget, "disabled"), options),
  toBeChecked: (assertion, options?: TimeoutOption) =>
    assertState(assertion, "checked", (widget) => isIn(checkable(widget, "tell the state of"), "checked"), options),

  async toBeFocused(assertion, options?: TimeoutOption) {
    // Until there is a keyboard, some toolkits give no widget the focus.
    await searchIn(assertion).context.devices.keyboard();
    await assertState(assertion, "focused", hasFocus, options);
  },

  async toHaveValue(assertion, value: TextMatch | number, options?: TimeoutOption) {
    if (typeof value !== "number") checkText(value);
    const holds = (widget: Widget): boolean => {
      if (widget.value === null) throw new UsageError(`a ${widget.role} has no value; try toHaveText`);
      if (typeof value === "number") return widget.value.trim() !== "" && Number(widget.value) === value;
      return typeof value === "string" ? widget.value === value : widget.value.search(value) >= 0;
    };
    await assertWidget(
      assertion,
      { wanted: `have the value ${literal(value)}`, holds, actual: (widget) => `has ${literal(widget.value)}` },
      options,
    );
  },

  async toHaveCount(assertion, count: number, options: TimeoutOption = {}) {
    if (!Number.isInteger(count) || count < 0) throw new UsageError(`a count is a whole number, not ${literal(count)}`);
    const wanted = `match ${assertion.negated ? "other than " : ""}${count}`;
    await step(assertion, wanted, options, (search) =>
      waitForCount(search, wanted, (actual) => (actual === count) !== assertion.negated, options.timeout),
    );
  },
});

function assertShown(assertion: Assertion, isShown: boolean, options: TimeoutOption = {}): Promise<void> {
  return step(assertion, isShown ? "be shown" : "be hidden", options, (search) =>
    (isShown ? waitUntilShown : waitUntilHidden)(search, options.timeout),
  );
}

function assertText(
  assertion: Assertion,
  text: TextMatch,
  isWhole: boolean,
  { ignoreCase, ...options }: TextAssertionOptions = {},
): Promise<void> {
  const fold = (one: string): string => (ignoreCase ? normalize(one).toLowerCase() : normalize(one));
  const wanted =
    typeof checkText(text) === "string" || !ignoreCase
      ? text
      : new RegExp(text, `${(text as RegExp).flags.replace("i", "")}i`);
  const holds = (widget: Widget): boolean => {
    const actual = textOf(widget);
    if (typeof wanted !== "string") return normalize(actual).search(wanted) >= 0 || actual.search(wanted) >= 0;
    return isWhole ? fold(actual) === fold(wanted) : fold(actual).includes(fold(wanted));
  };
  const actual = (widget: Widget): string => `shows ${literal(textOf(widget).slice(0, 1000))}`;
  return assertWidget(
    assertion,
    { wanted: `${isWhole ? "have" : "contain"} the text ${literal(text)}`, depth: "contents", holds, actual },
    options,
  );
}

function assertState(
  assertion: Assertion,
  state: string,
  holds: Check["holds"],
  options?: TimeoutOption,
): Promise<void> {
  return assertWidget(
    assertion,
    { wanted: `be ${state}`, holds, actual: (widget) => `is ${holds(widget) ? "" : "not "}${state}` },
    options,
  );
}

function assertWidget(
  assertion: Assertion,
  { wanted: plain, depth = "one", holds, actual }: Check,
  options: TimeoutOption = {},
): Promise<void> {
  const wanted = assertion.negated ? `not ${plain}` : plain;
  const complaint = (widget: Widget): string | undefined =>
    holds(widget) === assertion.negated ? `it ${actual(widget)}` : undefined;
  return step(assertion, wanted, options, (search) =>
    waitForWidget(search, { wanted, depth, complaint }, options.timeout),
  );
}

async function step(
  assertion: Assertion,
  wanted: string,
  options: object,
  work: (search: Search) => Promise<unknown>,
): Promise<void> {
  const search = searchIn(assertion);
  warnOfUnknownOptions("this assertion", options, ["timeout"]);
  await search.context.step(`expect ${search} to ${wanted}`, () => work(search));
}

function searchIn({ subject }: Assertion): Search {
  if (subject instanceof Locator) return subject[searchOf];
  throw new UsageError(
    `this assertion takes a locator, such as window.getByRole("button"), not ${Bun.inspect(subject, { depth: 0 })}`,
  );
}

function checkText(text: unknown): unknown {
  if (typeof text === "string" || text instanceof RegExp) return text;
  throw new UsageError(`the text to expect is a string or a RegExp, not ${literal(text)}`);
}
