import type { Frame, Presentation, Surface } from "../server/index";
import type { FrameClock } from "./clock";
import type { Presence } from "./scene/presence";

/** Answers frame callbacks and presentation feedback at each tick. Hidden surfaces too are told to draw on. */
export class FrameCallbacks {
  readonly #clock: FrameClock;
  readonly #presentation: Presentation;
  readonly #presence: Presence;
  /** Each with the time of its last commit. */
  readonly #waiting = new Map<Surface, number>();
  /** Feedback on commits that came too late for the last frame's picture. */
  readonly #lateReports: ((frame: Frame) => void)[] = [];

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
      this.#waiting.set(surface, this.#clock.now());
      // A clock that ticks at once must not do so before the scene has taken in this commit.
      surface.client.display.defer(this.#requestFrame);
    });
  }

  readonly #requestFrame = (): void => this.#clock.request();

  #answer(frame: Frame): void {
    for (const report of this.#lateReports.splice(0)) report(frame);
    for (const [surface, committedAt] of this.#waiting) {
      if (this.#presentation.isAwaited(surface)) this.#report(surface, committedAt, frame);
      surface.sendFrameDone(frame.time);
    }
    this.#waiting.clear();
  }

  #report(surface: Surface, committedAt: number, frame: Frame): void {
    const [report, output] = [this.#presentation.reportLater(surface), this.#presence.mainOutputOf(surface)];
    if (!output?.powered) report(null, frame);
    else if (frame.drawnAt === undefined || committedAt <= frame.drawnAt) report(output, frame);
    else {
      this.#lateReports.push((next) => report(output, next));
      surface.client.display.defer(this.#requestFrame);
    }
  }
}
