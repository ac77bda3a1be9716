import { WpCommitTimingManagerV1 } from "../../../../protocols/commit-timing-v1";
import { Destroyable } from "../../base/lifetime";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { OnePerSurface } from "./one-per-surface";
import { Surface } from "./surface";

/** A commit that must not be presented before its time. It is held up until it is destroyed. */
export class TimedCommit extends Destroyable {
  /** @internal */
  constructor(
    surface: Surface,
    /** Milliseconds on the clock of `Presentation`. */
    readonly time: number,
  ) {
    super();
    this.onDestroy(surface.blockCommit());
    this.destroyWith(surface);
  }
}

/** wp_commit_timing_manager_v1: lets a client say when a commit is to be shown. Destroy each `commit` when it is due. */
export class CommitTimers extends Global<WpCommitTimingManagerV1, { commit: [commit: TimedCommit] }> {
  readonly #objects = new OnePerSurface();
  /** The surfaces whose next commit has been given a time. That outlasts the timer. */
  readonly #timed = new WeakSet<Surface>();

  constructor(display: Display) {
    super(display, WpCommitTimingManagerV1, { version: 1 });
  }

  protected override bind(manager: Resource<WpCommitTimingManagerV1>): void {
    manager.handle({
      getTimer: (timer, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        this.#objects.claim(surface, timer, (message) => manager.error("commitTimerExists", message));
        timer.handle({
          setTimestamp: (secondsHigh, secondsLow, nanoseconds) => {
            if (surface.destroyed) throw timer.error("surfaceDestroyed", "its surface is gone");
            if (nanoseconds >= 1e9) throw timer.error("invalidTimestamp", `${nanoseconds} ns are a second or more`);
            if (this.#timed.has(surface)) throw timer.error("timestampExists", "the next commit has a time already");
            this.#timeNextCommit(surface, (secondsHigh * 2 ** 32 + secondsLow) * 1000 + nanoseconds / 1e6);
          },
        });
      },
    });
  }

  #timeNextCommit(surface: Surface, time: number): void {
    this.#timed.add(surface);
    surface.once("precommit", () => {
      this.#timed.delete(surface);
      this.emit("commit", new TimedCommit(surface, time));
    });
  }
}
