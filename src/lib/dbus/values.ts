// JavaScript values to and from the arguments of a message.

import { ptr } from "bun:ffi";
import { UsageError, WltkError } from "../base/errors";
import { Fd } from "../ffi/fd";
import { allocate, cString, offsetPointer, readPointer, readString, viewAt, writePointer } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { libdbus } from "./libdbus";
import { checkedName } from "./names";

/** A value to send as a `v`. One that is received arrives as its content alone. */
export class Variant {
  constructor(
    readonly signature: string,
    readonly value: unknown,
  ) {}
}

const INTEGER_RANGES: Record<string, readonly [number, number]> = {
  y: [0, 0xff],
  n: [-0x8000, 0x7fff],
  q: [0, 0xffff],
  i: [-(2 ** 31), 2 ** 31 - 1],
  u: [0, 2 ** 32 - 1],
  h: [0, 2 ** 31 - 1],
  x: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  t: [0, Number.MAX_SAFE_INTEGER],
};
/** More than a DBusMessageIter takes on any platform. */
const ITERATOR_SIZE = 128;
/** The protocol's limit on nesting. */
const MAX_DEPTH = 64;

// One basic value, and an iterator for each depth.
const cell = allocate(ITERATOR_SIZE * (MAX_DEPTH + 3));
const cellView = viewAt(cell, 8);
const outermost = offsetPointer(cell, ITERATOR_SIZE);

/** Arrays and structs become arrays, `ay` bytes, dictionaries objects, and `h` an `Fd` that the caller must close. */
export function readArguments(message: Pointer): unknown[] {
  return libdbus.dbus_message_iter_init(message, outermost) ? readAll(outermost) : [];
}

function readAll(iterator: Pointer): unknown[] {
  const values: unknown[] = [];
  do {
    const type = libdbus.dbus_message_iter_get_arg_type(iterator);
    if (type === 0) break;
    values.push(read(iterator, String.fromCharCode(type)));
  } while (libdbus.dbus_message_iter_next(iterator));
  return values;
}

function read(iterator: Pointer, type: string): unknown {
  if (!"arev".includes(type)) return readBasic(iterator, type);
  const inner = offsetPointer(iterator, ITERATOR_SIZE);
  libdbus.dbus_message_iter_recurse(iterator, inner);
  const values = readAll(inner);
  if (type !== "a") return type === "v" ? values[0] : values;
  const element = String.fromCharCode(libdbus.dbus_message_iter_get_element_type(iterator));
  if (element === "e") return Object.fromEntries(values as [string, unknown][]);
  return element === "y" ? Uint8Array.from(values as number[]) : values;
}

function readBasic(iterator: Pointer, type: string): unknown {
  libdbus.dbus_message_iter_get_basic(iterator, cell);
  switch (type) {
    case "y":
      return cellView.getUint8(0);
    case "b":
      return cellView.getUint32(0, true) !== 0;
    case "n":
      return cellView.getInt16(0, true);
    case "q":
      return cellView.getUint16(0, true);
    case "i":
      return cellView.getInt32(0, true);
    case "u":
      return cellView.getUint32(0, true);
    case "x":
      return Number(cellView.getBigInt64(0, true));
    case "t":
      return Number(cellView.getBigUint64(0, true));
    case "d":
      return cellView.getFloat64(0, true);
    case "h":
      return new Fd(cellView.getInt32(0, true));
    default:
      return readString(readPointer(cell));
  }
}

/** Takes values in the forms that `readArguments` gives, and a `Variant` for a `v`. A descriptor stays the caller's. */
export function writeArguments(message: Pointer, signature: string, values: readonly unknown[]): void {
  checkedName("signature", signature);
  libdbus.dbus_message_iter_init_append(message, outermost);
  writeAll(outermost, signature, values);
}

