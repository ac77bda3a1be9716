import { WlDisplay } from "../../../protocols/wayland.ts";
import { throwLater, type WltkError } from "../base/errors.ts";
import { Destroyable } from "../base/lifetime.ts";
import { duplicate, type Fd, pollReadable } from "../ffi/fd.ts";
import { created, describeErrno, Errno, formatLog, lastErrno, readPointer } from "../ffi/libc.ts";
import { callback, type Pointer } from "../ffi/library.ts";
import { FdWatch, Ready } from "../ffi/watcher.ts";
import { closeFds, readArguments, writeArguments } from "../ffi/wayland-arguments.ts";
import { wl } from "../ffi/wayland-client.ts";
import { nativeInterface } from "../ffi/wayland-interface.ts";
import { checkArguments, type WireObject } from "../protocol/arguments.ts";
import { type Interface, isUntypedNewId, type Message, wireArguments } from "../protocol/interface.ts";
import type { Argument } from "../protocol/model.ts";
import { ConnectionError, ProtocolError } from "./errors.ts";
import { Outbox } from "./outbox.ts";
import { createProxy, type ProxyObject, type WlProxy } from "./proxy.ts";

/** Bounds a turn against a compositor that never stops talking. */
const MAX_READS_PER_TURN = 256;

const owners = new Map<Pointer, { transport: Transport; proxy: ProxyObject }>();

const dispatcher = callback([["ptr", "ptr", "u32", "ptr", "ptr"], "i32"], (_, target, opcode, _message, slots) => {
  const owner = owners.get(target as Pointer);
  try {
    owner?.transport.deliver(owner.proxy, opcode, slots as Pointer);
  } catch (error) {
    throwLater(error);
  }
  return 0;
});

// The text of a protocol error is to be had only from the log.
let lastLogLine = "";
const logHandler = callback([["ptr", "ptr"], "void"], (format, args) => {
  lastLogLine = formatLog(format, args);
});

/** The object core: one `wl_display`, and the native half of each of its proxies. */
export class Transport extends Destroyable {
  readonly display: WlProxy<WlDisplay> = createProxy(this, WlDisplay, 1);
  /** Why the connection ended, unless it was closed from this side. */
  failure: WltkError | null = null;
  readonly #native: Pointer;
  /** Null for a proxy whose creating request waits in the outbox. */
  readonly #pointers = new Map<ProxyObject, Pointer | null>();
  readonly #outbox = new Outbox();
  readonly #watch: FdWatch;
  #flushPlanned = false;
  #dispatching = false;

