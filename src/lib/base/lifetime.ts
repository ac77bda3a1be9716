import { Emitter, type EventMap, type Unsubscribe } from "./emitter";
import { WltkError } from "./errors";

/** One of a doubly linked list, which costs an object that lives for one frame much less than a set. */
interface Hook {
  /** Null once it has left the list. */
  run: (() => void) | null;
  older: Hook | null;
  newer: Hook | null;
}

/** An object with one destroy path, which is safe to run twice and works with `using`. */
export class Destroyable<Events extends EventMap<Events> = Record<never, never>>
  extends Emitter<Events>
  implements Disposable
{
  #destroyed = false;
  #newestHook: Hook | null = null;

  /** True from the moment that destruction begins. */
  get destroyed(): boolean {
    return this.#destroyed;
  }

  /**
   * Runs `hook` when this object is destroyed, or at once if it already is. Hooks run last in, first out, so
   * whoever observes an object hears of its end before the object takes itself apart.
   */
  onDestroy(hook: () => void): Unsubscribe {
    if (this.#destroyed) {
      hook();
      return () => {};
    }
    const entry: Hook = { run: hook, older: this.#newestHook, newer: null };
    if (entry.older) entry.older.newer = entry;
    this.#newestHook = entry;
    return () => this.#remove(entry);
  }

  /** Destroys this object when `parent` is destroyed, unless it goes first. */
  destroyWith(parent: Pick<Destroyable, "onDestroy">): this {
    this.onDestroy(parent.onDestroy(() => this.destroy()));
    return this;
  }

  /** Runs every hook, even if one throws; the first exception is then thrown on. */
  destroy(): void {
    if (this.#destroyed) return;
    this.#destroyed = true;
    let failure: { error: unknown } | undefined;
    while (this.#newestHook) {
      const { run } = this.#newestHook;
      this.#remove(this.#newestHook);
      try {
        run?.();
      } catch (error) {
        failure ??= { error };
      }
    }
    if (failure) throw failure.error;
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  protected assertAlive(): void {
    if (this.#destroyed) throw new WltkError("destroyed", `${this} was used after it was destroyed`);
  }

  override toString(): string {
    return this.constructor.name;
  }

  #remove(hook: Hook): void {
    if (!hook.run) return;
    const { older, newer } = hook;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else this.#newestHook = older;
    hook.run = hook.older = hook.newer = null;
  }
}

/** Holds an object, and lets go of it when it is destroyed. */
export class Slot<T extends Pick<Destroyable, "onDestroy">> {
  #value: T | null = null;
  #unwatch: Unsubscribe | undefined;
  readonly #onLost: ((value: T) => void) | undefined;

  /** @param onLost Called after the slot has been emptied by the destruction of its object. */
  constructor(onLost?: (value: T) => void) {
    this.#onLost = onLost;
  }

  get value(): T | null {
    return this.#value;
  }

  set value(value: T | null) {
    this.#unwatch?.();
    this.#value = value;
    this.#unwatch = value?.onDestroy(() => {
      this.#value = null;
      this.#onLost?.(value);
    });
  }
}
