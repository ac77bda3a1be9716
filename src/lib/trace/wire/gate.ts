import { Destroyable } from "../../base/lifetime";

/**
 * Stops a tracer at a message. An observer closes it on hearing of one: that message is then held back from its
 * receiver, and nothing more passes on any connection until it opens. Once destroyed, it stays open.
 */
export class Gate extends Destroyable<{ open: [] }> {
  #isClosed = false;

  constructor() {
    super();
    this.onDestroy(() => this.open());
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  close(): void {
    this.#isClosed = !this.destroyed;
  }

  /** What was held goes on before this returns, and may close it again. */
  open(): void {
    if (!this.#isClosed) return;
    this.#isClosed = false;
    this.emit("open");
  }
}
