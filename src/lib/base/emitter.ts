/** Ends a subscription. Safe to call twice. */
export type Unsubscribe = () => void;

/** Maps each event's name to its arguments. */
export type EventMap<Events> = { [Name in keyof Events]: unknown[] };

interface Subscription {
  listener: ((...args: never) => void) | null;
}

interface Subscriptions {
  readonly all: Set<Subscription>;
  /** A copy for an event to walk, so that a listener may subscribe and unsubscribe meanwhile. Null after a change. */
  snapshot: Subscription[] | null;
}

/** A typed event source. Only the object itself emits. */
export class Emitter<Events extends EventMap<Events>> {
  #byName: Map<PropertyKey, Subscriptions> | undefined;

  /** Calls `listener` for each such event, until the returned function is called. */
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): Unsubscribe {
    this.#byName ??= new Map();
    const subscriptions = this.#byName.get(name) ?? { all: new Set(), snapshot: null };
    this.#byName.set(name, subscriptions);
    const entry: Subscription = { listener };
    subscriptions.all.add(entry);
    subscriptions.snapshot = null;
    return () => {
      entry.listener = null;
      subscriptions.all.delete(entry);
      subscriptions.snapshot = null;
    };
  }

  /** Calls `listener` for the next such event only. */
  once<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): Unsubscribe {
    const unsubscribe = this.on(name, (...args) => {
      unsubscribe();
      listener(...args);
    });
    return unsubscribe;
  }

  protected emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    const subscriptions = this.#byName?.get(name);
    if (!subscriptions) return;
    subscriptions.snapshot ??= [...subscriptions.all];
    for (const { listener } of subscriptions.snapshot)
      (listener as ((...args: Events[Name]) => void) | null)?.(...args);
  }
}
