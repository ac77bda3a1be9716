import type { Effect, Stage } from "../effect";
import type { SettingSpecs, Settings } from "../settings";

/** An effect that could be loaded. */
export interface EffectEntry {
  readonly name: string;
  readonly kind: "builtin" | "scripted" | "binary";
  readonly description: string;
  readonly enabledByDefault: boolean;
  readonly settings: SettingSpecs;
  /** Its package's folder or shared object. */
  readonly path?: string;
  /** What is odd about its package, short of making it unsupported. */
  readonly remarks?: readonly string[];
  /** Why it is not supported; null if it is. */
  objection?(): string | null;
  /** Its own run-time check of whether it should be on by default. */
  confirmDefault?(): boolean;
  create(stage: Stage, settings: Settings): Effect;
}

/** Where one kind of effect is kept. Both methods look anew each time, and give no name twice. */
export interface EffectStore {
  list(): EffectEntry[];
  query(): Promise<EffectEntry[]>;
}

/** Of entries with one name, the first. */
export function firstOfEachName(entries: readonly EffectEntry[]): EffectEntry[] {
  return entries.filter(({ name }, index) => entries.findIndex((other) => other.name === name) === index);
}
