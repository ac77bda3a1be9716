/** Ends a subscription. Safe to call twice. */
export type Unsubscribe = () => void;

/** Maps each event's name to its arguments. */
export type EventMap<Events> = { [Name in keyof Events]: unknown[] };

type Listener = (...args: never) => void;

/** A typed event source. Only the object itself emits. */
export class Emitter<Events extends EventMap<Events>> {
  // The lists are replaced, never changed, so a listener may subscribe and unsubscribe during an event.
  #listeners: Map<PropertyKey, readonly { listener: Listener | null }[]> | undefined;

  /** Calls `listener` for each such event, until the returned function is called. */
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): Unsubscribe {
    this.#listeners ??= new Map();
    const lists = this.#listeners;
    const entry: { listener: Listener | null } = { listener };
    lists.set(name, [...(lists.get(name) ?? []), entry]);
    return () => {
      entry.listener = null;
      lists.set(name, lists.get(name)?.filter((other) => other !== entry) ?? []);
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
    const entries = this.#listeners?.get(name);
    if (!entries) return;
    for (const entry of entries) (entry.listener as ((...args: Events[Name]) => void) | null)?.(...args);
  }
}
