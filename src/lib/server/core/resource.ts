import { read } from "bun:ffi";
import { WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { duplicate, type Fd } from "../../ffi/fd";
import { readPointer } from "../../ffi/libc";
import type { Pointer } from "../../ffi/library";
import { closeFds, readArguments, writeArguments } from "../../ffi/wayland-arguments";
import { wl } from "../../ffi/wayland-server";
import { checkArguments } from "../../protocol/arguments";
import type { FdArg, Interface, Message, New, NewIn, Ref, Shape, WithoutNew } from "../../protocol/interface";
import type { Argument } from "../../protocol/model";
import type { Client } from "./client";
import * as internal from "./internal";
import { Violation } from "./violation";

type List<T> = T extends unknown[] ? T : never;
type Sent<Arg> = Arg extends Ref<infer S> ? Resource<S> : Arg extends FdArg ? number : Arg;
type Received<Arg> = Arg extends Ref<infer S> | New<infer S> ? Resource<S> : Arg extends FdArg ? Fd : Arg;
type SentArgs<Args> = List<{ [Index in keyof Args]: Sent<Args[Index]> }>;
type ReceivedArgs<Args> = List<{ [Index in keyof Args]: Received<Args[Index]> }>;
type Created<Args> = [NewIn<Args>] extends [never] ? undefined : Resource<NewIn<Args>>;

/** What `send` takes for an event. */
export type EventArgs<S extends Shape, Name extends keyof S["events"]> = SentArgs<WithoutNew<S["events"][Name]>>;

/** A function for each request that is of interest. That of a destructor runs before the resource is destroyed. */
export type Handlers<S extends Shape> = {
  [Name in keyof S["requests"]]?: (...args: ReceivedArgs<S["requests"][Name]>) => unknown;
};

type ErrorName<S extends Shape> = S["enums"] extends { Error: infer Name } ? Name : never;
type AnyHandlers = Partial<Record<string, (...args: unknown[]) => unknown>>;

/** One client's handle on a protocol object. Until it is given handlers it is inert: its requests do nothing. */
export class Resource<S extends Shape = Shape> extends Destroyable {
  readonly interface: Interface<S>;
  /** Its number on the wire. */
  readonly id: number;
  /** Null if the client was gone before it was made. */
  readonly #pointer: Pointer | null;
  #handlers: AnyHandlers | null = null;
  #owner: object | null = null;

  /** @internal Resources come from binds, requests and events. `id` is 0 for one that the server numbers. */
  constructor(
    readonly client: Client,
    iface: Interface<S>,
    readonly version: number,
    id: number,
  ) {
    super();
    this.interface = iface;
    this.#pointer = client[internal.addResource](this, id);
    this.id = id || (this.#pointer ? wl.wl_resource_get_id(this.#pointer) : 0);
    if (!this.#pointer) this.destroy();
  }

  /** Adds handlers for its requests, in place of earlier ones for the same, and sets the object that `owner` finds. */
  handle(handlers: Handlers<S>, owner: object | null = this.#owner): this {
    this.#handlers = Object.assign(this.#handlers ?? {}, handlers) as AnyHandlers;
    this.#owner = owner;
    return this;
  }

  /** Forgets handlers and owner, for when the object behind it is gone but the client still holds it. */
  makeInert(): void {
    this.#handlers = this.#owner = null;
  }

  /** The object behind it, if that is of this class; null once it is inert. */
  owner<T>(kind: abstract new (...args: never) => T): T | null {
    return this.#owner instanceof kind ? this.#owner : null;
  }

  /** Sends an event, unless it is too new for this resource. Returns the resource that the event creates, if any. */
  send<Name extends keyof S["events"]>(name: Name, ...args: EventArgs<S, Name>): Created<S["events"][Name]> {
    const message = this.interface.event(name as string);
    if (!message) throw new WltkError("no-such-event", `${this.interface.name} has no event ${String(name)}`);
    return this.#send(message, args) as Created<S["events"][Name]>;
  }

  /** One of the interface's errors, to be thrown. */
  error(name: ErrorName<S>, message: string): Violation {
    const code = (this.interface as unknown as { Error: Record<string, number> }).Error[name as string] as number;
    return this.errorWithCode(code, message);
  }

  /** For a protocol that posts one interface's error on an object of another. */
  errorWithCode(code: number, message: string): Violation {
    // An error must name a live object, and the display always is one.
    return new Violation(this.client, this.destroyed ? 1 : this.id, code, message);
  }

  override destroy(): void {
    if (this.destroyed) return;
    try {
      super.destroy();
    } finally {
      this.makeInert();
      if (this.#pointer) this.client[internal.removeResource](this, this.#pointer);
    }
  }

  override toString(): string {
    return `${this.interface.name}#${this.id}`;
  }

  [internal.dispatch](opcode: number, slots: Pointer): void {
    const message = this.interface.requests[opcode] as Message;
    const values = readArguments(message.args, slots, (argument, _, offset) => {
      if (argument.type === "object") return this.client[internal.resourceAt](readPointer(slots, offset));
      return this.#createChild(argument, read.u32(slots, offset));
    });
    try {
      if (!this.client.failed) this.#handlers?.[message.key]?.(...values);
      if (message.destructor) this.destroy();
    } finally {
      if (message.carriesFd) closeFds(values);
    }
  }

  #send(message: Message, args: unknown[]): Resource | undefined {
    // A client's objects go in any order, so their farewells to each other are dropped rather than refused.
    const gone = this.client.destroyed;
    if (!gone) this.assertAlive();
    if (message.since > this.version) return undefined;
    const child = message.creates < 0 ? undefined : this.#createChild(message.args[message.creates] as Argument, 0);
    if (gone || child?.destroyed) return child;
    if (child) args.splice(message.creates, 0, child);
    const isPeer = (value: unknown): value is Resource => value instanceof Resource && value.client === this.client;
    const size = checkArguments(this, message.name, message.args, args, isPeer);
    if (!this.client.failed) {
      if (this.client[internal.admit](size, message.carriesFd)) this.#post(message, args);
      else this.#hold(message, args, size);
    }
    if (message.destructor) this.destroy();
    return child;
  }

  #post(message: Message, args: unknown[]): void {
    const slots = writeArguments(message.args, args, (resource: Resource) => resource.#pointer);
    wl.wl_resource_post_event_array(this.#pointer, message.opcode, slots);
    this.client.display[internal.flushSoon]();
  }

  /** Descriptors and arrays are on loan for the length of `send`, so an event that waits needs its own. */
  #hold(message: Message, args: unknown[], bytes: number): void {
    const fds: Fd[] = [];
    const copies = args.map((value, index) => {
      if (message.args[index]?.type !== "fd") return value instanceof Uint8Array ? Uint8Array.from(value) : value;
      const fd = duplicate(value as number);
      fds.push(fd);
      return fd.number;
    });
    this.client[internal.hold]({ bytes, fds, send: () => this.#post(message, copies) });
  }

  #createChild(argument: Argument, id: number): Resource {
    const iface = this.interface.resolve(argument);
    if (!iface) throw new WltkError("unsupported", `${this} creates an object of no fixed interface`);
    return new Resource(this.client, iface, this.version, id);
  }
}
