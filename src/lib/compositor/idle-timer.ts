import type { IdleInhibit, Unsubscribe } from "../server/index";
import type { IdleWatch } from "../server/seat/idle-watch";
import { setAlarm } from "./alarm";
import type { Compositor } from "./compositor";

/**
 * Keeps the time for those who wait for the user to be away, by the compositor's clock. An idle inhibitor counts while
 * its surface is shown.
 */
export class IdleTimer {
  readonly #compositor: Compositor;
  readonly #inhibit: IdleInhibit;
  /** When each began to count. */
  readonly #watches = new Map<IdleWatch, number>();
  #lastInput = Number.NEGATIVE_INFINITY;
  #lastInhibited = Number.NEGATIVE_INFINITY;
  #inhibited = false;
  #anyIdle = false;
  #skipped = 0;
  #cancelAlarm: Unsubscribe | undefined;

  constructor(compositor: Compositor, inhibit: IdleInhibit) {
    this.#compositor = compositor;
    this.#inhibit = inhibit;
    const { seat, scene } = compositor;
    compositor.onDestroy(() => this.#cancelAlarm?.());
    seat.on("activity", () => this.#noteInput());
    inhibit.on("change", this.#reviewSoon);
    scene.on("change", (_, onlyPixels) => onlyPixels || this.#isInhibited() === this.#inhibited || this.#review());
  }

  add(watch: IdleWatch): void {
    const start = (): void => {
      this.#watches.set(watch, this.#now);
      this.#reviewSoon();
    };
    start();
    watch.on("restart", start);
    watch.onDestroy(() => {
      this.#watches.delete(watch);
      this.#reviewSoon();
    });
  }

  /** Acts as if this much time had passed without input. */
  skip(milliseconds: number): void {
    this.#review();
    this.#skipped += milliseconds;
    this.#review();
  }

  get #now(): number {
    return this.#compositor.clock.now() + this.#skipped;
  }

  /** The alarm is left as it is: when it rings too early, it is set anew. */
  #noteInput(): void {
    this.#lastInput = this.#now;
    if (!this.#anyIdle) return;
    this.#anyIdle = false;
    for (const watch of this.#watches.keys()) watch.idle = false;
    this.#reviewSoon();
  }

  #isInhibited(): boolean {
    return [...this.#inhibit.surfaces].some((surface) => this.#compositor.scene.originOf(surface));
  }

  readonly #reviewSoon = (): void => this.#compositor.display.defer(this.#review);

  readonly #review = (): void => {
    const now = this.#now;
    if (this.#inhibited) this.#lastInhibited = now;
    this.#inhibited = this.#isInhibited();
    let next = Number.POSITIVE_INFINITY;
    for (const [watch, start] of this.#watches) {
      if (watch.idle || (watch.inhibitable && this.#inhibited)) continue;
      const due = Math.max(start, this.#lastInput, watch.inhibitable ? this.#lastInhibited : start) + watch.timeout;
      if (due > now) next = Math.min(next, due);
      else watch.idle = this.#anyIdle = true;
    }
    this.#cancelAlarm?.();
    if (Number.isFinite(next)) this.#cancelAlarm = setAlarm(this.#compositor.clock, next - this.#skipped, this.#review);
  };
}
