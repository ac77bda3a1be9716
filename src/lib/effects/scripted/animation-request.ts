// The argument of a script's `animate`.

import { UsageError } from "../../base/errors";
import { clamp, type Point, type Rect } from "../../base/geometry";
import { checked, checkedTable, isTable, unknownKeys } from "../settings";
import { ANIMATION_TYPES, type Animation, CURVES, type Curve } from "./animations";

const KEYS = ["type", "from", "to", "duration", "delay", "curve", "keep", "clip"];
const DEFAULT_DURATION = 250;
const TIME = { type: "number", min: 0 } as const;
/** Far beyond any screen, and within what can be drawn. */
const MAX_VALUE = 1e6;

type Table = Record<string, unknown>;

/** Entries take the outer settings as defaults. Those are an animation too, if they name a type that no entry has. */
export function parseAnimations(request: Table): Animation[] {
  refuseUnknown(request, [...KEYS, "window", "animations"], "animate()");
  const { animations = [] } = request;
  if (!Array.isArray(animations)) throw new UsageError("animations must be a list");
  const tables = Array.from(animations, (entry) => {
    const table = checkedTable("an entry of animations", entry);
    refuseUnknown(table, KEYS, "an entry of animations");
    return Object.fromEntries(KEYS.map((key) => [key, table[key] ?? request[key]]));
  });
  if (request.type !== undefined && !tables.some(({ type }) => type === request.type)) tables.unshift(request);
  if (tables.length === 0) throw new UsageError("animate() needs a type, or at least one entry in animations");
  return tables.map(parseAnimation);
}

function parseAnimation(table: Table): Animation {
  const type = checked("type", table.type, { type: "string", choices: ANIMATION_TYPES });
  if (table.from === undefined && table.to === undefined) throw new UsageError(`animating ${type} needs from or to`);
  return {
    type,
    from: parseValue("from", table.from),
    to: parseValue("to", table.to),
    duration: checked("duration", table.duration ?? DEFAULT_DURATION, TIME),
    delay: checked("delay", table.delay ?? 0, TIME),
    curve: checked("curve", table.curve ?? "linear", { type: "string", choices: Object.keys(CURVES) as Curve[] }),
    keep: checked("keep", table.keep ?? false, { type: "boolean" }),
    clip: table.clip === undefined ? undefined : parseRect("clip", table.clip),
  };
}

function parseRect(name: string, value: unknown): Rect {
  const table = checkedTable(name, value);
  refuseUnknown(table, ["x", "y", "width", "height"], name);
  const field = (key: keyof Rect): number => drawable(`${name}.${key}`, table[key]);
  return { x: field("x"), y: field("y"), width: field("width"), height: field("height") };
}

function parseValue(name: string, value: unknown): Point | undefined {
  if (value === undefined) return undefined;
  if (!isTable(value)) return { x: drawable(name, value), y: drawable(name, value) };
  refuseUnknown(value, ["value1", "value2"], name);
  return { x: drawable(`${name}.value1`, value.value1), y: drawable(`${name}.value2`, value.value2) };
}

/** A value that is too large is no fault of the script's, which may have it from the geometry that a client chose. */
function drawable(name: string, value: unknown): number {
  return clamp(checked(name, value, { type: "number" }), -MAX_VALUE, MAX_VALUE);
}

function refuseUnknown(table: Table, known: readonly string[], place: string): void {
  const [complaint] = unknownKeys(table, known, place);
  if (complaint) throw new UsageError(complaint);
}
