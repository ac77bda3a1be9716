import { WpFifoManagerV1, type WpFifoV1 } from "../../../../protocols/fifo-v1";
import { Destroyable } from "../../base/lifetime";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { OnePerSurface } from "./one-per-surface";
import { Surface } from "./surface";

/**
 * wp_fifo_manager_v1: lets a client queue commits, so that each is shown for one frame. Answer `barrier` by calling
 * `clearBarriers` after the next frame.
 */
export class Fifos extends Global<WpFifoManagerV1, { barrier: [] }> {
  readonly #objects = new OnePerSurface();
  readonly #queues = new WeakMap<Surface, Queue>();
  readonly #standing: Destroyable[] = [];

  constructor(display: Display) {
    super(display, WpFifoManagerV1, { version: 1 });
  }

  /** Says that what each surface shows has been presented, so that its next commit may follow. */
  clearBarriers(): void {
    for (const barrier of this.#standing.splice(0)) barrier.destroy();
  }

  protected override bind(manager: Resource<WpFifoManagerV1>): void {
    manager.handle({
      getFifo: (fifo, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        this.#objects.claim(surface, fifo, (message) => manager.error("alreadyExists", message));
        const queue = this.#queues.get(surface) ?? new Queue(surface, this.#raise);
        this.#queues.set(surface, queue);
        fifo.handle({
          setBarrier: () => queue.ask(fifo, "sets"),
          waitBarrier: () => queue.ask(fifo, "waits"),
        });
      },
    });
  }

  readonly #raise = (barrier: Destroyable): void => {
    this.#standing.push(barrier);
    this.emit("barrier");
  };
}

/** One surface's barriers. A barrier is made by a commit, stands once that takes effect, and is cleared by destroying it. */
class Queue {
  readonly #surface: Surface;
  #next = { sets: false, waits: false };
  #latest: Destroyable | null = null;

  constructor(surface: Surface, raise: (barrier: Destroyable) => void) {
    this.#surface = surface;
    const committed = surface.addState<Destroyable | null>(null);
    surface.on("precommit", () => {
      const { sets, waits } = this.#next;
      this.#next = { sets: false, waits: false };
      // Its parent sets the pace.
      if (surface.tree.isSynchronized) return;
      if (waits) this.#latest?.onDestroy(surface.blockCommit());
      if (!sets) return;
      this.#latest = new Destroyable();
      committed.set(this.#latest);
    });
    surface.on("commit", () => {
      const barrier = committed.take();
      if (barrier) raise(barrier);
    });
  }

  ask(fifo: Resource<WpFifoV1>, what: "sets" | "waits"): void {
    if (this.#surface.destroyed) throw fifo.error("surfaceDestroyed", "its surface is gone");
    this.#next[what] = true;
  }
}
