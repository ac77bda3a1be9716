import { Emitter } from "../../base/emitter";
import type { Config } from "../config";
import type { Effect } from "../effect";
import type { EffectEntry } from "./entry";

interface LoaderEvents {
  /** The listener takes the effect. Once that is destroyed, it can be loaded again. */
  loaded: [effect: Effect, entry: EffectEntry];
  /** An effect that was to be loaded is not supported, or failed to start. */
  refused: [entry: EffectEntry, reason: string];
}

/** Finds effects and starts them. Unloading is the chain's job. */
export abstract class EffectLoader extends Emitter<LoaderEvents> {
  /** Asks the store again each time. */
  abstract entries(): EffectEntry[];

  /** Loads an effect at once, whatever the config says. False if it is unknown, loaded already, or refused. */
  abstract load(name: string): boolean;

  /**
   * Finds the effects without blocking, and loads those that the config enables, one in each turn of the event loop.
   * @param taken Names that another loader has, and this one is to pass over. It adds its own.
   */
  abstract queryAndLoadAll(taken?: Set<string>): Promise<void>;

  /** Drops whatever `queryAndLoadAll` has yet to load. */
  abstract clear(): void;

  /** Applies to what is loaded from now on. */
  abstract setConfig(config: Config): void;

  listKnown(): string[] {
    return this.entries().map(({ name }) => name);
  }

  hasEffect(name: string): boolean {
    return this.find(name) !== undefined;
  }

  isSupported(name: string): boolean {
    const entry = this.find(name);
    return entry !== undefined && !entry.objection?.();
  }

  find(name: string): EffectEntry | undefined {
    return this.entries().find((entry) => entry.name === name);
  }
}
