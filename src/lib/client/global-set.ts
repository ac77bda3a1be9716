import { Destroyable } from "../base/lifetime";
import type { Interface, Shape } from "../protocol/interface";
import type { Connection } from "./connection";
import type { WlProxy } from "./proxy";
import type { GlobalInfo } from "./registry";

// What a tracked global shares with its subclasses, and not with users.
export const snapshot = Symbol("snapshot");
export const present = Symbol("present");
export const presentAfterRoundtrip = Symbol("presentAfterRoundtrip");

/** A bound global that gathers its events into a state, which only ever changes as a whole. */
export abstract class TrackedGlobal<S extends Shape, State> extends Destroyable<{ change: [state: State] }> {
  /** The bound object, to pass in requests. */
  readonly proxy: WlProxy<S>;
  readonly #connection: Connection;
  #state: State | undefined;
  #roundtripPending = false;

  /** @internal */
  constructor(
    connection: Connection,
    iface: Interface<S>,
    readonly global: GlobalInfo,
  ) {
    super();
    this.#connection = connection;
    this.proxy = connection.registry.bind(iface, { global });
    this.destroyWith(this.proxy).onDestroy(() => this.proxy.destroy());
    this[presentAfterRoundtrip]();
  }

  /** The latest whole state. It is replaced, never changed, and `change` tells when. */
  get state(): State {
    return this.#state ?? this[snapshot]();
  }

  /** The state as the events so far describe it. */
  protected abstract [snapshot](): State;

  /** For the end of a change. */
  protected [present](): void {
    // The first state comes from several objects, and is whole only after the first round trip.
    if (this.#state !== undefined) this.#update();
  }

  /** For events that no `done` follows. */
  protected [presentAfterRoundtrip](): void {
    if (this.#roundtripPending) return;
    this.#roundtripPending = true;
    // Waits for the subclass's constructor, whose requests have to be answered too.
    queueMicrotask(() => {
      if (this.destroyed) return;
      this.#connection.display.sync().on("done", () => {
        this.#roundtripPending = false;
        if (!this.destroyed) this.#update();
      });
    });
  }

  #update(): void {
    const state = this[snapshot]();
    if (Bun.deepEquals(state, this.#state)) return;
    this.#state = state;
    this.emit("change", state);
  }
}

interface Member extends Pick<Destroyable, "onDestroy" | "destroy"> {
  on(event: "change", listener: () => void): unknown;
}

/** The globals of one kind, as they come, change and go. One is added once its whole state is known. */
export class GlobalSet<T extends Member>
  extends Destroyable<{ add: [member: T]; change: [member: T]; remove: [member: T] }>
  implements Iterable<T>
{
  readonly #bound = new Map<number, T>();
  readonly #members = new Set<T>();

  /** @internal */
  constructor(connection: Connection, iface: Interface, create: (global: GlobalInfo) => T) {
    super();
    this.destroyWith(connection);
    const { registry } = connection;
    this.onDestroy(registry.onAnnounce(iface, (global) => this.#track(global.name, create(global))));
    this.onDestroy(registry.onRemove(iface, ({ name }) => this.#bound.get(name)?.destroy()));
  }

  /** The members now, in the order announced. */
  get all(): T[] {
    return [...this.#members];
  }

  [Symbol.iterator](): Iterator<T> {
    return this.#members.values();
  }

  #track(name: number, member: T): void {
    this.#bound.set(name, member);
    member.on("change", () => {
      const event = this.#members.has(member) ? "change" : "add";
      this.#members.add(member);
      this.emit(event, member);
    });
    member.onDestroy(this.onDestroy(() => member.destroy()));
    member.onDestroy(() => {
      this.#bound.delete(name);
      if (this.#members.delete(member) && !this.destroyed) this.emit("remove", member);
    });
  }
}

/** Resolves once the members of a new set have been added to it. */
export async function settled<Set>(set: Set, connection: Connection): Promise<Set> {
  // The members ask for their own round trips in a microtask, and this one has to follow those.
  await undefined;
  await connection.roundtrip();
  return set;
}
