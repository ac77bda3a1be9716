// Which widgets of a tree a locator means.

import { UsageError } from "../base/errors";
import { checkRole, FIELDS, type Role } from "./roles";
import { descendantsOf, linesOf, normalize, type Widget, type WidgetState } from "./widget";

/** Text to look for. A string matches a part, in any case, unless `exact` is set. Runs of white space count as one space. */
export type TextMatch = string | RegExp;

/** How to compare text. */
export interface ExactOption {
  /** Match the whole text, in its case. */
  exact?: boolean;
}

/** How to look for text. */
export interface TextOptions extends ExactOption {
  /** Read the pixels with Tesseract, for a program that has no widget tree. */
  ocr?: boolean;
}

/** What a widget must be besides its role. A state that is left out may be either way. */
export interface RoleOptions extends ExactOption {
  name?: TextMatch;
  checked?: boolean;
  disabled?: boolean;
  expanded?: boolean;
  pressed?: boolean;
  selected?: boolean;
}

/** What holds widgets: a widget, or a whole tree. */
export type Container = Pick<Widget, "children">;

/** One link in a locator's chain. */
export interface Step {
  /** As it is written in a test, such as `nth(2)`. */
  readonly description: string;
  /** What it needs of a reading besides the usual: ids, or every row of a long list. */
  readonly needs?: { readonly ids?: boolean; readonly allRows?: boolean };
  /** What it looks for, for suggestions. */
  readonly sought?: { readonly role?: Role; readonly text?: string };
  /** Set if it reads text from pixels, in place of `apply`. */
  readonly pixels?: { readonly text: TextMatch } & ExactOption;
  apply(found: readonly Container[]): Widget[];
}

export const ROLE_STATES = ["checked", "disabled", "expanded", "pressed", "selected"] as const satisfies WidgetState[];

export function runQuery(steps: readonly Step[], within: Container): Widget[] {
  return steps.reduce<readonly Container[]>((found, step) => step.apply(found), [within]) as Widget[];
}

export function byRole(given: string, options: RoleOptions = {}): Step {
  const role = checkRole(given);
  const hasName = options.name === undefined ? () => true : compileText(options.name, options);
  const hasStates = (widget: Widget): boolean =>
    ROLE_STATES.every((state) => (options[state] ?? isIn(widget, state)) === isIn(widget, state));
  return {
    description: call("getByRole", role, options),
    sought: { role, ...soughtText(options.name) },
    apply: below((widget) => widget.role === role && hasName(widget.name) && hasStates(widget)),
  };
}

/** The innermost widgets that show a text. What has been typed into a field is its value, and does not count. */
export function byText(text: TextMatch, options: TextOptions = {}): Step {
  const matches = compileText(text, options);
  const shows = (widget: Widget): boolean =>
    widget.text !== "" && (!FIELDS.has(widget.role) || widget.states.includes("readonly")) && matches(widget.text);
  return {
    description: call("getByText", text, options),
    sought: soughtText(text),
    ...(options.ocr && { pixels: { ...options, text } }),
    apply: below((widget) => shows(widget) && !descendantsOf(widget).some(shows)),
  };
}

/** Controls by their name, and whatever else has a name that is not simply its text. */
export function byLabel(label: TextMatch, options: ExactOption = {}): Step {
  const matches = compileText(label, options);
  const isLabelled = ({ role, name, source, parent }: Widget): boolean => {
    if (FIELDS.has(role) || ["checkbox", "radio", "switch", "slider"].includes(role)) return true;
    if (role === "button") return !source?.name || name !== normalize(source.name);
    return (
      parent !== null &&
      [
        "group",
        "list",
        "listbox",
        "table",
        "tree",
        "treegrid",
        "grid",
        "meter",
        "progressbar",
        "img",
        "form",
        "region",
        "radiogroup",
      ].includes(role)
    );
  };
  return {
    description: call("getByLabel", label, options),
    sought: soughtText(label),
    apply: below((widget) => widget.name !== "" && isLabelled(widget) && matches(widget.name)),
  };
}

