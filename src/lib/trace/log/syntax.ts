// The grammar of a line of WAYLAND_DEBUG, as every release of libwayland and wayland-rs writes it.

import type { ArgumentType } from "../../protocol/model";
import { type Names, TraceArray } from "../message";
import { type MessageType, type Parameter, perType, UNKNOWN_INTERFACE } from "../types";

/** An object as a file names it. */
export interface Reference {
  readonly interface: string;
  readonly id: number;
  readonly generation?: number | undefined;
}

export type LoggedValue = number | string | Names | Reference | TraceArray | null;

/** What lies between a line's time and its arguments. */
export interface Call {
  /** Whether the process that wrote the line sent the message, rather than received it. */
  readonly sent: boolean;
  readonly discarded: boolean;
  readonly target: Reference;
  readonly name: string;
}

export interface LogLine {
  /** What a logger put before the message. */
  readonly prefix: string;
  /** Null if the line has no time. */
  readonly microseconds: number | null;
  /** After how many microseconds its clock starts again from 0. */
  readonly period: number;
  readonly call: Call;
  /** All that follows the opening parenthesis. */
  readonly rest: string;
}

const INTERFACE = String.raw`(?:\w+|\[\w+\]|<\w+>)`;
/** libwayland writes some ids as signed, and wayland-rs adds the number of the client on a server. */
const ID = String.raw`-?\d{1,10}(?:\[\d+\])?`;
const TIME = /\[ *(\d+:\d\d:)?(\d{1,16})[.,](\d{1,9})\]/g;
const CALL = new RegExp(
  String.raw`^(?:\[rs\])? *(?:TID#\d+ +)?(?:\{[^}]*\} *)?(\[?discarded\]? *)?(?:(->) *|<- *)?` +
    String.raw`(${INTERFACE})[@#](${ID})\.(\w+|\[\w+ \d{1,5}\])(?:, )?\(`,
);
/** Where the call of a line with no time may begin: with a mark that only a log has, or else with its object. */
const CALL_START = /(?<=^|[\s`])(?:TID#|\{|\[?discarded|->|<-|[\w[<]\S*[@#]-?\d)/g;
/** The time and connection of wltk's own text format, whose arguments are not those of a log. */
const TEXT_TRACE_MARGIN = /\d\.\d{6} \d+ (?:(?:->|<-) )?$/;
const MAX_CALL_LENGTH = 500;
const MAX_CACHED_CALLS = 10_000;
const POWERS_OF_TEN = Array.from({ length: 10 }, (_, power) => 10 ** power);

const QUOTED = String.raw`"[^]*?"|Some\("[^]*?"\)`;
const FORMS: Record<ArgumentType, string> = {
  new_id: `new id ${INTERFACE}[@#](?:${ID}|nil)|${INTERFACE}[@#]${ID}|nil`,
  object: `${INTERFACE}[@#]${ID}|nil`,
  string: `${QUOTED}|nil|None`,
  fd: String.raw`(?:fd )?-?\d+`,
  array: String.raw`array(?:\[\d+\])?|\[[\d, ]*\]`,
  fixed: String.raw`-?\d+(?:[.,]\d+)?`,
  int: String.raw`-?\d+`,
  uint: String.raw`-?\d+`,
};
const ANY_FORM = Object.values(FORMS).join("|");
/** A string ends at the first quote that the end of the line or another argument follows. */
const NEXT_ARGUMENT = new RegExp(String.raw`(${ANY_FORM})(?:, (?=["\w\[<-])|\)\s*$)`, "y");
/** For a message with no XML: the type of an argument by its looks. The first that fits holds. */
const LOOKS: readonly (readonly [RegExp, ArgumentType])[] = [
  [/^"|^Some/, "string"],
  [/^new id /, "new_id"],
  [/[@#]|^nil|^None/, "object"],
  [/^fd /, "fd"],
  [/^array|^\[/, "array"],
  [/[.,]/, "fixed"],
  [/^/, "int"],
];

export function parseLine(line: string): LogLine | null {
  // A logger's prefix can hold a time as well.
  TIME.lastIndex = 0;
  for (let time = TIME.exec(line); time; time = TIME.exec(line)) {
    const known = findCall(line, TIME.lastIndex);
    if (!known) continue;
    const { 1: clock, 2: whole, 3: fraction = "" } = time;
    const amount = Number(whole) + Number(fraction) / (POWERS_OF_TEN[fraction.length] as number);
    const minutes = clock ? Number.parseInt(clock, 10) * 60 + Number(clock.slice(-3, -1)) : 0;
    return {
      prefix: line.slice(0, time.index),
      microseconds: Math.round(clock ? (minutes * 60 + amount) * 1e6 : amount * 1000),
      period: clock ? 24 * 3600e6 : 2 ** 32,
      call: known.call,
      rest: line.slice(TIME.lastIndex + known.length),
    };
  }
  return null;
}

/** For a line whose time was cut off, as people do before they compare or post logs. */
export function parseUntimedLine(line: string): LogLine | null {
  for (const { index } of line.slice(0, MAX_CALL_LENGTH).matchAll(CALL_START)) {
    const [known, prefix] = [findCall(line, index), line.slice(0, index)];
    if (!known || TEXT_TRACE_MARGIN.test(prefix)) continue;
    return { prefix, microseconds: null, period: 0, call: known.call, rest: line.slice(index + known.length) };
  }
  return null;
}

/** A log repeats few calls very often, so each is parsed once. */
const calls = new Map<string, { call: Call; length: number }>();

function findCall(line: string, start: number): { call: Call; length: number } | undefined {
  const cached = calls.get(line.slice(start, line.indexOf("(", start) + 1));
  if (cached) return cached;
  // A copy, since a slice would keep alive the whole chunk of the file that it came from.
  const match = CALL.exec(Buffer.from(line.slice(start, start + MAX_CALL_LENGTH)).toString());
  if (!match) return undefined;
  const [text, discarded, arrow, iface = "", id = "", name = ""] = match;
  const call = { sent: !!arrow, discarded: !!discarded, target: reference(iface, Number.parseInt(id, 10)), name };
  if (calls.size === MAX_CACHED_CALLS) calls.clear();
  return calls.getOrInsert(text, { call, length: text.length });
}

const argumentsForm = perType(
  ({ parameters }) => new RegExp(String.raw`^${parameters.map(({ type }) => `(${FORMS[type]})`).join(", ")}\)\s*$`),
);

/** Reads arguments by their message's signature, which is what tells where a string with quotes and commas ends. */
export function parseArguments(rest: string, type: MessageType): LoggedValue[] | null {
  const match = argumentsForm(type).exec(rest);
  if (!match) return null;
  const values: LoggedValue[] = [];
  for (const parameter of type.parameters) values.push(parseValue(match[values.length + 1] as string, parameter.type));
  return values;
}

/** Reads the arguments of a message that has no known signature. */
export function guessArguments(rest: string): { parameters: Parameter[]; values: LoggedValue[] } | null {
  const [parameters, values]: [Parameter[], LoggedValue[]] = [[], []];
  NEXT_ARGUMENT.lastIndex = /^\)\s*$/.test(rest) ? rest.length : 0;
  while (NEXT_ARGUMENT.lastIndex < rest.length) {
    const text = NEXT_ARGUMENT.exec(rest)?.[1];
    if (text === undefined) return null;
    const type = LOOKS.find(([looks]) => looks.test(text))?.[1] ?? "int";
    const value = parseValue(text, type);
    const declared = type === "new_id" ? (value as Reference | null)?.interface : undefined;
    parameters.push({ name: `arg${values.length}`, type, interface: declared });
    values.push(value);
  }
  return rest === "" ? null : { parameters, values };
}

function parseValue(text: string, type: ArgumentType): LoggedValue {
  switch (type) {
    case "int":
    case "uint":
      return Number(text);
    case "fd":
      return Number(text.replace("fd ", ""));
    case "fixed":
      // Older logs round to six decimals, from which the exact 256ths can be had back.
      return Math.round(Number(text.replace(",", ".")) * 256) / 256 + 0;
    case "string":
      return text[0] === '"' ? text.slice(1, -1) : text[0] === "S" ? unescapeRust(text.slice(6, -2)) : null;
    case "array":
      if (text[0] === "[") return TraceArray.of(Uint8Array.from(text.match(/\d+/g) ?? [], Number));
      return new TraceArray(text === "array" ? null : Number(text.slice(6, -1)));
    default:
      return parseReference(text);
  }
}

function parseReference(text: string): Reference | null {
  const mark = Math.max(text.indexOf("#"), text.indexOf("@"));
  const id = mark < 0 ? 0 : Number.parseInt(text.slice(mark + 1), 10);
  return id ? reference(text.slice(text.startsWith("new id ") ? 7 : 0, mark), id) : null;
}

/** A name in brackets is what a library writes for an interface that it does not know. */
function reference(name: string, id: number): Reference {
  return { interface: name[0] === "[" || name[0] === "<" ? UNKNOWN_INTERFACE : name, id: id < 0 ? id >>> 0 : id };
}

const RUST_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** wayland-rs prints a C string: ASCII as it is, and each other byte as `\xNN`. */
function unescapeRust(text: string): string {
  const bytes = Buffer.from(text)
    .toString("latin1")
    .replace(/\\(?:x([\da-f]{2})|(.))/gi, (_, hex?: string, letter = "") =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (RUST_ESCAPES[letter] ?? letter),
    );
  return Buffer.from(bytes, "latin1").toString();
}
