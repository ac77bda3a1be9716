import { MAX_MESSAGE_SIZE } from "../protocol/arguments";

/** The most descriptors that libwayland holds before it flushes by itself. */
const MAX_BUFFERED_FDS = 28;

/** A call into libwayland that adds this much to its outgoing buffer. */
export interface Write {
  readonly bytes: number;
  readonly fds: number;
  run(): void;
  /** Frees what the write holds, whether it ran or not. */
  dispose?(): void;
}

/**
 * Keeps libwayland's buffer from overflowing, which it answers by dropping the connection if the socket is full.
 * What does not fit waits here, and goes out one buffer a turn, so that the replies are read in between.
 */
export class Outbox {
  #waiting: Write[] = [];
  #next = 0;
  #bytes = 0;
  #fds = 0;

  get hasWaiting(): boolean {
    return this.#next < this.#waiting.length;
  }

  /** Claims room for a write that is to run at once. */
  reserve(bytes: number, fds: number): boolean {
    return !this.hasWaiting && this.#claim(bytes, fds);
  }

  defer(write: Write): void {
    this.#waiting.push(write);
  }

  /** Notes that libwayland's buffer has gone out whole. */
  flushed(): void {
    this.#bytes = this.#fds = 0;
  }

  /** Runs as many waiting writes as fit. */
  refill(): void {
    for (let write = this.#waiting[this.#next]; write; write = this.#waiting[++this.#next]) {
      if (!this.#claim(write.bytes, write.fds)) break;
      write.run();
      write.dispose?.();
    }
    if (this.#next * 2 >= this.#waiting.length) [this.#waiting, this.#next] = [this.#waiting.slice(this.#next), 0];
  }

  clear(): void {
    for (const write of this.#waiting.splice(0).slice(this.#next)) write.dispose?.();
    this.#next = 0;
  }

  #claim(bytes: number, fds: number): boolean {
    if (this.#bytes + bytes > MAX_MESSAGE_SIZE || this.#fds + fds > MAX_BUFFERED_FDS) return false;
    this.#bytes += bytes;
    this.#fds += fds;
    return true;
  }
}