function writeAll(iterator: Pointer, signature: string, values: unknown): void {
  const types = completeTypes(signature);
  if (!Array.isArray(values) || values.length !== types.length) throw mismatch(values, `(${signature})`);
  for (const [index, type] of types.entries()) write(iterator, type, values[index]);
}

function write(iterator: Pointer, type: string, value: unknown): void {
  if (type === "v") {
    if (!(value instanceof Variant)) throw mismatch(value, type);
    checkedName("signature", value.signature);
    if (completeTypes(value.signature).length !== 1) throw mismatch(value, type);
    writeContainer(iterator, "v", value.signature, (inner) => write(inner, value.signature, value.value));
  } else if (type.startsWith("a")) {
    const element = type.slice(1);
    writeContainer(iterator, "a", element, (inner) => {
      for (const item of itemsOf(value, type)) write(inner, element, item);
    });
  } else if (type.length > 1) {
    writeContainer(iterator, type[0] === "(" ? "r" : "e", null, (inner) => writeAll(inner, type.slice(1, -1), value));
  } else writeBasic(iterator, type, value);
}

function itemsOf(value: unknown, type: string): Iterable<unknown> {
  const isList = Array.isArray(value) || value instanceof Uint8Array;
  if (type[1] !== "{" && isList) return value;
  if (type[1] !== "{" || isList || typeof value !== "object" || value === null) throw mismatch(value, type);
  return Object.entries(value).map(([key, item]) => [(type[2] as string) in INTEGER_RANGES ? Number(key) : key, item]);
}

function writeContainer(outer: Pointer, type: string, content: string | null, fill: (inner: Pointer) => void): void {
  const inner = offsetPointer(outer, ITERATOR_SIZE);
  if (inner - outermost > MAX_DEPTH * ITERATOR_SIZE) throw new UsageError("a D-Bus value is nested too deeply");
  const signature = content === null ? null : cString(content);
  libdbus.dbus_message_iter_open_container(outer, type.charCodeAt(0), signature, inner);
  try {
    fill(inner);
  } catch (error) {
    libdbus.dbus_message_iter_abandon_container(outer, inner);
    throw error;
  }
  libdbus.dbus_message_iter_close_container(outer, inner);
}

/** Keeps a string alive while libdbus copies it. */
let text: Uint8Array;

function writeBasic(iterator: Pointer, type: string, given: unknown): void {
  const value = given instanceof Fd ? given.number : given;
  const range = INTEGER_RANGES[type];
  if (range && typeof value === "number" && Number.isInteger(value) && value >= range[0] && value <= range[1]) {
    // The low bytes come first, so one width serves for all.
    cellView.setBigInt64(0, BigInt(value), true);
  } else if (type === "d" && typeof value === "number") cellView.setFloat64(0, value, true);
  else if (type === "b" && typeof value === "boolean") cellView.setUint32(0, Number(value), true);
  else if ("sog".includes(type) && typeof value === "string" && !value.includes("\0")) {
    text = type === "s" ? cString(value) : checkedName(type === "o" ? "object path" : "signature", value);
    writePointer(cellView, 0, ptr(text));
  } else throw mismatch(value, type);
  if (!libdbus.dbus_message_iter_append_basic(iterator, type.charCodeAt(0), cell))
    throw new WltkError("dbus", `cannot send ${Bun.inspect(value)} as the D-Bus type ${type}`);
}

/** Splits a valid signature: `sa{sv}(ii)` has three types. */
function completeTypes(signature: string): string[] {
  const types: string[] = [];
  for (let start = 0, end = 0, depth = 0; end < signature.length; end++) {
    const code = signature[end] as string;
    depth += Number("({".includes(code)) - Number(")}".includes(code));
    if (depth > 0 || code === "a") continue;
    types.push(signature.slice(start, end + 1));
    start = end + 1;
  }
  return types;
}

function mismatch(value: unknown, type: string): UsageError {
  return new UsageError(`${Bun.inspect(value, { compact: true })} is not of the D-Bus type ${type}`);
}
