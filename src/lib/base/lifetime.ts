import { Emitter, type EventMap, type Unsubscribe } from "./emitter";
import { WltkError } from "./errors";

/** An object with one destroy path, which is safe to run twice and works with `using`. */
export class Destroyable<Events extends EventMap<Events> = Record<never, never>>
  extends Emitter<Events>
  implements Disposable
{
  #destroyed = false;
  #hooks: Set<() => void> | undefined;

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
    const entry = (): void => hook();
    this.#hooks ??= new Set();
    this.#hooks.add(entry);
    return () => void this.#hooks?.delete(entry);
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
    const hooks = this.#hooks;
    if (!hooks) return;
    const errors: unknown[] = [];
    for (const hook of [...hooks].reverse()) {
      try {
        if (hooks.delete(hook)) hook();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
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