  /** Takes `socket`. */
  constructor(socket: Fd) {
    super();
    wl.wl_log_set_handler_client(logHandler());
    this.#native = created(wl.wl_display_connect_to_fd(socket.take()), "a Wayland connection");
    this.#pointers.set(this.display, this.#native);
    this.#watch = new FdWatch(wl.wl_display_get_fd(this.#native), (ready) => this.#onReady(ready));
    this.onDestroy(() => this.#close());
  }

  idOf(proxy: ProxyObject): number {
    const pointer = this.#pointers.get(proxy);
    return pointer ? wl.wl_proxy_get_id(pointer) : 0;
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
    if (this.#outbox.reserve(bytes, fds)) this.#marshal(proxy, message, args, child);
    else this.#defer(proxy, message, args, child, bytes);
    this.#planFlush();
    return child;
  }

  /** Frees the native half of a proxy, after every request that mentions it. */
  release(proxy: ProxyObject): void {
    if (proxy === this.display || this.destroyed) return;
    if (this.#outbox.hasWaiting) this.#outbox.defer({ bytes: 0, fds: 0, run: () => this.#free(proxy) });
    else this.#free(proxy);
  }

  deliver(proxy: ProxyObject, opcode: number, slots: Pointer): void {
    const message = proxy.interface.events[opcode] as Message;
    const values = readArguments(wireArguments(message), slots, (argument, _, offset) => {
      const pointer = readPointer(slots, offset);
      if (!pointer || argument.type === "object") return (pointer && owners.get(pointer)?.proxy) ?? null;
      const child = createProxy(this, proxy.interface.resolve(argument) as Interface, proxy.version);
      this.#attach(child, pointer);
      return child;
    });
    try {
      if (!proxy.destroyed) proxy.receive(message, values);
    } finally {
      closeFds(values);
    }
  }

  /** Writes what the socket takes now. The rest follows by itself. */
  flush(): void {
    this.#flushPlanned = false;
    if (this.destroyed) return;
    const complete = wl.wl_display_flush(this.#native) >= 0;
    const full = !complete && lastErrno() === Errno.EAGAIN;
    if (complete) this.#outbox.flushed();
    // A broken pipe is left to the reader, which may yet find the protocol error that explains it.
    if (!complete && !full && wl.wl_display_get_error(this.#native)) this.#fail();
    this.#watch.interest = Ready.read | (full || this.#outbox.hasWaiting ? Ready.write : 0);
  }

  readonly #isPeer = (value: unknown): value is WireObject => this.#pointers.has(value as ProxyObject);
  readonly #pointerOf = (proxy: ProxyObject): Pointer | null => this.#pointers.get(proxy) ?? null;

  #marshal(proxy: ProxyObject, message: Message, args: unknown[], child: ProxyObject | undefined): void {
    const table = child ? nativeInterface(child.interface) : null;
    const slots = writeArguments(wireArguments(message), args, this.#pointerOf);
    const version = (child ?? proxy).version;
    const pointer = wl.wl_proxy_marshal_array_flags(this.#pointerOf(proxy), message.opcode, table, version, 0, slots);
    if (child) this.#attach(child, created(pointer, `a ${child.interface.name}`));
  }

  #defer(proxy: ProxyObject, message: Message, args: unknown[], child: ProxyObject | undefined, bytes: number): void {
    // The caller may close its descriptors and reuse its arrays as soon as the request returns.
    const copies: Fd[] = [];
    const kept = wireArguments(message).map(({ type }: Argument, index) => {
      if (type === "array" && args[index]) return Uint8Array.from(args[index] as Uint8Array);
      if (type !== "fd") return args[index];
      const copy = duplicate(args[index] as number);
      copies.push(copy);
      return copy.number;
    });
    if (child) this.#pointers.set(child, null);
    const run = (): void => this.#marshal(proxy, message, kept, child);
    this.#outbox.defer({ bytes, fds: copies.length, run, dispose: () => closeFds(copies) });
  }

  #attach(proxy: ProxyObject, pointer: Pointer): void {
    this.#pointers.set(proxy, pointer);
    owners.set(pointer, { transport: this, proxy });
    wl.wl_proxy_add_dispatcher(pointer, dispatcher(), null, null);
  }

  #free(proxy: ProxyObject): void {
    const pointer = this.#pointers.get(proxy);
    this.#pointers.delete(proxy);
    if (!pointer) return;
    owners.delete(pointer);
    wl.wl_proxy_destroy(pointer);
  }

  #planFlush(): void {
    if (this.#flushPlanned) return;
    this.#flushPlanned = true;
    queueMicrotask(() => this.#flushPlanned && this.flush());
  }

  #onReady(ready: number): void {
    if (ready & (Ready.read | Ready.hangup)) this.#read();
    if (ready & Ready.write && !this.destroyed) this.#outbox.refill();
    this.flush();
  }

  #read(): void {
    if (this.#dispatching) return;
    this.#dispatching = true;
    let healthy = true;
    for (let reads = 0; healthy && !this.destroyed && reads < MAX_READS_PER_TURN; reads++) {
      if (reads > 0 && !pollReadable(this.#watch.fd, 0)) break;
      if (wl.wl_display_prepare_read(this.#native) === 0) wl.wl_display_read_events(this.#native);
      healthy = wl.wl_display_dispatch_pending(this.#native) >= 0;
    }
    this.#dispatching = false;
    if (this.destroyed) wl.wl_display_disconnect(this.#native);
    else if (!healthy) this.#fail();
  }

  #fail(): void {
    const errno = wl.wl_display_get_error(this.#native);
    const [, interfaceName = "unknown", id = 0, code, reason = ""] =
      /^(?:(\w+)[@#](\d+)|\[destroyed object\]): error (-?\d+): (.*)$/s.exec(lastLogLine) ?? [];
    lastLogLine = "";
    if (code === undefined) {
      const cause = errno === Errno.EPIPE || errno === Errno.ECONNRESET ? "it hung up" : describeErrno(errno);
      this.failure = new ConnectionError("disconnected", `lost the connection to the compositor: ${cause}`);
    } else {
      const culprit = [...this.#pointers.keys()].find((proxy) => proxy.interface.name === interfaceName);
      const names = culprit?.interface.enums.find(({ name }) => name === "error")?.entries ?? {};
      const errorName = Object.keys(names).find((name) => names[name] === Number(code));
      const violation = { interfaceName, objectId: Number(id), errorCode: Number(code), errorName, reason };
      this.failure = new ProtocolError(violation);
    }
    this.destroy();
  }

  #close(): void {
    this.#watch.destroy();
    if (!this.failure) wl.wl_display_flush(this.#native);
    this.#outbox.clear();
    for (const proxy of [...this.#pointers.keys()].reverse()) {
      try {
        proxy.forget();
      } catch (error) {
        throwLater(error);
      }
      if (proxy !== this.display) this.#free(proxy);
    }
    this.#pointers.clear();
    // From inside a listener, libwayland is still on the stack: the reader disconnects once it has returned.
    if (!this.#dispatching) wl.wl_display_disconnect(this.#native);
  }
}
