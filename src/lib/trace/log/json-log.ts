import type { ArgumentType } from "../../protocol/model";
import type { Catalog } from "../catalog";
import type { JsonArray, JsonMessage, JsonObject, JsonValue } from "../formats/json";
import { type Names, TraceArray, TraceConnection, type TraceObject, type TraceObserver } from "../message";
import { type Parameter, UNKNOWN_INTERFACE } from "../types";
import { type Decoded, Decoder } from "../wire/decoder";
import { LoggedObjects } from "./objects";
import type { LoggedValue, Reference } from "./syntax";

/** Turns the records that `--format json` writes back into messages. */
export class JsonLog {
  readonly #catalog: Catalog;
  readonly #observer: TraceObserver;
  readonly #objects: LoggedObjects;
  readonly #connections = new Map<number, TraceConnection>();

  constructor(catalog: Catalog, observer: TraceObserver) {
    this.#catalog = catalog;
    this.#observer = observer;
    this.#objects = new LoggedObjects(catalog);
  }

  /** Returns whether `record` is a message. */
  add(record: unknown, position: number): boolean {
    if (!isMessage(record)) return false;
    const connection = this.#connectionOf(record);
    const target = this.#objects.find(connection, toReference(record));
    const { object, type, args } = (record.message === null ? this.#readRaw : this.#read)(record, connection, target);
    const message = { position, time: record.time, connection, object, type, args, keysyms: record.keysyms };
    connection.track(message);
    this.#observer.message(message);
    return true;
  }

  #connectionOf({ connection: number, pid, program, time }: JsonMessage): TraceConnection {
    let connection = this.#connections.get(number);
    if (connection) return connection;
    const peer = typeof pid === "number" && typeof program === "string" ? { pid, program } : null;
    connection = new TraceConnection(number, peer);
    this.#connections.set(number, connection);
    this.#observer.open?.(connection, time);
    return connection;
  }

  readonly #read = (record: JsonMessage, connection: TraceConnection, object: TraceObject): Decoded => {
    const { direction, args } = record;
    const name = record.message as string;
    const keys = Object.keys(args);
    let type = object.type.messageNamed(direction, name);
    if (type?.parameters.length !== keys.length || !type.parameters.every((one) => Object.hasOwn(args, one.name))) {
      const parameters = keys.map((key) => ({ name: key, type: guessType(args[key] as JsonValue) }));
      type = object.type.guessedMessage(direction, name, parameters);
    }
    const values = type.parameters.map((parameter) => fromJson(args[parameter.name] as JsonValue, parameter));
    return { object, type, args: this.#objects.resolve(connection, object, type, values) };
  };

  /** The XML that the recording lacked may be at hand now. */
  readonly #readRaw = (record: JsonMessage, connection: TraceConnection, object: TraceObject): Decoded => {
    const { direction, opcode = 0 } = record;
    const type = object.type.rawMessage(direction, opcode);
    const data = fromJson(record.args.data ?? null, type.parameters[0] as Parameter);
    if (!(data instanceof TraceArray && data.bytes && object.type.message(direction, opcode))) {
      return { object, type, args: this.#objects.resolve(connection, object, type, [data]) };
    }
    return new Decoder(direction, connection, this.#catalog).decode(object, opcode, data.bytes, 0, data.bytes.length);
  };
}

function toReference({ interface: name, id, generation = 1 }: JsonObject): Reference {
  return { interface: name ?? UNKNOWN_INTERFACE, id, generation };
}

function guessType(value: JsonValue): ArgumentType {
  if (typeof value === "number") return Number.isInteger(value) ? "int" : "fixed";
  if (typeof value === "string") return "string";
  return value === null || "id" in value ? "object" : "array";
}

/** A name that the XML at hand does not have stays a name. */
function fromJson(value: JsonValue, parameter: Parameter): LoggedValue {
  if (typeof value === "string") return parameter.enum?.value(value) ?? value;
  if (typeof value === "number" || value === null) return value;
  if (Array.isArray(value)) return fromList(value, parameter) ?? value;
  if ("id" in value) return toReference(value);
  return value.hex === undefined ? new TraceArray(value.size) : TraceArray.of(Buffer.from(value.hex, "hex"));
}

function fromList(list: Names, { enum: names, itemSize }: Parameter): LoggedValue | undefined {
  const numbers = list.map((item) => (typeof item === "string" ? names?.value(item) : item));
  if (!numbers.every((number) => number !== undefined)) return undefined;
  if (!itemSize) return names && numbers.reduce((bits, bit) => (bits | bit) >>> 0, 0);
  return TraceArray.of(new Uint8Array((itemSize === 2 ? Uint16Array.from(numbers) : Uint32Array.from(numbers)).buffer));
}

const NAME = /^\w+$/;

function isMessage(value: unknown): value is JsonMessage {
  if (!isObject(value)) return false;
  const { time, connection, direction, message, opcode, args, keysyms = [] } = value as Partial<JsonMessage>;
  return (
    Number.isFinite(time) &&
    isWord(connection) &&
    (direction === "request" || direction === "event") &&
    (message === null ? isWord(opcode) && opcode <= 0xffff : typeof message === "string" && NAME.test(message)) &&
    isRecord(args) &&
    Object.keys(args).every((name) => NAME.test(name) && isValue(args[name])) &&
    Array.isArray(keysyms) &&
    keysyms.every((keysym) => typeof keysym === "string")
  );
}

function isValue(value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => typeof item === "string" || typeof item === "number");
  if (isRecord(value)) return "id" in value ? isObject(value) : isArray(value);
  return value === null || typeof value === "string" || typeof value === "number";
}

function isObject(value: unknown): value is JsonObject {
  if (!isRecord(value)) return false;
  const { interface: name, id, generation = 1 } = value;
  return (name === null || (typeof name === "string" && NAME.test(name))) && isWord(id) && isWord(generation);
}

function isArray({ size, hex = "" }: Partial<Record<keyof JsonArray, unknown>>): boolean {
  return (size === null || isWord(size)) && typeof hex === "string";
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isWord(value: unknown): value is number {
  return typeof value === "number" && value >>> 0 === value;
}
