import { Destroyable } from "../base/lifetime";
import { createPipe, type Fd, setNonBlocking } from "../ffi/fd";
import { libc } from "../ffi/libc";
import { FdWatch } from "../ffi/watcher";

/** As much as a pipe holds, so that one read empties it. */
const chunk = new Uint8Array(65_536);

/** A pipe for a program's output, which hands what arrives to a function. */
export class Capture extends Destroyable {
  /** For the program. Close it once that has started. */
  readonly writingEnd: Fd;
  readonly #readingEnd: Fd;
  readonly #onData: (bytes: Uint8Array) => void;

  constructor(onData: (bytes: Uint8Array) => void) {
    super();
    this.#onData = onData;
    [this.#readingEnd, this.writingEnd] = createPipe();
    this.onDestroy(() => {
      this.#readingEnd.close();
      this.writingEnd.close();
    });
    setNonBlocking(this.#readingEnd.number);
    new FdWatch(this.#readingEnd.number, () => this.drain()).destroyWith(this);
  }

  /** Delivers what has been written so far. */
  drain(): void {
    if (this.destroyed) return;
    const length = libc.read(this.#readingEnd.number, chunk, chunk.length);
    if (length > 0) this.#onData(chunk.slice(0, length));
    else if (length === 0) this.destroy();
  }
}
