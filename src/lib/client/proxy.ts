import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import type { Pointer } from "../ffi/library";
import { wl } from "../ffi/wayland-client";
import type { FdArg, Interface, Message, New, NewIn, Ref, Shape, WithoutNew } from "../protocol/interface";
import type { Transport } from "./transport";

type Sent<Arg> = Arg extends Ref<infer S> ? ProxyObject<S> : Arg extends FdArg ? number : Arg;
type SentArgs<Args> = { [Index in keyof Args]: Sent<Args[Index]> } extends infer List extends unknown[] ? List : never;

// An object that this side has destroyed while the event was on its way arrives as null.
type Received<Arg> =
  Arg extends Ref<infer S> ? WlProxy<S> | null : Arg extends New<infer S> ? WlProxy<S> : Arg extends FdArg ? Fd : Arg;
type ReceivedArgs<Args> = { [Index in keyof Args]: Received<Args[Index]> } extends infer List extends unknown[]
  ? List
  : never;

/** The arguments that the listeners of each of an interface's events get. */
export type EventsOf<S extends Shape> = { [Name in keyof S["events"]]: ReceivedArgs<S["events"][Name]> };

type Created<Args> = [NewIn<Args>] extends [never] ? undefined : WlProxy<NewIn<Args>>;
type Request<Args> = (...args: SentArgs<WithoutNew<Args>>) => Created<Args>;

/** An object of the compositor: a method for each request, and `on`, `once` and `next` for events. */
export type WlProxy<S extends Shape = Shape> = ProxyObject<S> & {
  [Name in Exclude<keyof S["requests"], keyof ProxyObject>]: Request<S["requests"][Name]>;
};

// The core's ways into a proxy are symbols, so that they neither show nor hide a request, such as wl_data_offer.receive.
export const SEND = Symbol("send");
export const RECEIVE = Symbol("receive");
export const FORGET = Symbol("forget");

/** What every proxy has, whatever its interface. */
export class ProxyObject<S extends Shape = Shape> extends Destroyable<EventsOf<S>> {
  readonly interface: Interface<S>;
  readonly #transport: Transport;

  /** @internal Proxies come from requests, events and the registry. */
  constructor(
    transport: Transport,
    iface: Interface<S>,
    /** The version that was bound. */
    readonly version: number,
  ) {
    super();
    this.interface = iface;
    this.#transport = transport;
  }

  /** Its number on the wire; 0 once destroyed, and while the request that creates it waits in a full socket. */
  get id(): number {
    const pointer = this.#transport.natives.pointerOf(this);
    return pointer ? wl.wl_proxy_get_id(pointer) : 0;
  }

  /** Its `wl_proxy*`, to lend to a C library. It is valid until this object is destroyed. */
  get pointer(): Pointer {
    this.assertAlive();
    const pointer = this.#transport.natives.pointerOf(this);
    if (pointer) return pointer;
    throw new WltkError(
      "not-sent",
      `this ${this.interface.name} waits behind other requests; await a round trip first`,
    );
  }

  /** Whether the bound version has a request. */
  supports(request: keyof S["requests"]): boolean {
    return this.interface.requests.some(({ key, since }) => key === request && since <= this.version);
  }

  /** Sends a request by its name: for one that a member of this class hides. */
  request<Name extends keyof S["requests"]>(
    name: Name,
    ...args: SentArgs<WithoutNew<S["requests"][Name]>>
  ): Created<S["requests"][Name]> {
    const message = this.interface.requests.find(({ key }) => key === name);
    if (!message) throw new WltkError("no-such-request", `${this.interface.name} has no request ${String(name)}`);
    return this[SEND](message, args) as Created<S["requests"][Name]>;
  }

  /** The arguments of the next such event. Rejects if the object or its connection ends first. */
  next<Name extends keyof S["events"]>(name: Name): Promise<EventsOf<S>[Name]> {
    return new Promise((resolve, reject) => {
      const unwatch = this.onDestroy(() => {
        reject(this.#transport.failure ?? new WltkError("destroyed", `${this} ended before its ${String(name)} event`));
      });
      this.once(name, (...args) => {
        unwatch();
        resolve(args);
      });
    });
  }

  /** Sends the interface's destructor, if the bound version has one, and forgets the object. An adopted one is only forgotten. */
  override destroy(): void {
    // The display's end is that of the whole connection.
    if (this === (this.#transport.display as ProxyObject)) this.#transport.destroy();
    if (this.destroyed) return;
    const destructors = this.interface.requests.filter(
      ({ destructor, since, args }) => destructor && since <= this.version && args.length === 0,
    );
    const destructor = destructors.find(({ name }) => name === "destroy" || name === "release") ?? destructors[0];
    const isOurs = !this.#transport.destroyed && !this.#transport.natives.isBorrowed(this);
    if (destructor && isOurs) this[SEND](destructor, []);
    else this[FORGET]();
  }

  override toString(): string {
    return `${this.interface.name}#${this.id}`;
  }

  /** @internal */
  [SEND](message: Message, args: unknown[]): ProxyObject | undefined {
    if (this.#transport.failure) throw this.#transport.failure;
    this.assertAlive();
    if (message.destructor && this.#transport.natives.isBorrowed(this)) {
      throw new WltkError("not-owner", `${this} was adopted, so only its owner may send ${message.name}`);
    }
    if (message.since > this.version) {
      throw new WltkError("version", `${this}.${message.name} needs version ${message.since}, not ${this.version}`);
    }
    const created = this.#transport.send(this, message, args);
    if (message.destructor) this[FORGET]();
    return created;
  }

  /** @internal */
  [RECEIVE](message: Message, args: unknown[]): void {
    try {
      this.emit(message.key as keyof S["events"], ...(args as EventsOf<S>[keyof S["events"]]));
    } finally {
      if (message.destructor) this[FORGET]();
    }
  }

  /** @internal Ends the object without a word to the compositor. */
  [FORGET](): void {
    try {
      super.destroy();
    } finally {
      this.#transport.release(this);
    }
  }
}

const classes = new WeakMap<Interface, typeof ProxyObject>();

/** Makes the JavaScript half of a proxy. */
export function createProxy<S extends Shape>(transport: Transport, iface: Interface<S>, version: number): WlProxy<S> {
  let Class = classes.get(iface);
  if (!Class) {
    Class = class<T extends Shape> extends ProxyObject<T> {};
    for (const message of iface.requests) {
      if (message.key in ProxyObject.prototype) continue;
      Object.defineProperty(Class.prototype, message.key, {
        writable: true,
        value(this: ProxyObject, ...args: unknown[]) {
          return this[SEND](message, args);
        },
      });
    }
    classes.set(iface, Class);
  }
  return new Class(transport, iface, version) as WlProxy<S>;
}
