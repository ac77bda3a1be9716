import * as internal from "../core/internal";
import type { CommitPipeline } from "./commit-pipeline";

/** How the values of a piece of double-buffered state succeed each other. */
export interface StateRules<T> {
  /** Joins a value with a newer one, for state that accumulates. By default the newer replaces the older. */
  merge?(older: T, newer: T): T;
  /** Called for a value that is replaced, or outlived by its surface. */
  discard?(value: T): void;
}

type Stage<T> = { value: T } | null;

const NOTHING_QUEUED: never[] = [];

/** One piece of a surface's double-buffered state. A request sets it; it becomes current when a commit applies. */
export class BufferedState<T> {
  readonly #pipeline: CommitPipeline;
  readonly #initial: T;
  readonly #rules: StateRules<T>;
  #pending: Stage<T> = null;
  /** Committed, but waiting for the parent of a synchronized subsurface. */
  #cached: Stage<T> = null;
  /** Committed, but held up by a blocker: a value for each such commit that set it, from the oldest on. */
  #queued: Stage<T>[] = NOTHING_QUEUED;
  #current: Stage<T> = null;

  /** @internal Use `surface.addState`. */
  constructor(pipeline: CommitPipeline, initial: T, rules: StateRules<T>) {
    this.#pipeline = pipeline;
    this.#initial = initial;
    this.#rules = rules;
  }

  get current(): T {
    return this.#current ? this.#current.value : this.#initial;
  }

  /** The value that was set last, committed or not. */
  get latest(): T {
    return this.#pending ? this.#pending.value : this.committed;
  }

  /** The value that was committed last, whether or not that commit has taken effect. */
  get committed(): T {
    const stage = this.#cached ?? this.#queued.at(-1);
    return stage ? stage.value : this.current;
  }

  set(value: T): void {
    if (!this.#pending) this.#pipeline.add(this);
    this.#pending = this.#join(this.#pending, { value });
  }

  /** Consumes the current value, which returns to the initial one. */
  take(): T {
    const { current } = this;
    this.#current = null;
    return current;
  }

  /** Changes the value at every stage, for what takes effect without a commit. */
  revise(change: (value: T) => T): void {
    for (const stage of this.#stages) if (stage) stage.value = change(stage.value);
  }

  /** Discards the value at every stage. */
  reset(): void {
    for (const stage of this.#stages) if (stage) this.#rules.discard?.(stage.value);
    this.#pending = this.#cached = this.#current = null;
    this.#queued = this.#queued.map(() => null);
  }

  /** Returns whether no earlier commit waits with a value. */
  [internal.cache](): boolean {
    const isFirst = !this.#cached;
    this.#cached = this.#join(this.#cached, this.#pending);
    this.#pending = null;
    return isFirst;
  }

  [internal.apply](): void {
    this.#current = this.#join(this.#current, this.#cached);
    this.#cached = null;
  }

  [internal.enqueue](): void {
    this.#queued = [...this.#queued, this.#cached];
    this.#cached = null;
  }

  [internal.applyQueued](): void {
    this.#current = this.#join(this.#current, this.#queued.shift() ?? null);
  }

  get #stages(): Stage<T>[] {
    return [this.#current, ...this.#queued, this.#cached, this.#pending];
  }

  #join(older: Stage<T>, newer: Stage<T>): Stage<T> {
    if (!older || !newer) return newer ?? older;
    if (this.#rules.merge) return { value: this.#rules.merge(older.value, newer.value) };
    this.#rules.discard?.(older.value);
    return newer;
  }
}

/** A `merge` rule for lists. */
export function append<T>(older: T[], newer: T[]): T[] {
  for (const item of newer) older.push(item);
  return older;
}
