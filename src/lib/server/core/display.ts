import { throwLater } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { Fd } from "../../ffi/fd";
import { created } from "../../ffi/libc";
import { callback, type Pointer } from "../../ffi/library";
import { createSocketPair } from "../../ffi/socket";
import { FdWatch } from "../../ffi/watcher";
import { wl } from "../../ffi/wayland-server";
import { Listener, type ListenOptions } from "../../process/listener";
import { Advertisement, globalFilter } from "./advertisement";
import { Client, type ClientOptions } from "./client";
import type { Global } from "./global";
import * as internal from "./internal";
import type { Violation } from "./violation";

/** Decides whether a client sees a global, and so whether it may bind it. */
export type GlobalFilter = (client: Client, global: Global) => boolean;

interface DisplayEvents {
  client: [client: Client];
  /** Requests are about to be served. */
  beforeDispatch: [];
  /** A client broke the protocol, and was told so. */
  violation: [violation: Violation];
  /** The compositor's own code threw. If that was on a client's behalf, the client is disconnected. */
  fault: [error: unknown, client: Client | null];
}

/** How many dispatches a client's input may wait through without yielding a request. */
const DISPATCHES_PER_CHECK = 1024;

// libwayland would print to standard error what it also tells the client.
const silence = callback([["ptr", "ptr"], "void"], () => {});

/** A Wayland server, living in Bun's event loop. It keeps the process alive until it is destroyed. */
export class Display extends Destroyable<DisplayEvents> {
  readonly [internal.pointer]: Pointer;
  readonly #loop: Pointer;
  readonly #clients = new Set<Client>();
  readonly #filters = new Set<GlobalFilter>();
  readonly #deferred: (() => void)[] = [];
  readonly #afterNative: (() => void)[] = [];
  #versionLimits: Readonly<Record<string, number>> = {};
  #inNative = false;
  #flushPlanned = false;
  #dispatches = 0;
  #serial = 0;

  constructor() {
    super();
    wl.wl_log_set_handler_server(silence());
    this[internal.pointer] = created(wl.wl_display_create(), "a Wayland display");
    this.#loop = wl.wl_display_get_event_loop(this[internal.pointer]) as Pointer;
    wl.wl_display_set_global_filter(this[internal.pointer], globalFilter(), null);
    const watch = new FdWatch(wl.wl_event_loop_get_fd(this.#loop), () => this.dispatch(), { linger: true });
    this.onDestroy(() => {
      watch.destroy();
      this[internal.outsideDispatch](() => wl.wl_display_destroy(this[internal.pointer]));
    });
  }

  get clients(): ReadonlySet<Client> {
    return this.#clients;
  }

  /** What it advertises, before any filter. A global that is not loaded yet has only its name, version and privilege. */
  get globals(): Global[] {
    return Advertisement.globalsOf(this);
  }

  /** Opens a socket that any program of this user can connect to. It closes with the display. */
  listen(options?: ListenOptions): Listener {
    this.assertAlive();
    return this.accept(new Listener(options));
  }

  /** Serves whoever connects to a socket that is open already. */
  accept(listener: Listener): Listener {
    listener.on("connection", (socket) => this.#guard(() => this.addClient(socket)));
    return listener.destroyWith(this);
  }

  /** Serves the other end of a connected socket, which it takes. */
  addClient(socket: Fd, options: ClientOptions = {}): Client {
    using owned = socket;
    this.assertAlive();
    const client = new Client(this, owned, options);
    this.#clients.add(client);
    client.onDestroy(() => this.#clients.delete(client));
    this.emit("client", client);
    return client;
  }

  /** Adds a trusted client on a socket pair, and returns the end to hand to a program or to `connect`. */
  connect(): Fd {
    const [ours, theirs] = createSocketPair();
    using end = theirs;
    this.addClient(ours, { trusted: true });
    return new Fd(end.take());
  }

  /** Hides from each client the globals that `filter` refuses it, until the returned function is called. */
  addGlobalFilter(filter: GlobalFilter): () => void {
    this.#filters.add(filter);
    return () => void this.#filters.delete(filter);
  }

  /** Advertises the globals that are created from now on at no higher version than this, by their interface's name. */
  limitVersions(limits: Readonly<Record<string, number>>): void {
    this.#versionLimits = limits;
  }

  /** A new serial, never 0. */
  nextSerial(): number {
    this.#serial = (this.#serial + 1) >>> 0 || 1;
    return this.#serial;
  }

  /** Runs `task` once the requests at hand are served, before their answers go out; once, however often asked. */
  defer(task: () => void): void {
    if (!this.#deferred.includes(task)) this.#deferred.push(task);
    this[internal.flushSoon]();
  }

  /** Serves the requests that have arrived, without waiting. The event loop does this by itself. */
  dispatch(): void {
    if (!this.#inNative) this.#guard(this.#announceDispatch);
    this.#enterNative(this.#readRequests);
    if (++this.#dispatches % DISPATCHES_PER_CHECK === 0)
      for (const client of this.#clients) client[internal.checkProgress]();
    this.flush();
  }

  /** Runs what was deferred and sends every queued event. This too happens by itself. */
  flush(): void {
    if (this.#inNative) return;
    do {
      this.#flushPlanned = true;
      for (let task = this.#deferred.shift(); task; task = this.#deferred.shift()) {
        if (!this.destroyed) this.#guard(task);
      }
      this.#flushPlanned = false;
      // A client whose socket turns out to be broken is destroyed here, which may make more work.
      this.#enterNative(this.#writeEvents);
    } while (this.#flushPlanned);
  }

  /** Disconnects every client first, while the globals that they use still stand. */
  override destroy(): void {
    for (const client of this.#clients) this.#guard(() => client.destroy());
    super.destroy();
  }

  [internal.flushSoon](): void {
    if (this.#flushPlanned) return;
    this.#flushPlanned = true;
    queueMicrotask(() => this.#flushPlanned && this.flush());
  }

  /** Frees native objects now, or as soon as libwayland is no longer on the stack. */
  [internal.outsideDispatch](work: () => void): void {
    if (this.#inNative) this.#afterNative.push(work);
    else work();
  }

  [internal.versionLimit](interfaceName: string): number {
    return this.#versionLimits[interfaceName] ?? Number.POSITIVE_INFINITY;
  }

  [internal.shows](client: Client, global: Global): boolean {
    for (const filter of this.#filters) if (!filter(client, global)) return false;
    return true;
  }

  [internal.reportViolation](violation: Violation): void {
    this.#guard(() => this.emit("violation", violation));
  }

  /** Emits `fault`, for an exception that your own code has caught. */
  reportFault(error: unknown, client: Client | null): void {
    try {
      this.emit("fault", error, client);
    } catch (thrown) {
      throwLater(thrown);
    }
  }

  #guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.reportFault(error, null);
    }
  }

  readonly #announceDispatch = (): void => this.emit("beforeDispatch");

  readonly #readRequests = (): void => {
    this.#flushPlanned = true;
    wl.wl_event_loop_dispatch(this.#loop, 0);
  };

  readonly #writeEvents = (): void => wl.wl_display_flush_clients(this[internal.pointer]);

  #enterNative(call: () => void): void {
    if (this.destroyed || this.#inNative) return;
    this.#inNative = true;
    call();
    this.#inNative = false;
    if (this.#afterNative.length > 0) for (const free of this.#afterNative.splice(0)) free();
  }
}