export function byId(id: TextMatch): Step {
  const matches = compileText(id, { exact: true });
  return {
    description: call("getByTestId", id),
    needs: { ids: true },
    apply: below((widget) => widget.id !== "" && matches(widget.id)),
  };
}

/** Negative ones count from the end. */
export function byIndex(index: number): Step {
  if (!Number.isInteger(index)) throw new UsageError(`nth takes a whole number, not ${index}`);
  return {
    description: index === 0 ? "first()" : index === -1 ? "last()" : `nth(${index})`,
    needs: { allRows: true },
    apply: (found) => [found.at(index) as Widget | undefined].filter((widget) => widget !== undefined),
  };
}

/** What `filter` takes, with its locators as steps. */
export interface Filter {
  hasText?: TextMatch | undefined;
  hasNotText?: TextMatch | undefined;
  has?: readonly Step[] | undefined;
  hasNot?: readonly Step[] | undefined;
}

export function byFilter({ hasText, hasNotText, has, hasNot }: Filter): Step {
  const showing = (text: TextMatch): ((widget: Widget) => boolean) => {
    const matches = compileText(text);
    return (widget) => matches(linesOf(widget).join(" "));
  };
  const holding = (steps: readonly Step[]) => (widget: Widget) => runQuery(steps, widget).length > 0;
  const wanted = [hasText === undefined ? undefined : showing(hasText), has && holding(has)];
  const unwanted = [hasNotText === undefined ? undefined : showing(hasNotText), hasNot && holding(hasNot)];
  const parts = Object.entries({ hasText, hasNotText, has, hasNot }).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${Array.isArray(value) ? describeSteps(value) : literal(value)}`,
  );
  return {
    description: `filter({ ${parts.join(", ")} })`,
    needs: { allRows: true, ids: [...(has ?? []), ...(hasNot ?? [])].some(({ needs }) => needs?.ids) },
    apply: (found) =>
      (found as Widget[]).filter(
        (widget) => wanted.every((test) => test?.(widget) ?? true) && !unwanted.some((test) => test?.(widget)),
      ),
  };
}

export function describeSteps(steps: readonly Step[]): string {
  return steps
    .map(({ description }, index) => (index === 0 ? "" : description.startsWith(">>") ? " " : ".") + description)
    .join("");
}

export function compileText(wanted: TextMatch, { exact }: ExactOption = {}): (text: string) => boolean {
  // Unlike `test`, `search` keeps no state for a regex with the g flag.
  if (wanted instanceof RegExp) return (text) => normalize(text).search(wanted) >= 0;
  if (typeof wanted !== "string")
    throw new UsageError(`text to look for is a string or a RegExp, not ${literal(wanted)}`);
  const plain = normalize(wanted);
  return exact
    ? (text) => normalize(text) === plain
    : (text) => normalize(text).toLowerCase().includes(plain.toLowerCase());
}

/** A toggle button is `checked` in one toolkit and `pressed` in the next, so each stands for the other. */
export function isIn({ role, states }: Widget, state: WidgetState): boolean {
  const isToggle = role === "button" && (state === "checked" || state === "pressed");
  return isToggle ? states.includes("checked") || states.includes("pressed") : states.includes(state);
}

/** A call as it is written in a test. */
export function call(name: string, first: unknown, options: object = {}): string {
  const entries = Object.entries(options).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${literal(value)}`,
  );
  return `${name}(${literal(first)}${entries.length > 0 ? `, { ${entries.join(", ")} }` : ""})`;
}

export function literal(value: unknown): string {
  return value instanceof RegExp ? String(value) : (JSON.stringify(value) ?? String(value));
}

function below(test: (widget: Widget) => boolean): Step["apply"] {
  return (found) => [...new Set(found.flatMap((container) => descendantsOf(container).filter(test)))];
}

function soughtText(text: TextMatch | undefined): { text?: string } {
  return typeof text === "string" ? { text } : {};
}
