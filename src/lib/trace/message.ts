import type { InterfaceType, MessageType, Parameter } from "./types";

/** Ids from here on are the compositor's to give out. */
export const FIRST_SERVER_ID = 0xff000000;
export const DISPLAY_ID = 1;
/** The bytes before a message's arguments: its object, opcode and size. */
export const HEADER_SIZE = 8;

/** One life of an object id. */
export class TraceObject {
  /** Which side's destructor ended it, if one has. */
  destroyedBy: "client" | "compositor" | null = null;
  /** Whether its id is free for another object. */
  released = false;

  /**
   * @param generation Counts the lives of this id, from 1.
   * @param version 0 where the trace does not tell.
   */
  constructor(
    public id: number,
    public generation: number,
    public type: InterfaceType,
    readonly version: number,
  ) {}

  get interface(): string {
    return this.type.name;
  }

  /** Its id, with letters for every life but the first: `3`, `3b`, `3c` ... `3z`, `3aa`. */
  get label(): string {
    if (this.generation === 1) return String(this.id);
    let letters = "";
    for (let rest = this.generation; rest > 0; rest = Math.floor((rest - 1) / 26)) {
      letters = String.fromCharCode(97 + ((rest - 1) % 26)) + letters;
    }
    return this.id + letters;
  }

  toString(): string {
    return `${this.interface}#${this.label}`;
  }
}

/** An array argument. A log tells its size at most. */
export class TraceArray {
  constructor(
    readonly size: number | null,
    readonly bytes: Buffer | null = size === 0 ? Buffer.alloc(0) : null,
  ) {}

  static of(bytes: Uint8Array): TraceArray {
    return new TraceArray(bytes.length, Buffer.from(bytes));
  }

  /** Its numbers, if `parameter` says that it holds numbers and the trace has them. */
  items({ itemSize }: Parameter): number[] | undefined {
    const { bytes } = this;
    if (!bytes || !itemSize || bytes.length % itemSize !== 0) return undefined;
    return Array.from({ length: bytes.length / itemSize }, (_, index) => bytes.readUIntLE(index * itemSize, itemSize));
  }
}

/** A bitfield's bits or an array's items, by name where they have one. */
export type Names = (string | number)[];

/**
 * An argument's value; an fd is its number. Whatever its type, it can be a string or names: if it was redacted, or
 * was loaded from JSON without the XML that gives those names a number.
 */
export type Value = number | string | Names | TraceObject | TraceArray | null;

export interface TraceMessage {
  /** Its line in a loaded file, or else its place in the trace, from 1. */
  readonly position: number;
  /** Seconds from the first message. */
  readonly time: number;
  readonly connection: TraceConnection;
  readonly object: TraceObject;
  readonly type: MessageType;
  /** One for each of the type's parameters. */
  readonly args: readonly Value[];
  /** The names of the keys in it, by the keymap that was sent. */
  keysyms?: readonly string[] | undefined;
  /** A log says that the program never handled it. */
  discarded?: boolean;
}

/** Whatever reads a trace, be it live or loaded. */
export interface TraceObserver {
  /** Comes before the connection's first message. */
  open?(connection: TraceConnection, time: number): void;
  message(message: TraceMessage): void;
  /** A loaded trace does not tell when a connection closed. */
  close?(connection: TraceConnection, time: number, by: "client" | "compositor"): void;
}

/** The process at the client's end of a connection. */
export interface Peer {
  readonly pid: number;
  readonly program: string;
}

/** A client's connection, and the latest object to have had each id. */
export class TraceConnection {
  // Each side gives out its lowest free id, so arrays are dense, and far smaller than a map.
  readonly #clientObjects: TraceObject[] = [];
  readonly #serverObjects: TraceObject[] = [];

  /** @param number Counts connections, from 1. */
  constructor(
    readonly number: number,
    readonly peer: Peer | null,
  ) {}

  object(id: number): TraceObject | undefined {
    return id < FIRST_SERVER_ID ? this.#clientObjects[id] : this.#serverObjects[id - FIRST_SERVER_ID];
  }

  /** Begins an id's next life. */
  create(id: number, type: InterfaceType, version = 0): TraceObject {
    return this.place(new TraceObject(id, 1, type, version), id);
  }

  /** Makes `object` the next life of an id. */
  place(object: TraceObject, id: number): TraceObject {
    object.id = id;
    object.generation = (this.object(id)?.generation ?? 0) + 1;
    if (id < FIRST_SERVER_ID) this.#clientObjects[id] = object;
    else this.#serverObjects[id - FIRST_SERVER_ID] = object;
    return object;
  }

  /** Notes the end of an object, if that is what a message means. */
  track({ object, type, args }: Pick<TraceMessage, "object" | "type" | "args">): void {
    if (type.destructor) {
      object.destroyedBy ??= type.direction === "request" ? "client" : "compositor";
      if (object.id >= FIRST_SERVER_ID) object.released = true;
    } else if (object.id === DISPLAY_ID && type.name === "delete_id" && typeof args[0] === "number") {
      const deleted = this.object(args[0]);
      if (deleted) deleted.released = true;
    }
  }

  toString(): string {
    return `connection ${this.number}${this.peer ? ` (${this.peer.program}, pid ${this.peer.pid})` : ""}`;
  }
}

/** The version of the object that a message creates: what `wl_registry.bind` asks for, or else its parent's. */
export function inheritedVersion(parent: TraceObject, parameter: Parameter, previous: unknown): number {
  return parameter.interface === undefined && typeof previous === "number" ? previous : parent.version;
}

/** Lengths on the wire are rounded up to whole words. */
export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

/** The bytes that a message takes on the wire, short of what a log leaves out. */
export function wireSize({ type, args }: TraceMessage): number {
  let size = type.source === "raw" ? HEADER_SIZE - 4 : HEADER_SIZE;
  type.parameters.forEach((parameter, index) => {
    const value = args[index];
    if (parameter.type !== "fd") size += 4;
    if (value instanceof TraceArray) size += padded(value.size ?? 0);
    else if (parameter.type === "string" && typeof value === "string") size += padded(Buffer.byteLength(value) + 1);
  });
  return size;
}

/** A value by its names: an enum's entry, or the list of a bitfield's bits or an array's items. Else the value itself. */
export function named(value: Value, parameter: Parameter): Value {
  const names = parameter.enum;
  if (typeof value === "number") return !names ? value : names.bitfield ? names.bits(value) : names.name(value);
  if (value instanceof TraceArray) return value.items(parameter)?.map((item) => names?.name(item) ?? item) ?? value;
  return value;
}
