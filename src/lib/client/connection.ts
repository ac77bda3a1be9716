import type { WlDisplay } from "../../../protocols/wayland.ts";
import type { WltkError } from "../base/errors.ts";
import { Destroyable } from "../base/lifetime.ts";
import { withTimeout } from "../base/time.ts";
import { Fd } from "../ffi/fd.ts";
import { serveBeforeThreadStarts } from "../ffi/watcher.ts";
import { type Environment, openDisplay } from "../process/display-address.ts";
import type { WlProxy } from "./proxy.ts";
import { Registry } from "./registry.ts";
import { Transport } from "./transport.ts";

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
  readonly display: WlProxy<WlDisplay>;
  readonly registry: Registry;
  readonly #transport: Transport;

  /** @internal Use `connect`. */
  constructor(transport: Transport) {
    super();
    this.#transport = transport;
    this.display = transport.display;
    this.registry = new Registry(this.display.getRegistry());
    transport.destroyWith(this).onDestroy(() => {
      if (transport.failure) this.emit("error", transport.failure);
      this.destroy();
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
}

/** Connects to a compositor, and resolves once its globals are known. */
export async function connect(options: ConnectOptions = {}): Promise<Connection> {
  using socket = options.fd === undefined ? openDisplay(options.display, options.env) : new Fd(options.fd);
  const connection = new Connection(new Transport(socket));
  try {
    await withTimeout(connection.roundtrip(), options.timeout ?? 10_000, "the compositor to answer");
    return connection;
  } catch (error) {
    connection.destroy();
    throw error;
  }
}
