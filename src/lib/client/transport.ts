import { WlDisplay } from "../../../protocols/wayland";
import { throwLater, type WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { duplicate, type Fd } from "../ffi/fd";
import { created, readPointer } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { FdWatch, Ready } from "../ffi/watcher";
import { closeFds, readArguments, writeArguments } from "../ffi/wayland-arguments";
import { wl } from "../ffi/wayland-client";
import { nativeInterface } from "../ffi/wayland-interface";
import { checkArguments } from "../protocol/arguments";
import { type Interface, isUntypedNewId, type Message, type Shape, wireArguments } from "../protocol/interface";
import { ConnectionError, ProtocolError } from "./errors";
import { checkInterface, type NativeDisplay } from "./native-display";
import { Natives } from "./natives";
import { Outbox } from "./outbox";
import { createProxy, FORGET, type ProxyObject, RECEIVE, type WlProxy } from "./proxy";

/** Bounds a turn against a compositor that never stops talking. */
const MAX_READS_PER_TURN = 256;
/** The owner of a borrowed display reads our events too, and libwayland has no way to tell us when it has. */
const BORROWED_CHECK_MILLISECONDS = 8;
/** How long leaving a borrowed display may block on a full socket. */
const LEAVE_MILLISECONDS = 1000;

/** The object core: the messages of one connection. It emits `read` when events may have reached any queue. */
export class Transport extends Destroyable<{ read: [] }> {
  readonly display: WlProxy<WlDisplay>;
  /** Why the connection ended, unless it was closed from this side. */
  failure: WltkError | null = null;
  readonly natives = new Natives((proxy, opcode, slots) => this.#deliver(proxy, opcode, slots));
  readonly #outbox = new Outbox();
  readonly #watch: FdWatch;
  #flushPlanned = false;

  /** Takes `native`. */
  constructor(readonly native: NativeDisplay) {
    super();
    this.onDestroy(() => native.close());
    try {
      this.#watch = new FdWatch(native.fd, (ready) => this.#onReady(ready));
    } catch (error) {
      super.destroy();
      throw error;
    }
    this.onDestroy(() => this.#close());
    this.display = this.borrow(WlDisplay, native.pointer);
    if (!native.borrowed) return;
    const timer = setInterval(() => this.read(), BORROWED_CHECK_MILLISECONDS);
    this.onDestroy(() => clearInterval(timer));
  }

  /** A proxy for an object that stays its owner's. */
  borrow<S extends Shape>(iface: Interface<S>, pointer: Pointer): WlProxy<S> {
    this.assertAlive();
    checkInterface(pointer, iface.name);
    const known = this.natives.proxyAt(pointer);
    if (known && !known.destroyed) return known as WlProxy<S>;
    const proxy = createProxy(this, iface, Math.min(wl.wl_proxy_get_version(pointer) || 1, iface.version));
    this.natives.borrow(proxy, pointer, this.native.wrap(pointer), this.native.queue);
    return proxy;
  }

  /** `args` lacks the new id. For one of no fixed interface, it has an Interface and a version in its place. */
  send(proxy: ProxyObject, message: Message, args: unknown[]): ProxyObject | undefined {
    const wire = wireArguments(message);
    const newId = message.args[message.creates];
    let child: ProxyObject | undefined;
    if (newId && isUntypedNewId(newId)) {
      const [iface, version] = args.slice(message.creates) as [Interface, number];
      child = createProxy(this, iface, version);
      args.splice(message.creates, 2, iface.name, version, null);
    } else if (newId) {
      child = createProxy(this, proxy.interface.resolve(newId) as Interface, proxy.version);
      args.splice(message.creates, 0, null);
    }
    const bytes = checkArguments(proxy, message.name, wire, args, this.#isPeer);
    let fds = 0;
    for (const { type } of wire) if (type === "fd") fds++;
    if (child) this.natives.expect(child, proxy);
    if (this.#outbox.reserve(bytes, fds)) this.#marshal(proxy, message, args, child);
    else this.#defer(proxy, message, args, child, bytes);
    this.#planFlush();
    return child;
  }

  /** Frees the native half of a proxy, after every request that mentions it. */
  release(proxy: ProxyObject): void {
    if (this.destroyed) return;
    if (this.#outbox.hasWaiting) this.#outbox.defer({ bytes: 0, fds: 0, run: () => this.natives.free(proxy) });
    else this.natives.free(proxy);
  }

  /** Writes what the socket takes now. The rest follows by itself. */
  flush(): void {
    this.#flushPlanned = false;
    if (this.destroyed) return;
    const outcome = this.native.flush();
    if (outcome === "done") this.#outbox.flushed();
    // A broken pipe is left to the reader, which may yet find the protocol error that explains it.
    if (outcome === "broken" && this.native.failed) this.#fail();
    this.#watch.interest = Ready.read | (outcome === "full" || this.#outbox.hasWaiting ? Ready.write : 0);
  }

  /** Takes in what has arrived, and delivers all of it that is not for a separate queue. */
  read(): void {
    for (let reads = 0; reads < MAX_READS_PER_TURN && !this.destroyed && this.native.read(); reads++) {
      this.dispatch(this.native.queue);
    }
    // The owner of a borrowed display may have met the error.
    if (this.native.borrowed && !this.destroyed && this.native.failed) this.#fail();
    if (!this.destroyed) this.emit("read");
  }

  dispatch(queue: Pointer): void {
    if (!this.native.dispatch(queue) && !this.destroyed) this.#fail();
  }

  /** Does what the event loop would, for a caller that keeps it from running. */
  pump(): void {
    this.flush();
    this.#onReady(Ready.read | Ready.write);
  }

  override destroy(): void {
    try {
      if (this.native.borrowed && !this.destroyed && !this.failure) this.#leave();
    } finally {
      super.destroy();
    }
  }

  readonly #isPeer = (value: unknown): value is ProxyObject => this.natives.has(value);
  readonly #handleOf = (proxy: ProxyObject): Pointer | null => this.natives.handleOf(proxy);

  #marshal(proxy: ProxyObject, message: Message, args: unknown[], child: ProxyObject | undefined): void {
    const table = child ? nativeInterface(child.interface) : null;
    const slots = writeArguments(wireArguments(message), args, this.#handleOf);
    const version = (child ?? proxy).version;
    const pointer = wl.wl_proxy_marshal_array_flags(this.#handleOf(proxy), message.opcode, table, version, 0, slots);
    if (child) this.natives.attach(child, created(pointer, `a ${child.interface.name}`), proxy);
  }

  #defer(proxy: ProxyObject, message: Message, args: unknown[], child: ProxyObject | undefined, bytes: number): void {
    // The caller may close its descriptors and reuse its arrays as soon as the request returns.
    const copies: Fd[] = [];
    const kept = wireArguments(message).map(({ type }, index) => {
      if (type === "array" && args[index]) return Uint8Array.from(args[index] as Uint8Array);
      if (type !== "fd") return args[index];
      const copy = duplicate(args[index] as number);
      copies.push(copy);
      return copy.number;
    });
    const run = (): void => this.#marshal(proxy, message, kept, child);
    this.#outbox.defer({ bytes, fds: copies.length, run, dispose: () => closeFds(copies) });
  }

  #deliver(proxy: ProxyObject, opcode: number, slots: Pointer): void {
    const message = proxy.interface.events[opcode] as Message;
    const values = readArguments(wireArguments(message), slots, (argument, _, offset) => {
      const pointer = readPointer(slots, offset);
      if (!pointer || argument.type === "object") {
        const known = this.natives.proxyAt(pointer);
        return known?.destroyed ? null : known;
      }
      const child = createProxy(this, proxy.interface.resolve(argument) as Interface, proxy.version);
      this.natives.expect(child, proxy);
      this.natives.attach(child, pointer, proxy);
      return child;
    });
    try {
      if (!proxy.destroyed) proxy[RECEIVE](message, values);
    } finally {
      closeFds(values);
    }
  }

  #planFlush(): void {
    if (this.#flushPlanned) return;
    this.#flushPlanned = true;
    queueMicrotask(() => this.#flushPlanned && this.flush());
  }

  #onReady(ready: number): void {
    if (ready & (Ready.read | Ready.hangup)) this.read();
    if (ready & Ready.write && !this.destroyed) this.#outbox.refill();
    this.flush();
  }

  #fail(): void {
    const cause = this.native.diagnose();
    if (typeof cause === "string") {
      this.failure = new ConnectionError("disconnected", `lost the connection to the compositor: ${cause}`);
    } else {
      const culprit = this.natives.proxies.find((proxy) => proxy.interface.name === cause.interfaceName);
      const names = culprit?.interface.enums.find(({ name }) => name === "error")?.entries ?? {};
      const errorName = Object.keys(names).find((name) => names[name] === cause.errorCode);
      this.failure = new ProtocolError({ ...cause, errorName });
    }
    this.destroy();
  }

  /** A borrowed connection stays open, so the compositor has to be told of each object's end. */
  #leave(): void {
    for (const proxy of this.natives.proxies.reverse()) if (proxy !== this.display) proxy.destroy();
    const deadline = performance.now() + LEAVE_MILLISECONDS;
    while (this.#outbox.hasWaiting && performance.now() < deadline) this.pump();
  }

  #close(): void {
    this.#watch.destroy();
    if (!this.failure) this.native.flush();
    this.#outbox.clear();
    for (const proxy of this.natives.proxies.reverse()) {
      try {
        proxy[FORGET]();
      } catch (error) {
        throwLater(error);
      }
      this.natives.free(proxy);
    }
  }
}
