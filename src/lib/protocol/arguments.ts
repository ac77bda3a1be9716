import { WltkError } from "../base/errors";
import type { Argument } from "./model";

/** libwayland drops the connection over a longer message. */
export const MAX_MESSAGE_SIZE = 4096;
/** libwayland's limit on the arguments of one message. */
export const MAX_ARGUMENTS = 20;

/** What a proxy and a resource have in common. */
export interface WireObject {
  readonly interface: { readonly name: string };
  readonly destroyed: boolean;
}

/**
 * Throws for values over which libwayland would abort or drop the connection, and returns the message's size.
 * @param isPeer Whether a value is an object of the sender's own connection.
 */
export function checkArguments(
  sender: WireObject,
  messageName: string,
  args: readonly Argument[],
  values: readonly unknown[],
  isPeer: (value: unknown) => value is WireObject,
): number {
  let [size, created] = [8, 0];
  for (let index = 0; index < args.length; index++) {
    const argument = args[index] as Argument;
    const value = values[index];
    if (argument.type === "new_id" && ++created > 1)
      throw new WltkError("unsupported", `${sender}.${messageName} creates several objects, and so cannot be sent`);
    const expected = value === null && argument.nullable ? null : expectation(argument, value, isPeer);
    if (expected) {
      const got = typeof value === "string" ? JSON.stringify(value) : String(value);
      throw new WltkError("bad-argument", `${sender}.${messageName}: ${argument.name} must be ${expected}, not ${got}`);
    }
    if (argument.type !== "fd") size += 4;
    if (typeof value === "string") size += (Buffer.byteLength(value) + 4) & ~3;
    else if (value instanceof Uint8Array) size += (value.length + 3) & ~3;
  }
  if (size > MAX_MESSAGE_SIZE) {
    throw new WltkError(
      "message-too-long",
      `${sender}.${messageName} is ${size} bytes; the limit is ${MAX_MESSAGE_SIZE}`,
    );
  }
  return size;
}

/** What the value should have been, or null if it is fine. */
function expectation(
  argument: Argument,
  value: unknown,
  isPeer: (value: unknown) => value is WireObject,
): string | null {
  switch (argument.type) {
    case "int":
      return typeof value === "number" && value === (value | 0) ? null : "a 32-bit integer";
    case "uint":
      return typeof value === "number" && value === value >>> 0 ? null : "an unsigned 32-bit integer";
    case "fixed":
      return Number.isFinite(value) ? null : "a finite number";
    case "fd":
      return Number.isInteger(value) && (value as number) >= 0 ? null : "a file descriptor";
    case "string":
      return typeof value === "string" && !value.includes("\0") ? null : "a string without NUL";
    case "array":
      return value instanceof Uint8Array ? null : "a Uint8Array";
    case "new_id":
      return null;
    case "object":
      return isPeer(value) && !value.destroyed && (argument.interface ?? value.interface.name) === value.interface.name
        ? null
        : `a live ${argument.interface ?? "object"} of the same connection`;
  }
}

/** Packs an array argument of 32-bit values, such as states or keys. */
export function packUint32(values: Iterable<number>): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

/** Reads an array argument of 32-bit values. */
export function unpackUint32(bytes: Uint8Array): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => view.getUint32(index * 4, true));
}
