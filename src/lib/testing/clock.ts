import { UsageError } from "../base/errors";
import { DEFAULT_QUIET } from "../desktop/idle";
import type { ClockStepper } from "../drivers/embedded/index";
import { checkOptions } from "./arguments";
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
  readonly #stepper: ClockStepper;

  constructor(stage: Stage, stepper: ClockStepper) {
    this.#stage = stage;
    this.#stepper = stepper;
  }

  /** The time of the last frame, in milliseconds. */
  get now(): number {
    return this.#stepper.clock.now();
  }

  /** Moves time on, by 16 ms by default, and answers the frame callbacks. Resolves once the programs have drawn. */
  async step(milliseconds = DEFAULT_INTERVAL, options: StepOptions = {}): Promise<void> {
    checkOptions("step", options, ["frames", "quiet"]);
    const { frames = 1, quiet = DEFAULT_QUIET } = options;
    await this.#stage.act(`step the clock by ${frames === 1 ? "" : `${frames} × `}${milliseconds} ms`, async () => {
      if (checkDuration(milliseconds, "a step") === Infinity) throw new UsageError("a step cannot be endless");
      if (!Number.isInteger(frames) || frames < 1) throw new UsageError(`cannot step ${frames} frames`);
      checkDuration(quiet, "quiet");
      let isAnimating = true;
      for (let frame = 0; frame < frames; frame++) {
        // A request for a frame that is still on its way would miss this step on some runs and not on others.
        if (isAnimating) await this.#allow(quiet, () => this.#stepper.clock.requested);
        isAnimating = this.#stepper.clock.requested;
        this.#stepper.step(milliseconds);
        await this.#allow(quiet, () => this.#stepper.haveAllDrawn);
      }
    });
  }

  /** Waits for something that programs may or may not do: until it is done, or they have read all and kept quiet. */
  async #allow(quiet: number, isDone: () => boolean): Promise<void> {
    await this.#stage.delivered();
    const deadline = performance.now() + quiet;
    const isOver = (): boolean => {
      const isLate = performance.now() >= deadline;
      // This process may have been the slow one.
      if (isLate) this.#stage.wiretap.catchUp();
      return isLate || isDone();
    };
    await this.#stage.until(isOver, "the programs to draw", { timeout: Infinity });
  }
}
