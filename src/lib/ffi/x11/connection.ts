import { throwLater, WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { Fd } from "../fd";
import { freeForeign } from "../foreign-memory";
import { bytesAt, cString, libc, viewAt } from "../libc";
import type { Pointer } from "../library";
import { FdWatch, Ready } from "../watcher";
import { xcb } from "../xcb";
import { type Dialled, dial, dialSocket } from "./dial";
import { decodeEvent, type X11Event } from "./events";
import { readSetup, type Setup } from "./setup";

/** Makes one request of libxcb, or of an extension's library, and returns its cookie. */
export type Request = (connection: Pointer) => number;

/** What the server assigned to an extension. */
export interface Extension {
  readonly opcode: number;
  readonly firstEvent: number;
}

type Answer = (reply: Buffer | null) => void;
type Entry = { request: Request; answer?: Answer };

interface ConnectionEvents {
  /** An event, or the error of a request that has no reply. */
  event: [event: X11Event];
  /** A request was made. It goes out after this turn, or with `flush`. */
  request: [];
  /** The server has gone. The connection is destroyed next. */
  lost: [];
}

/** Why `xcb_connection_has_error`, by its result. */
const FAILURES: Record<number, string> = { 5: "that is not the name of a display", 6: "it has no such screen" };
const PACKET_SIZE = 32;
const POLLOUT = 4;
const NO_WAIT = new BigInt64Array(2);

/**
 * A connection to an X server that, once made, waits for nothing: replies are promises, and requests queue up while
 * the server is not reading. Xwayland may well be waiting for this very thread.
 */
export class X11Connection extends Destroyable<ConnectionEvents> {
  readonly setup: Setup;
  readonly #pointer: Pointer;
  readonly #watch: FdWatch;
  readonly #unsent: Entry[] = [];
  /** In the order of their requests. */
  readonly #awaited: { cookie: number; answer: Answer }[] = [];

  /** Connects to a display by its name, such as `:0`, or takes over a socket or connection. Throws `x11-connect`. */
  constructor(server: string | Fd | Dialled) {
    super();
    const { name, pointer, screen } =
      server instanceof Fd ? dialSocket(server) : typeof server === "string" ? dial(server) : server;
    this.#pointer = pointer;
    this.onDestroy(() => xcb.xcb_disconnect(pointer));
    const failure = xcb.xcb_connection_has_error(pointer);
    if (failure !== 0) {
      this.destroy();
      const reason = FAILURES[failure] ?? "no server there accepts the connection";
      throw new WltkError("x11-connect", `cannot connect to the X11 display${name && ` ${name}`}: ${reason}`);
    }
    const setup = xcb.xcb_get_setup(pointer) as Pointer;
    this.setup = readSetup(Buffer.from(bytesAt(setup, 8 + 4 * viewAt(setup, 8).getUint16(6, true))), screen);
    this.#watch = new FdWatch(xcb.xcb_get_file_descriptor(pointer), () => this.#serve()).destroyWith(this);
    this.onDestroy(() => {
      for (const { answer } of [...this.#awaited.splice(0), ...this.#unsent.splice(0)]) answer?.(null);
    });
  }

  /** An id for a new window or other resource. */
  generateId(): number {
    this.assertAlive();
    return xcb.xcb_generate_id(this.#pointer);
  }

  /** Sends a request that has no reply: at once, unless the server is behind. Does nothing once destroyed. */
  send(request: Request): void {
    this.#enqueue({ request });
  }

  /** Resolves with the whole reply, or with null if the server refuses the request or the connection ends. */
  ask(request: Request): Promise<Buffer | null> {
    return new Promise((answer) => this.#enqueue({ request, answer }));
  }

  /** Resolves when the server has dealt with every request so far. */
  async roundtrip(): Promise<void> {
    await this.ask((connection) => xcb.xcb_get_input_focus(connection));
  }

  /** Resolves with 0, which is `None`, if the connection ends. */
  async atom(name: string): Promise<number> {
    const bytes = Buffer.from(name);
    const reply = await this.ask((connection) => xcb.xcb_intern_atom(connection, 0, bytes.length, cString(name)));
    return reply?.readUInt32LE(8) ?? 0;
  }

  async atoms<const Name extends string>(names: readonly Name[]): Promise<Record<Name, number>> {
    return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await this.atom(name)])));
  }

  async atomName(atom: number): Promise<string | null> {
    const reply = await this.ask((connection) => xcb.xcb_get_atom_name(connection, atom));
    return reply?.toString("utf8", PACKET_SIZE, PACKET_SIZE + reply.readUInt16LE(8)) ?? null;
  }

  /** Null if the server lacks it. Ask first: libxcb closes the connection over a request of a missing extension. */
  async extension(name: string): Promise<Extension | null> {
    const reply = await this.ask((connection) => xcb.xcb_query_extension(connection, name.length, cString(name)));
    return reply?.readUInt8(8) ? { opcode: reply.readUInt8(9), firstEvent: reply.readUInt8(10) } : null;
  }

  /** Sends what the socket has room for. Returns whether that was everything. This also happens by itself. */
  flush(): boolean {
    if (this.destroyed || !this.#sendWhileWritable()) return false;
    xcb.xcb_flush(this.#pointer);
    return true;
  }

  #enqueue(entry: Entry): void {
    if (this.destroyed) {
      entry.answer?.(null);
      return;
    }
    this.#unsent.push(entry);
    this.#sendWhileWritable();
    // Being writable, the socket reports at once: so one flush carries all the requests of this turn.
    this.#watch.interest = Ready.read | Ready.write;
    this.emit("request");
  }

  /** libxcb would block on a full socket. Returns whether everything is in its buffer, and there is room for more. */
  #sendWhileWritable(): boolean {
    while (libc.ppoll(Int32Array.of(this.#watch.fd, POLLOUT), 1, NO_WAIT, null) > 0) {
      const entry = this.#unsent.shift();
      if (!entry) return true;
      const cookie = entry.request(this.#pointer);
      if (entry.answer) this.#awaited.push({ cookie, answer: entry.answer });
    }
    return false;
  }

  #serve(): void {
    if (this.flush()) this.#watch.interest = Ready.read;
    // Looking for either an event or a reply can read the other from the socket, where it would wake nobody.
    do this.#emitEvents();
    while (this.#takeReply() || this.#emitEvent(this.destroyed ? null : xcb.xcb_poll_for_queued_event(this.#pointer)));
    if (this.destroyed || xcb.xcb_connection_has_error(this.#pointer) === 0) return;
    try {
      this.emit("lost");
    } finally {
      this.destroy();
    }
  }

  #emitEvents(): void {
    while (!this.destroyed && this.#emitEvent(xcb.xcb_poll_for_event(this.#pointer)));
  }

  #emitEvent(packet: Pointer | null): boolean {
    if (!packet) return false;
    const event = decodeEvent(takePacket(packet, false));
    try {
      this.emit("event", event);
    } catch (error) {
      throwLater(error);
    }
    return true;
  }

  #takeReply(): boolean {
    const [next] = this.#awaited;
    const [reply, error] = [new BigUint64Array(1), new BigUint64Array(1)];
    if (!next || !xcb.xcb_poll_for_reply(this.#pointer, next.cookie, reply, error)) return false;
    this.#awaited.shift();
    if (error[0]) freeForeign(Number(error[0]) as Pointer);
    next.answer(reply[0] ? takePacket(Number(reply[0]) as Pointer, true) : null);
    return true;
  }
}

/** Copies and frees what libxcb hands over. Only a reply is read beyond its first 32 bytes. */
function takePacket(packet: Pointer, isReply: boolean): Buffer {
  const extra = isReply ? 4 * viewAt(packet, PACKET_SIZE).getUint32(4, true) : 0;
  const copy = Buffer.from(bytesAt(packet, PACKET_SIZE + extra));
  freeForeign(packet);
  return copy;
}
