import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Pointer } from "../ffi/library";
import type { ProxyObject } from "./proxy";
import type { Transport } from "./transport";

/**
 * Holds back the events of some proxies until `dispatch` is called, and emits `pending` when it has some.
 * Destroying it delivers what it holds, and returns its proxies to the event loop.
 */
export class EventQueue extends Destroyable<{ pending: [] }> {
  readonly #transport: Transport;
  readonly #queue: Pointer;
  readonly #roundtrip: () => Promise<void>;
  #announced = false;

  /** @internal Use `Connection.createQueue`. */
  constructor(transport: Transport, roundtrip: () => Promise<void>) {
    super();
    const { native, natives } = transport;
    this.#transport = transport;
    this.#roundtrip = roundtrip;
    this.#queue = native.createQueue();
    this.onDestroy(() => {
      if (!transport.destroyed) transport.dispatch(this.#queue);
      natives.moveAll(this.#queue, native.queue);
      native.destroyQueue(this.#queue);
    });
    this.onDestroy(transport.on("read", () => this.#announce()));
    this.destroyWith(transport);
  }

  /** Moves a proxy's future events here, and those of the objects that it creates from now on. Returns the proxy. */
  add<T extends ProxyObject>(proxy: T): T {
    this.assertAlive();
    const { natives, display } = this.#transport;
    if (!natives.has(proxy) || proxy.destroyed || proxy === (display as ProxyObject)) {
      throw new WltkError("bad-argument", `${proxy} is not a live object of this connection, other than its display`);
    }
    natives.move(proxy, this.#queue);
    return proxy;
  }

  /** Delivers the events that have been held. */
  dispatch(): void {
    this.assertAlive();
    this.#announced = false;
    this.#transport.dispatch(this.#queue);
  }

  /** Waits until the compositor has handled every request so far, and then delivers the events that have been held. */
  async roundtrip(): Promise<void> {
    await this.#roundtrip();
    this.dispatch();
  }

  #announce(): void {
    if (this.#announced || !this.#transport.native.hasPending(this.#queue)) return;
    this.#announced = true;
    this.emit("pending");
  }
}
