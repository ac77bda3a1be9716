import type { Config } from "../config";
import { type EffectEntry, firstOfEachName } from "./entry";
import { EffectLoader } from "./loader";

/** Several loaders as one. A name belongs to the first that has it. */
export class DelegatingLoader extends EffectLoader {
  readonly #loaders: readonly EffectLoader[];
  /** A package may come under the name of a loaded effect of another kind. */
  readonly #loaded = new Set<string>();
  #clearings = 0;

  constructor(loaders: readonly EffectLoader[]) {
    super();
    this.#loaders = loaders;
    for (const loader of loaders) {
      loader.on("refused", (entry, reason) => this.emit("refused", entry, reason));
      loader.on("loaded", (effect, entry) => {
        this.#loaded.add(entry.name);
        effect.onDestroy(() => this.#loaded.delete(entry.name));
        this.emit("loaded", effect, entry);
      });
    }
  }

  entries(): EffectEntry[] {
    return firstOfEachName(this.#loaders.flatMap((loader) => loader.entries()));
  }

  load(name: string): boolean {
    if (this.#loaded.has(name)) return false;
    return this.#loaders.find((loader) => loader.hasEffect(name))?.load(name) ?? false;
  }

  async queryAndLoadAll(taken = new Set<string>()): Promise<void> {
    const clearings = this.#clearings;
    for (const name of this.#loaded) taken.add(name);
    for (const loader of this.#loaders) if (this.#clearings === clearings) await loader.queryAndLoadAll(taken);
  }

  clear(): void {
    this.#clearings++;
    for (const loader of this.#loaders) loader.clear();
  }

  setConfig(config: Config): void {
    for (const loader of this.#loaders) loader.setConfig(config);
  }
}
