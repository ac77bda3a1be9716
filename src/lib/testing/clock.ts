import { UsageError } from "../base/errors";
import { ManualClock } from "../compositor/clock";
import { DEFAULT_QUIET } from "../desktop/idle";
import type { Surface } from "../server/index";
import { checkDuration } from "./options";
import type { Stage } from "./stage";

/** How to step a clock. */
export interface StepOptions {
  /** How many frames to make, each that much later than the last; 1 by default. */
  frames?: number;
  /** How long a program may stay silent before it counts as having nothing to draw, in milliseconds; 300 by default. */
  quiet?: number;
}

const DEFAULT_INTERVAL = 16;

/** The time of a session with `clock: "manual"`. It starts at 0, and frame callbacks wait until it is stepped. */
export class Clock {
  readonly #stage: Stage;
  readonly #clock: ManualClock;
  readonly #surfaces = new Set<Surface>();
  /** Those that were told to draw, and have yet to commit. */
  readonly #drawing = new Set<Surface>();

  /** @internal */
  constructor(stage: Stage, clock: ManualClock) {
    this.#stage = stage;
    this.#clock = clock;
    stage.compositor.surfaces.on("surface", (surface) => {
      this.#surfaces.add(surface);
      surface.on("commit", () => this.#drawing.delete(surface));
      surface.onDestroy(() => {
        this.#surfaces.delete(surface);
        this.#drawing.delete(surface);
      });
    });
  }

  /** @internal Null for a session in real time. */
  static of(stage: Stage): Clock | null {
    const { clock } = stage.compositor;
    return clock instanceof ManualClock ? new Clock(stage, clock) : null;
  }

  /** The time of the last frame, in milliseconds. */
  get now(): number {
    return this.#clock.now();
  }

  /** Moves time on, by 16 ms by default, and answers the frame callbacks. Resolves once the programs have drawn. */
  step(milliseconds = DEFAULT_INTERVAL, { frames = 1, quiet = DEFAULT_QUIET }: StepOptions = {}): Promise<void> {
    return this.#stage.act(`step the clock by ${frames === 1 ? "" : `${frames} × `}${milliseconds} ms`, async () => {
      if (checkDuration(milliseconds, "a step") === Infinity) throw new UsageError("a step cannot be endless");
      if (!Number.isInteger(frames) || frames < 1) throw new UsageError(`cannot step ${frames} frames`);
      checkDuration(quiet, "quiet");
      let isAnimating = true;
      for (let frame = 0; frame < frames; frame++) {
        // A request for a frame that is still on its way would miss this step on some runs and not on others.
        if (isAnimating) await this.#allow(quiet, () => this.#clock.requested);
        isAnimating = this.#clock.requested;
        this.#tick(milliseconds);
        await this.#allow(quiet, () => this.#drawing.size === 0);
      }
    });
  }

  #tick(milliseconds: number): void {
    const { scene } = this.#stage.compositor;
    this.#drawing.clear();
    for (const surface of this.#surfaces) if (surface.wantsFrame && scene.viewOf(surface)) this.#drawing.add(surface);
    this.#clock.step(milliseconds);
  }

  /** Waits for something that programs may or may not do: until it is done, or they have read all and kept quiet. */
  async #allow(quiet: number, isDone: () => boolean): Promise<void> {
    const { waiter, wiretap } = this.#stage;
    await waiter.delivered();
    const deadline = performance.now() + quiet;
    const isOver = (): boolean => {
      const isLate = performance.now() >= deadline;
      // This process may have been the slow one.
      if (isLate) wiretap.catchUp();
      return isLate || isDone();
    };
    await waiter.until(isOver, "the programs to draw", { timeout: Infinity });
  }
}
