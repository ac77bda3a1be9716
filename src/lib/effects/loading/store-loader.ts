import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../../base/errors";
import { Config } from "../config";
import type { Effect, Stage } from "../effect";
import type { EffectEntry, EffectStore } from "./entry";
import { EffectLoader } from "./loader";

/** The loader of one kind of effect: built-in, scripted or binary, according to its store. */
export class StoreLoader extends EffectLoader {
  readonly #store: EffectStore;
  readonly #stage: Stage;
  readonly #loaded = new Set<string>();
  #config = Config.EMPTY;
  #clearings = 0;
  /** Overlapping queries take turns, so that they too load one effect at a time. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(store: EffectStore, stage: Stage) {
    super();
    this.#store = store;
    this.#stage = stage;
  }

  entries(): EffectEntry[] {
    return this.#store.list();
  }

  load(name: string): boolean {
    const entry = this.find(name);
    return entry !== undefined && this.#load(entry, () => true);
  }

  async queryAndLoadAll(taken = new Set<string>()): Promise<void> {
    const clearings = this.#clearings;
    const wanted = (entry: EffectEntry): boolean => this.#clearings === clearings && this.#config.enables(entry);
    for (const entry of await this.#store.query()) {
      if (taken.has(entry.name)) continue;
      taken.add(entry.name);
      this.#queue = this.#queue.then(() => nextTurn()).then(() => this.#load(entry, wanted));
    }
    await this.#queue;
  }

  clear(): void {
    this.#clearings++;
  }

  setConfig(config: Config): void {
    this.#config = config;
  }

  #load(entry: EffectEntry, wanted: (entry: EffectEntry) => boolean): boolean {
    if (this.#loaded.has(entry.name)) return false;
    let effect: Effect;
    try {
      if (!wanted(entry)) return false;
      const objection = entry.objection?.();
      if (objection) return this.#refuse(entry, objection);
      effect = entry.create(this.#stage, this.#config.settingsOf(entry));
    } catch (error) {
      return this.#refuse(entry, messageOf(error));
    }
    this.#loaded.add(entry.name);
    effect.onDestroy(() => this.#loaded.delete(entry.name));
    this.emit("loaded", effect, entry);
    return true;
  }

  #refuse(entry: EffectEntry, reason: string): false {
    this.emit("refused", entry, reason);
    return false;
  }
}
