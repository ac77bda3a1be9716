import type { WlDisplay } from "../../../protocols/wayland";
import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { withTimeout } from "../base/time";
import { Fd } from "../ffi/fd";
import type { Pointer } from "../ffi/library";
import { serveBeforeThreadStarts } from "../ffi/watcher";
import { type Environment, openDisplay } from "../process/display-address";
import type { Interface, Shape } from "../protocol/interface";
import { ConnectionError } from "./errors";
import { EventQueue } from "./event-queue";
import { NativeDisplay } from "./native-display";
import type { WlProxy } from "./proxy";
import { Registry } from "./registry";
import { Transport } from "./transport";

/** Where the compositor is. With none of these: WAYLAND_SOCKET, else WAYLAND_DISPLAY, else wayland-0. */
export interface ConnectOptions {
  /** The name of a socket in XDG_RUNTIME_DIR, or its path. */
  display?: string;
  /** A connected socket, which the connection takes over. */
  fd?: number;
  /** The variables to go by, in place of this process's. */
  env?: Environment;
  /** How long the compositor may take to list its globals, in milliseconds; 10,000 by default. */
  timeout?: number;
}

const PROMPT_ANSWER_MICROSECONDS = 3000;

/** A connection to a compositor. It keeps the process alive until it is destroyed or lost. */
export class Connection extends Destroyable<{ error: [error: WltkError] }> {
  /** The connection's first object. Its `pointer` is the `wl_display*`. */
  readonly display: WlProxy<WlDisplay>;
  /** The compositor's globals. */
  readonly registry: Registry;
  readonly #transport: Transport;

  /** @internal Use `connect`. */
  constructor(transport: Transport) {
    super();
    this.#transport = transport;
    this.display = transport.display;
    this.registry = new Registry(this.display.getRegistry());
    transport.destroyWith(this).onDestroy(() => {
      try {
        if (transport.failure) this.emit("error", transport.failure);
      } finally {
        this.destroy();
      }
    });
  }

  /** The ProtocolError or ConnectionError that ended the connection, if one did. */
  get error(): WltkError | null {
    return this.#transport.failure;
  }

  /** Resolves once the compositor has handled every request so far, and its answers have been delivered. */
  async roundtrip(): Promise<void> {
    const callback = this.display.sync();
    const done = callback.next("done");
    this.flush();
    // After a microtask no listener is on the stack, so events can be served from here.
    await undefined;
    while (!callback.destroyed && serveBeforeThreadStarts(PROMPT_ANSWER_MICROSECONDS));
    await done;
  }

  /** Sends the requests so far now. Without this they go out when the running code has finished. */
  flush(): void {
    this.#transport.flush();
  }

  /** Sends and delivers what it can now, without blocking. Only a loop that never yields to Bun's needs this. */
  dispatch(): void {
    this.assertAlive();
    this.#transport.pump();
  }

  /** A queue that holds back the events of the proxies that are added to it. */
  createQueue(): EventQueue {
    this.assertAlive();
    return new EventQueue(this.#transport, () => this.roundtrip());
  }

  /**
   * A proxy for an object that another library made on this connection's display, such as a `wl_surface*`. Its events
   * stay its owner's. Destroy the proxy, which leaves the object alone, before the owner destroys the object.
   */
  adopt<S extends Shape>(iface: Interface<S>, pointer: number | bigint): WlProxy<S> {
    return this.#transport.borrow(iface, toPointer(pointer, iface.name));
  }
}

/** Connects to a compositor, and resolves once its globals are known. */
export async function connect(options: ConnectOptions = {}): Promise<Connection> {
  using socket = openSocket(options);
  return await start(NativeDisplay.connect(socket), options.timeout);
}

/**
 * Joins a `wl_display*` that another library in this process owns, on an event queue of its own. Destroying the
 * connection destroys the objects made through it and leaves the display open; do so before the owner closes that.
 */
export async function adoptDisplay(
  pointer: number | bigint,
  options: Pick<ConnectOptions, "timeout"> = {},
): Promise<Connection> {
  return await start(NativeDisplay.borrow(toPointer(pointer, "wl_display")), options.timeout);
}

async function start(native: NativeDisplay, timeout = 10_000): Promise<Connection> {
  const connection = new Connection(new Transport(native));
  try {
    await withTimeout(connection.roundtrip(), timeout, "the compositor to answer");
    return connection;
  } catch (error) {
    connection.destroy();
    throw error;
  }
}

function openSocket({ fd, display, env }: ConnectOptions): Fd {
  try {
    return fd === undefined ? openDisplay(display, env) : new Fd(fd);
  } catch (error) {
    throw error instanceof WltkError ? new ConnectionError(error.code, error.message, { cause: error.cause }) : error;
  }
}

function toPointer(address: number | bigint, what: string): Pointer {
  if (Number(address) > 0 && Number.isSafeInteger(Number(address))) return Number(address) as Pointer;
  throw new WltkError("bad-argument", `${address} is not the address of a ${what}`);
}
