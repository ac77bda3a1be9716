// A surface's state goes from pending (set by requests) to cached (committed) to current. A synchronized subsurface
// stays cached until its parent commits. If a blocker holds up any of the commits that would take effect together,
// they all wait in their surfaces' queues as one transaction, and later commits wait behind them.

import * as internal from "../core/internal";
import type { BufferedState } from "./buffered-state";

type AnyState = Pick<
  BufferedState<unknown>,
  typeof internal.cache | typeof internal.apply | typeof internal.enqueue | typeof internal.applyQueued
>;

/** Holds up a commit. */
interface Blocker {
  released: boolean;
  /** The transaction that waits for it, once there is one. */
  transaction?: Transaction;
}

interface QueuedCommit {
  readonly transaction: Transaction;
  readonly states: readonly AnyState[];
  readonly blockers: readonly Blocker[];
}

/** Moves all of a surface's state, its own and its extensions', towards current. */
export class CommitPipeline {
  #pending: AnyState[] = [];
  #cached: AnyState[] | null = null;
  #pendingBlockers: Blocker[] = [];
  #cachedBlockers: Blocker[] = [];
  readonly #queue: QueuedCommit[] = [];

  /** Whether a commit is cached. */
  get hasCommit(): boolean {
    return this.#cached !== null;
  }

  /** Whether the cached commit cannot take effect yet. */
  get mustWait(): boolean {
    return this.hasQueue || this.#cachedBlockers.some(isHolding);
  }

  get hasQueue(): boolean {
    return this.#queue.length > 0;
  }

  /** How many commits are held up, in the queue or merged into the cached one. */
  get blockedCount(): number {
    return this.#queue.length + this.#cachedBlockers.length;
  }

  /** The oldest transaction that it is part of. */
  get next(): Transaction | undefined {
    return this.#queue[0]?.transaction;
  }

  /** That transaction, unless one of this surface's blockers holds it up. */
  get ready(): Transaction | undefined {
    return this.#queue[0]?.blockers.some(isHolding) ? undefined : this.next;
  }

  add(state: AnyState): void {
    this.#pending.push(state);
  }

  /** Holds up the next commit, until the returned function is called. */
  block(): () => void {
    const blocker: Blocker = { released: false };
    this.#pendingBlockers.push(blocker);
    return () => {
      if (blocker.released) return;
      blocker.released = true;
      if (blocker.transaction) Transaction.advance([blocker.transaction]);
    };
  }

  commit(): void {
    this.#cached ??= [];
    for (const state of this.#pending) if (state[internal.cache]()) this.#cached.push(state);
    this.#pending = [];
    if (this.#pendingBlockers.length > 0)
      this.#cachedBlockers = [...this.#cachedBlockers, ...this.#pendingBlockers.splice(0)].filter(isHolding);
  }

  /** Applies the cached commit, and returns the states that it had set. */
  apply(): readonly object[] {
    const states = this.#cached ?? [];
    this.#cached = null;
    for (const state of states) state[internal.apply]();
    return states;
  }

  /** Moves the cached commit to the end of the queue. */
  enqueue(transaction: Transaction): void {
    const [states, blockers] = [this.#cached ?? [], this.#cachedBlockers.splice(0)];
    this.#cached = null;
    for (const state of states) state[internal.enqueue]();
    for (const blocker of blockers) blocker.transaction = transaction;
    this.#queue.push({ transaction, states, blockers });
  }

  /** Applies the oldest commit of the queue, and returns the states that it had set. */
  applyQueued(): readonly object[] {
    const states = this.#queue.shift()?.states ?? [];
    for (const state of states) state[internal.applyQueued]();
    return states;
  }

  /** For a surface that is gone: the others of its transactions go on without it. */
  abandon(): void {
    const transactions = this.#queue.splice(0).map(({ transaction }) => transaction);
    for (const { pipelines } of transactions) pipelines.delete(this);
    Transaction.advance(transactions);
  }
}

function isHolding({ released }: Blocker): boolean {
  return !released;
}

/** Commits that wait to take effect together. */
export class Transaction {
  readonly pipelines: Set<CommitPipeline>;
  readonly #apply: () => void;

  /** @param apply Calls `applyQueued` on each pipeline whose surface is left. */
  constructor(pipelines: readonly CommitPipeline[], apply: () => void) {
    this.pipelines = new Set(pipelines);
    this.#apply = apply;
    for (const pipeline of pipelines) pipeline.enqueue(this);
  }

  /** Applies those that are ready, and then those that waited behind them. */
  static advance(candidates: Transaction[]): void {
    for (let transaction = candidates.shift(); transaction; transaction = candidates.shift()) {
      const pipelines = [...transaction.pipelines];
      if (pipelines.length === 0 || pipelines.some(({ ready }) => ready !== transaction)) continue;
      transaction.#apply();
      for (const { next } of pipelines) if (next) candidates.push(next);
    }
  }
}
