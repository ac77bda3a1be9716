// `bun test` checks no types, so a wrong argument would fail far from its cause, or do nothing at all.

import { UsageError } from "../base/errors";
import type { Point } from "../base/geometry";
import { BUTTONS, type Button } from "../desktop/pointer";
import { warnOfUnknownOptions } from "./runner";

export function wrongArgument(form: string, value: unknown): UsageError {
  return new UsageError(`${form}, not ${Bun.inspect(value, { compact: true })}`);
}

export function checkOptions(method: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || !options) throw wrongArgument(`the options of ${method} are an object`, options);
  warnOfUnknownOptions(method, options, known);
}

export function checkPoint(point: Point): Point {
  if (Number.isFinite(point?.x) && Number.isFinite(point.y)) return point;
  throw wrongArgument("a point is { x, y }", point);
}

export function checkString(text: string, what: string): string {
  if (typeof text === "string") return text;
  throw wrongArgument(`${what} is a string`, text);
}

export function checkButton(button: Button): Button {
  if (Object.hasOwn(BUTTONS, button)) return button;
  throw new UsageError(`a button is one of ${Object.keys(BUTTONS).join(", ")}, not "${button}"`);
}

export function checkCombo(combo: string): string {
  return checkString(combo, "a combination of keys, such as ctrl+c,");
}
