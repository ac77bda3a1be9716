import { Destroyable } from "../base/lifetime";
import { Fd, setNonBlocking } from "./fd";
import { Errno, lastErrno, libc } from "./libc";
import { FdWatch, Ready } from "./watcher";

/** Feeds a pipe without blocking. It closes the pipe and destroys itself when all is written, or the reader has gone. */
export class PipeWriter extends Destroyable {
  readonly #pipe: Fd;
  #rest: Uint8Array;

  /** Takes `pipe`. */
  constructor(pipe: Fd, bytes: Uint8Array) {
    super();
    this.#pipe = new Fd(pipe.take());
    this.#rest = bytes;
    this.onDestroy(() => this.#pipe.close());
    setNonBlocking(this.#pipe.number);
    // A peer may hand over a plain file, which cannot be watched, and which takes everything at once.
    this.#write();
    if (!this.destroyed)
      new FdWatch(this.#pipe.number, () => this.#write(), { interest: Ready.write }).destroyWith(this);
  }

  #write(): void {
    while (this.#rest.length > 0) {
      const written = libc.write(this.#pipe.number, this.#rest, this.#rest.length);
      if (written < 0 && lastErrno() === Errno.EAGAIN) return;
      if (written < 0) break;
      this.#rest = this.#rest.subarray(written);
    }
    this.destroy();
  }
}
