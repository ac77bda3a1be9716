import { type Compositor, ManualClock } from "../../compositor/index";
import type { Surface } from "../../server/index";

/** Steps a manual clock, and knows whether the programs have drawn for that step. */
export class ClockStepper {
  readonly #compositor: Compositor;
  readonly #surfaces = new Set<Surface>();
  /** Those that were told to draw, and have yet to commit. */
  readonly #drawing = new Set<Surface>();

  private constructor(
    compositor: Compositor,
    readonly clock: ManualClock,
  ) {
    this.#compositor = compositor;
    compositor.surfaces.on("surface", (surface) => {
      this.#surfaces.add(surface);
      surface.on("commit", () => this.#drawing.delete(surface));
      surface.onDestroy(() => {
        this.#surfaces.delete(surface);
        this.#drawing.delete(surface);
      });
    });
  }

  /** Null for a compositor in real time. */
  static of(compositor: Compositor): ClockStepper | null {
    return compositor.clock instanceof ManualClock ? new ClockStepper(compositor, compositor.clock) : null;
  }

  get haveAllDrawn(): boolean {
    return this.#drawing.size === 0;
  }

  step(milliseconds: number): void {
    const { scene } = this.#compositor;
    this.#drawing.clear();
    for (const surface of this.#surfaces) if (surface.wantsFrame && scene.viewOf(surface)) this.#drawing.add(surface);
    this.clock.step(milliseconds);
  }
}
