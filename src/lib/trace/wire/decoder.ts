import type { Catalog } from "../catalog";
import {
  DISPLAY_ID,
  HEADER_SIZE,
  inheritedVersion,
  padded,
  TraceArray,
  type TraceConnection,
  type TraceMessage,
  type TraceObject,
  type Value,
} from "../message";
import { type Direction, type MessageType, type Parameter, UNKNOWN_INTERFACE } from "../types";
import { MessageSplitter } from "./splitter";

export type Decoded = Pick<TraceMessage, "object" | "type" | "args">;

/** Undecoded messages leave their fds unclaimed, so only so many numbers are remembered. */
const MAX_UNCLAIMED_FDS = 1024;

/** Turns one direction of a connection into messages. No bytes make it throw: what it cannot read stays raw. */
export class Decoder {
  readonly #splitter = new MessageSplitter();
  #fds: number[] = [];

  constructor(
    readonly direction: Direction,
    readonly connection: TraceConnection,
    readonly catalog: Catalog,
  ) {
    if (!connection.object(DISPLAY_ID)) connection.create(DISPLAY_ID, catalog.interface("wl_display"), 1);
  }

  /** Whether the stream has stopped being a series of messages, so that nothing more is decoded. */
  get lost(): boolean {
    return this.#splitter.lost;
  }

  /** Calls `each` with every message that `chunk` completes. `fds` are the numbers of those that came with it. */
  push(chunk: Buffer, fds: readonly number[], each: (message: Decoded) => void): void {
    if (fds.length > 0) this.#fds = [...this.#fds, ...fds].slice(-MAX_UNCLAIMED_FDS);
    this.#splitter.push(chunk, (bytes, start, end) => {
      const object = this.#object(bytes.readUInt32LE(start), undefined);
      const message = this.decode(object, bytes.readUInt16LE(start + 4), bytes, start + HEADER_SIZE, end);
      this.connection.track(message);
      each(message);
    });
  }

  /** Reads the arguments that lie between `start` and `end`. */
  decode(object: TraceObject, opcode: number, bytes: Buffer, start: number, end: number): Decoded {
    const type = object.type.message(this.direction, opcode);
    if (type && fits(type, bytes, start, end)) return { object, type, args: this.#read(object, type, bytes, start) };
    this.#forgetReleased(bytes, start, end);
    const args = [TraceArray.of(bytes.subarray(start, end))];
    return { object, type: object.type.rawMessage(this.direction, opcode), args };
  }

  #read(target: TraceObject, { parameters }: MessageType, bytes: Buffer, start: number): Value[] {
    const args: Value[] = [];
    let offset = start;
    for (const parameter of parameters) {
      if (parameter.type === "fd") {
        args.push(this.#fds.shift() ?? -1);
        continue;
      }
      const word = bytes.readUInt32LE(offset);
      offset += 4;
      if (parameter.type === "string" || parameter.type === "array") {
        const contents = bytes.subarray(offset, offset + word);
        args.push(parameter.type === "array" ? TraceArray.of(contents) : readString(contents));
        offset += padded(word);
      } else {
        args.push(this.#fromWord(word, parameter, target, args));
      }
    }
    return args;
  }

  #fromWord(word: number, parameter: Parameter, target: TraceObject, before: readonly Value[]): Value {
    if (parameter.type === "uint") return word;
    if (parameter.type === "int") return word | 0;
    if (parameter.type === "fixed") return (word | 0) / 256;
    if (word === 0) return null;
    if (parameter.type === "object") return this.#object(word, parameter.interface);
    const version = inheritedVersion(target, parameter, before.at(-1));
    const name = parameter.interface ?? /^\w+$/.exec(String(before.at(-2)))?.[0] ?? UNKNOWN_INTERFACE;
    return this.connection.create(word, this.catalog.interface(name, parameter.interface ? 1 : version), version);
  }

  /** An object that an undecoded message created gets its interface from the first argument that implies one. */
  #object(id: number, implied: string | undefined): TraceObject {
    const object = this.connection.object(id);
    if (object && implied && object.interface === UNKNOWN_INTERFACE) object.type = this.catalog.interface(implied);
    return object ?? this.connection.create(id, this.catalog.interface(implied ?? UNKNOWN_INTERFACE));
  }

  /** Any word of an undecoded message may be a new id, whose messages must not be read as its last owner's. */
  #forgetReleased(bytes: Buffer, start: number, end: number): void {
    for (let offset = start; offset + 4 <= end; offset += 4) {
      const id = bytes.readUInt32LE(offset);
      if (this.connection.object(id)?.released) this.connection.create(id, this.catalog.interface(UNKNOWN_INTERFACE));
    }
  }
}

function fits({ parameters }: MessageType, bytes: Buffer, start: number, end: number): boolean {
  let offset = start;
  for (const { type } of parameters) {
    if (type === "fd") continue;
    if (offset + 4 > end) return false;
    offset += type === "string" || type === "array" ? 4 + padded(bytes.readUInt32LE(offset)) : 4;
  }
  return offset <= end;
}

function readString(bytes: Buffer): string | null {
  if (bytes.length === 0) return null;
  const terminator = bytes.indexOf(0);
  return bytes.toString("utf8", 0, terminator < 0 ? bytes.length : terminator);
}
