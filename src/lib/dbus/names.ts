// libdbus may abort on a malformed name, so each one is checked first.

import { UsageError } from "../base/errors";
import { cString } from "../ffi/libc";
import { libdbus } from "./libdbus";

const VALIDATORS = {
  "bus name": "dbus_validate_bus_name",
  "object path": "dbus_validate_path",
  interface: "dbus_validate_interface",
  member: "dbus_validate_member",
  signature: "dbus_signature_validate",
} as const;

type Kind = keyof typeof VALIDATORS;

/** The same few names recur in thousands of calls. */
const known = new Map<Kind, Map<string, Uint8Array>>();
const MAX_KNOWN = 4096;

/** `name` as a C string, if it is well formed. */
export function checkedName(kind: Kind, name: string): Uint8Array {
  const names = known.get(kind) ?? new Map<string, Uint8Array>();
  const found = names.get(name);
  if (found) return found;
  const bytes = cString(name);
  if (typeof name !== "string" || name.includes("\0") || !libdbus[VALIDATORS[kind]](bytes, null))
    throw new UsageError(`${JSON.stringify(name)} is not a D-Bus ${kind}`);
  if (names.size >= MAX_KNOWN) names.clear();
  known.set(kind, names.set(name, bytes));
  return bytes;
}
