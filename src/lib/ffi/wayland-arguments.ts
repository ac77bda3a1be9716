import { read } from "bun:ffi";
import { MAX_ARGUMENTS, MAX_MESSAGE_SIZE } from "../protocol/arguments";
import type { Argument } from "../protocol/model";
import { Fd } from "./fd";
import { allocate, bytesAt, readPointer, readString, viewAt, writePointer } from "./libc";
import type { Pointer } from "./library";

// union wl_argument
const SLOT_SIZE = 8;
// struct wl_array { size_t size, alloc; void *data; }
const ARRAY_SIZE = 24;
const SCRATCH_SIZE = MAX_ARGUMENTS * (SLOT_SIZE + ARRAY_SIZE + 8) + MAX_MESSAGE_SIZE;

// One area serves every message, since libwayland has copied a message by the time that it returns.
const scratch = allocate(SCRATCH_SIZE);
const view = viewAt(scratch, SCRATCH_SIZE);
const bytes = Buffer.from(view.buffer);

/** Lays out values that `checkArguments` has passed as an array of `wl_argument`, valid until the next call. */
export function writeArguments<Wrapper>(
  args: readonly Argument[],
  values: readonly unknown[],
  pointerOf: (object: Wrapper) => Pointer | null,
): Pointer {
  let free = MAX_ARGUMENTS * SLOT_SIZE;
  for (let index = 0; index < args.length; index++) {
    const slot = index * SLOT_SIZE;
    const value = values[index];
    const { type } = args[index] as Argument;
    if (typeof value === "number") {
      view.setInt32(slot, type === "fixed" ? toFixed(value) : value, true);
    } else if (value === null) {
      writePointer(view, slot, null);
    } else if (typeof value === "string") {
      writePointer(view, slot, scratch + free);
      free += bytes.write(value, free);
      bytes[free++] = 0;
    } else if (value instanceof Uint8Array) {
      free = (free + 7) & ~7;
      writePointer(view, slot, scratch + free);
      writePointer(view, free, value.length);
      writePointer(view, free + 8, value.length);
      writePointer(view, free + 16, scratch + free + ARRAY_SIZE);
      bytes.set(value, free + ARRAY_SIZE);
      free += ARRAY_SIZE + value.length;
    } else {
      writePointer(view, slot, pointerOf(value as Wrapper));
    }
  }
  return scratch;
}

/** How one side of the wire turns the slot of an object or a new id into its own kind of wrapper. */
export type ObjectReader = (argument: Argument, slots: Pointer, offset: number) => unknown;

/** Copies the values out of an array of `wl_argument`. Pass the result to `closeFds` when done. */
export function readArguments(args: readonly Argument[], slots: Pointer, readObject: ObjectReader): unknown[] {
  const values: unknown[] = [];
  for (let index = 0; index < args.length; index++) {
    values[index] = readArgument(args[index] as Argument, slots, index * SLOT_SIZE, readObject);
  }
  return values;
}

function readArgument(argument: Argument, slots: Pointer, offset: number, readObject: ObjectReader): unknown {
  switch (argument.type) {
    case "int":
      return read.i32(slots, offset);
    case "uint":
      return read.u32(slots, offset);
    case "fixed":
      return read.i32(slots, offset) / 256;
    case "fd":
      return new Fd(read.i32(slots, offset));
    case "string": {
      const text = readPointer(slots, offset);
      return text ? readString(text) : argument.nullable ? null : "";
    }
    case "array": {
      const array = readPointer(slots, offset);
      const data = array && readPointer(array, 16);
      return array && data ? bytesAt(data, read.u32(array, 0)).slice() : new Uint8Array(0);
    }
    default:
      return readObject(argument, slots, offset);
  }
}

/** Closes the descriptors of a received message that no listener took. */
export function closeFds(values: readonly unknown[]): void {
  for (const value of values) if (value instanceof Fd) value.close();
}

function toFixed(value: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.round(value * 256)));
}
