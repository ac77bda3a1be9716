import { escapeControls } from "../../base/text";
import { type Names, named, TraceArray, type TraceMessage, TraceObject, type Value } from "../message";
import { type Direction, type Parameter, UNKNOWN_INTERFACE } from "../types";
import type { TraceWriter, WriterOptions } from "./writer";

// Users keep these records, so a field may be added but never changed: see docs/commands/trace.md.

export interface JsonObject {
  interface: string | null;
  id: number;
  /** Which life of the id this is; absent for the first. */
  generation?: number;
}

export interface JsonArray {
  size: number | null;
  hex?: string;
}

export type JsonValue = number | string | null | Names | JsonObject | JsonArray;

/** One message, as `wltk trace --format json` writes it. */
export interface JsonMessage extends JsonObject {
  time: number;
  connection: number;
  direction: Direction;
  /** Null for a message that could not be decoded, which has an `opcode` and its bytes in `args.data`. */
  message: string | null;
  opcode?: number;
  args: Record<string, JsonValue>;
  keysyms?: readonly string[];
  pid?: number;
  program?: string;
}

/** A message as `--format json` writes it. */
export function toJson(message: TraceMessage): JsonMessage {
  const { time, connection, object, type, keysyms } = message;
  const args: JsonMessage["args"] = {};
  type.parameters.forEach((parameter, index) => {
    args[parameter.name] = toJsonValue(message.args[index] as Value, parameter);
  });
  const record: JsonMessage = {
    time,
    connection: connection.number,
    direction: type.direction,
    interface: interfaceOf(object),
    id: object.id,
    message: type.source === "raw" ? null : type.name,
    args,
  };
  if (object.generation > 1) record.generation = object.generation;
  if (type.source === "raw") record.opcode = type.opcode;
  if (keysyms) record.keysyms = keysyms;
  if (connection.peer) {
    record.pid = connection.peer.pid;
    record.program = connection.peer.program;
  }
  return record;
}

export function jsonWriter({ write, matches }: WriterOptions): TraceWriter {
  return {
    message(message) {
      if (matches(message)) write(`${stringify(toJson(message))}\n`);
    },
  };
}

/** JSON that is safe to show on a terminal: JSON.stringify escapes only the controls below a space. */
export function stringify(value: unknown): string {
  return JSON.stringify(value).replace(/[\x7f-\x9f\u2028-\u2069]/g, (character) =>
    escapeControls(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function toJsonValue(value: Value, parameter: Parameter): JsonValue {
  const shown = named(value, parameter);
  if (shown instanceof TraceArray) {
    return shown.bytes ? { size: shown.size, hex: shown.bytes.toString("hex") } : { size: shown.size };
  }
  if (!(shown instanceof TraceObject)) return shown;
  const reference: JsonObject = { interface: interfaceOf(shown), id: shown.id };
  if (shown.generation > 1) reference.generation = shown.generation;
  return reference;
}

function interfaceOf(object: TraceObject): string | null {
  return object.interface === UNKNOWN_INTERFACE ? null : object.interface;
}
