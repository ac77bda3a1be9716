import type { Frame, Presentation, Surface } from "../server/index";
import type { FrameClock } from "./clock";
import type { Presence } from "./scene/presence";

/** Answers frame callbacks and presentation feedback at each tick. Hidden surfaces too are told to draw on. */
export class FrameCallbacks {
  readonly #clock: FrameClock;
  readonly #presentation: Presentation;
  readonly #presence: Presence;
  readonly #waiting = new Set<Surface>();

  constructor(clock: FrameClock, presentation: Presentation, presence: Presence) {
    this.#clock = clock;
    this.#presentation = presentation;
    this.#presence = presence;
    clock.on("frame", (frame) => this.#answer(frame));
  }

  watch(surface: Surface): void {
    surface.onDestroy(() => this.#waiting.delete(surface));
    surface.on("commit", () => {
      if (!surface.wantsFrame && !this.#presentation.isAwaited(surface)) return;
      this.#waiting.add(surface);
      // A clock that ticks at once must not do so before the scene has taken in this commit.
      surface.client.display.defer(this.#requestFrame);
    });
  }

  readonly #requestFrame = (): void => this.#clock.request();

  #answer(frame: Frame): void {
    for (const surface of this.#waiting) {
      if (this.#presentation.isAwaited(surface))
        this.#presentation.report(surface, this.#presence.mainOutputOf(surface), frame);
      surface.sendFrameDone(frame.time);
    }
    this.#waiting.clear();
  }
}
