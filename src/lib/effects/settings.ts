import { UsageError } from "../base/errors";
import { didYouMean, escapeControls } from "../base/text";

export type SettingValue = boolean | number | string;

/** A value for each of an effect's settings. */
export type Settings = Readonly<Record<string, SettingValue>>;

export const SETTING_TYPES = ["boolean", "integer", "number", "string"] as const;

/** What a value may be. */
export interface ValueRule {
  readonly type: (typeof SETTING_TYPES)[number];
  readonly min?: number;
  readonly max?: number;
  readonly choices?: readonly string[];
}

export interface SettingSpec extends ValueRule {
  readonly default: SettingValue;
  readonly description?: string;
}

export type SettingSpecs = Readonly<Record<string, SettingSpec>>;

type ValueOf<Rule extends ValueRule> = Rule extends { choices: readonly (infer Choice)[] }
  ? Choice
  : { boolean: boolean; integer: number; number: number; string: string }[Rule["type"]];

/** Returns a value from a user's file or script, or throws an error that says what `name` should be. */
export function checked<const Rule extends ValueRule>(name: string, value: unknown, rule: Rule): ValueOf<Rule> {
  if (obeys(value, rule)) return value as ValueOf<Rule>;
  const hint = typeof value === "string" ? didYouMean(value, rule.choices ?? []) : "";
  throw new UsageError(`${name} must be ${describeRule(rule)}, not ${describeValue(value)}${hint}`);
}

/** As `checked`, for an object with named members. */
export function checkedTable(name: string, value: unknown): Record<string, unknown> {
  if (isTable(value)) return value;
  throw new UsageError(`${name} must be a table of keys and values, not ${describeValue(value)}`);
}

export function isTable(value: unknown): value is Record<string, unknown> {
  // This also holds for the objects of a script's context, and not for TOML's dates.
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** A complaint for each key of a table that is not among the known ones. */
export function unknownKeys(table: object, known: readonly string[], place: string): string[] {
  return Object.keys(table)
    .filter((key) => !known.includes(key))
    .map((key) => `unknown key ${describeValue(key)} in ${place}${suggest(key, known)}`);
}

/** The nearest name, or else all of them, to append to an error. */
export function suggest(word: string, known: readonly string[]): string {
  return didYouMean(word, known) || (known.length > 0 ? `; there are ${known.join(", ")}` : "; there are none");
}

export function describeValue(value: unknown): string {
  if (typeof value === "string") return `"${escapeControls(value)}"`;
  if (Array.isArray(value)) return "a list";
  return isTable(value) ? "a table" : typeof value === "function" ? "a function" : String(value);
}

function obeys(value: unknown, { type, min = -Infinity, max = Infinity, choices }: ValueRule): boolean {
  if (typeof value === "string") return type === "string" && (choices?.includes(value) ?? true);
  if (typeof value !== "number") return type === "boolean" && typeof value === "boolean";
  const isOfType = type === "integer" ? Number.isInteger(value) : type === "number" && Number.isFinite(value);
  return isOfType && value >= min && value <= max;
}

function describeRule({ type, min, max, choices }: ValueRule): string {
  if (choices) return `one of ${choices.join(", ")}`;
  const kind = { boolean: "true or false", integer: "a whole number", number: "a number", string: "a string" }[type];
  if (min === undefined) return max === undefined ? kind : `${kind} up to ${max}`;
  return max === undefined ? `${kind} from ${min} up` : `${kind} from ${min} to ${max}`;
}
