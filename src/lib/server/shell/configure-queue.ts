import { Emitter } from "../../base/emitter";
import { LIMITS } from "../core/limits";
import type { BufferedState } from "../surface/buffered-state";
import type { Surface } from "../surface/surface";

interface Configure<T> {
  readonly serial: number;
  readonly state: T;
}

/** Follows what a compositor asks of a surface: sent with a serial, acknowledged, and in effect with the next commit. */
export class ConfigureQueue<T> extends Emitter<{ acknowledge: [] }> {
  readonly #surface: Surface;
  readonly #acknowledged: BufferedState<Configure<T> | null>;
  #waiting: Configure<T>[] = [];
  #last: Configure<T> | null = null;
  /** Serials up to this one were dropped, by a reset or for room; a late answer to one is no fault. */
  #forgottenUpTo = 0;

  constructor(surface: Surface) {
    super();
    this.#surface = surface;
    this.#acknowledged = surface.addState<Configure<T> | null>(null);
  }

  /** What was sent last. */
  get sent(): T | null {
    return this.#last?.state ?? null;
  }

  /** What the client has acknowledged and committed. */
  get current(): T | null {
    return this.#acknowledged.current?.state ?? null;
  }

  /** What the client has acknowledged last, committed or not. */
  get acknowledged(): T | null {
    return this.#acknowledged.latest?.state ?? null;
  }

  get hasAcknowledged(): boolean {
    return this.#acknowledged.latest !== null;
  }

  /** Returns the serial to send. */
  push(state: T): number {
    this.#last = { serial: this.#surface.client.display.nextSerial(), state };
    if (this.#waiting.push(this.#last) > LIMITS.pendingConfigures)
      this.#forgottenUpTo = this.#waiting.shift()?.serial ?? 0;
    return this.#last.serial;
  }

  /** Returns false for a serial that was never sent, or was already answered. */
  acknowledge(serial: number): boolean {
    const index = this.#waiting.findIndex((configure) => configure.serial === serial);
    if (index < 0) return serial > 0 && serial <= this.#forgottenUpTo;
    this.#acknowledged.set(this.#waiting.splice(0, index + 1)[index] ?? null);
    this.emit("acknowledge");
    return true;
  }

  /** Starts over, as after an unmap. */
  reset(): void {
    this.#forgottenUpTo = this.#waiting.at(-1)?.serial ?? this.#forgottenUpTo;
    [this.#waiting, this.#last] = [[], null];
    this.#acknowledged.reset();
  }
}
