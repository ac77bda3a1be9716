import { WlSeat } from "../../../protocols/wayland";
import type { Unsubscribe } from "../base/emitter";
import { WltkError } from "../base/errors";
import { withTimeout } from "../base/time";
import type { Connection } from "../client/connection";
import type { GlobalSet } from "../client/global-set";
import { type Output, watchOutputs } from "../client/outputs";
import type { WlProxy } from "../client/proxy";
import { type Seat, watchSeats } from "../client/seats";
import type { Interface, Shape } from "../protocol/interface";

export const DEFAULT_TIMEOUT = 10_000;

/** The compositor offers no protocol for what was asked. */
export class UnsupportedError extends WltkError {
  override name = "UnsupportedError";

  /** @param purpose Completes "cannot ...". Any one of `interfaces` would have served. */
  constructor(purpose: string, ...interfaces: Pick<Interface, "name">[]) {
    const names = interfaces.map(({ name }) => name).join(" and ");
    super("unsupported", `cannot ${purpose}: the compositor lacks ${names}; run the program under wltk serve`);
  }
}

/**
 * A compositor to act on, which the rest of this folder takes as its first argument. Whatever waits does so through
 * it, and so ends with an error when the compositor freezes or the connection ends.
 */
export class Desktop {
  #outputs: Promise<GlobalSet<Output>> | undefined;
  #seats: Promise<GlobalSet<Seat>> | undefined;

  /** @param timeout How long any one answer may take, in milliseconds. */
  constructor(
    readonly connection: Connection,
    readonly timeout: number = DEFAULT_TIMEOUT,
  ) {}

  has(iface: Interface): boolean {
    return this.connection.registry.has(iface);
  }

  /** Binds a global, or says what cannot be done without it. `purpose` completes "cannot ...". */
  bind<S extends Shape>(iface: Interface<S>, purpose: string): WlProxy<S> {
    if (!this.has(iface)) throw new UnsupportedError(purpose, iface);
    return this.connection.registry.bind(iface);
  }

  outputs(): Promise<GlobalSet<Output>> {
    this.#outputs ??= this.wait(watchOutputs(this.connection), "the compositor to describe its outputs");
    return this.#outputs;
  }

  seats(): Promise<GlobalSet<Seat>> {
    this.#seats ??= this.wait(watchSeats(this.connection), "the compositor to describe its seats");
    return this.#seats;
  }

  /** The first seat, on which all input happens. */
  async seat(): Promise<Seat> {
    const [seat] = await this.seats();
    if (!seat) throw new UnsupportedError("send input", WlSeat);
    return seat;
  }

  /** Resolves once the compositor has handled every request so far. */
  sync(timeout: number = this.timeout): Promise<void> {
    return this.wait(this.connection.roundtrip(), "the compositor to answer", timeout);
  }

  /** Settles as `work` does, unless the time runs out or the connection ends first. */
  wait<T>(work: Promise<T>, awaited: string, timeout: number = this.timeout): Promise<T> {
    return this.#whileConnected(work, (guarded) => withTimeout(guarded, timeout, awaited));
  }

  /** Resolves with the first truthy result of `probe`, which runs now and whenever `subscribe`'s listener is called. */
  async until<T>(
    probe: () => T,
    subscribe: (listener: () => void) => Unsubscribe,
    awaited: string,
    timeout: number = this.timeout,
  ): Promise<NonNullable<T>> {
    const found = Promise.withResolvers<NonNullable<T>>();
    const check = (): void => {
      const result = probe();
      if (result) found.resolve(result);
    };
    const unsubscribe = subscribe(check);
    try {
      check();
      return await this.wait(found.promise, awaited, timeout);
    } finally {
      unsubscribe();
    }
  }

  /** Lets time pass, unless the connection ends first. */
  async sleep(milliseconds: number): Promise<void> {
    const over = Promise.withResolvers<void>();
    const timer = setTimeout(over.resolve, milliseconds);
    await this.#whileConnected(over.promise, (guarded) => guarded).finally(() => clearTimeout(timer));
  }

  async #whileConnected<T>(work: Promise<T>, use: (guarded: Promise<T>) => Promise<T>): Promise<T> {
    const { connection } = this;
    const ended = Promise.withResolvers<never>();
    const unwatch = connection.onDestroy(() => {
      ended.reject(connection.error ?? new WltkError("destroyed", "the connection to the compositor was closed"));
    });
    try {
      return await use(Promise.race([ended.promise, work]));
    } finally {
      unwatch();
    }
  }
}
