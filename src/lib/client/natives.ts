import { throwLater } from "../base/errors";
import { callback, type Pointer } from "../ffi/library";
import { wl } from "../ffi/wayland-client";
import type { ProxyObject } from "./proxy";

/** The native half of a proxy. */
interface Native {
  /** What requests are sent on. Null while the request that creates the object waits in the outbox. */
  handle: Pointer | null;
  /** For an object that is not ours, its `wl_proxy*`; `handle` is then a wrapper. */
  readonly original?: Pointer;
  queue: Pointer;
}

type Deliver = (proxy: ProxyObject, opcode: number, slots: Pointer) => void;

const receivers = new Map<Pointer, { proxy: ProxyObject; deliver: Deliver }>();

const dispatcher = callback([["ptr", "ptr", "u32", "ptr", "ptr"], "i32"], (_, target, opcode, _message, slots) => {
  const receiver = receivers.get(target as Pointer);
  try {
    receiver?.deliver(receiver.proxy, opcode, slots as Pointer);
  } catch (error) {
    throwLater(error);
  }
  return 0;
});

/** Pairs the proxies of one connection with libwayland's. */
export class Natives {
  readonly #natives = new Map<ProxyObject, Native>();
  readonly #proxies = new Map<Pointer, ProxyObject>();
  readonly #deliver: Deliver;

  constructor(deliver: Deliver) {
    this.#deliver = deliver;
  }

  /** In the order of their creation. */
  get proxies(): ProxyObject[] {
    return [...this.#natives.keys()];
  }

  has(proxy: unknown): proxy is ProxyObject {
    return this.#natives.has(proxy as ProxyObject);
  }

  proxyAt(pointer: Pointer | null): ProxyObject | null {
    return (pointer && this.#proxies.get(pointer)) || null;
  }

  handleOf(proxy: ProxyObject): Pointer | null {
    return this.#natives.get(proxy)?.handle ?? null;
  }

  pointerOf(proxy: ProxyObject): Pointer | null {
    return this.#natives.get(proxy)?.original ?? this.handleOf(proxy);
  }

  isBorrowed(proxy: ProxyObject): boolean {
    return this.#natives.get(proxy)?.original !== undefined;
  }

  /** Enters a proxy that `parent` creates, and that libwayland will put on the same queue. */
  expect(proxy: ProxyObject, parent: ProxyObject): void {
    this.#natives.set(proxy, { handle: null, queue: this.#get(parent).queue });
  }

  /** Completes `expect`. */
  attach(proxy: ProxyObject, pointer: Pointer, parent: ProxyObject): void {
    const native = this.#get(proxy);
    native.handle = pointer;
    // Either may have moved while the request waited.
    if (native.queue !== this.#get(parent).queue) wl.wl_proxy_set_queue(pointer, native.queue);
    this.#proxies.set(pointer, proxy);
    receivers.set(pointer, { proxy, deliver: this.#deliver });
    wl.wl_proxy_add_dispatcher(pointer, dispatcher(), null, null);
  }

  borrow(proxy: ProxyObject, original: Pointer, wrapper: Pointer, queue: Pointer): void {
    this.#natives.set(proxy, { handle: wrapper, original, queue });
    this.#proxies.set(original, proxy);
  }

  move(proxy: ProxyObject, queue: Pointer): void {
    const native = this.#get(proxy);
    native.queue = queue;
    if (native.handle) wl.wl_proxy_set_queue(native.handle, queue);
  }

  moveAll(from: Pointer, to: Pointer): void {
    for (const [proxy, { queue }] of this.#natives) if (queue === from) this.move(proxy, to);
  }

  free(proxy: ProxyObject): void {
    const native = this.#natives.get(proxy);
    this.#natives.delete(proxy);
    if (!native?.handle) return;
    this.#proxies.delete(native.original ?? native.handle);
    receivers.delete(native.handle);
    if (native.original) wl.wl_proxy_wrapper_destroy(native.handle);
    else wl.wl_proxy_destroy(native.handle);
  }

  #get(proxy: ProxyObject): Native {
    return this.#natives.get(proxy) as Native;
  }
}
