import { FrameClock } from "../compositor/index";
import type { Flip } from "./backend";

/** `WpPresentationFeedback.Kind`: vsync, hw_clock and hw_completion. */
const FLIP_FLAGS = 0b111;

/** A monitor that takes longer over a picture is taken to be hidden, and is not waited for. */
const FRAME_TIMEOUT_MILLISECONDS = 100;

/** Ticks when a monitor has shown a picture. While none is about to, it keeps a steady rate by itself. */
export class MonitorClock extends FrameClock {
  readonly #hertz: () => number;
  /** When each busy monitor was given its picture. */
  readonly #busy = new Map<object, number>();
  #timer: Timer | undefined;
  #time = 0;
  #sequence = 0;

  constructor(hertz: () => number) {
    super();
    this.#hertz = hertz;
    this.onDestroy(() => clearTimeout(this.#timer));
  }

  request(): void {
    if (!this.#timer && !this.destroyed) this.#tickAt(this.#time + this.#interval);
  }

  /** A monitor has been given a picture. */
  frameStarted(monitor: object): void {
    this.#busy.set(monitor, this.now());
  }

  /** A monitor has shown its picture, or never will. */
  frameDone(monitor: object, flip?: Flip): void {
    const drawnAt = this.#busy.get(monitor);
    if (this.#busy.delete(monitor) && this.#timer && !this.destroyed) this.#tick(drawnAt, flip);
  }

  get #interval(): number {
    return 1000 / this.#hertz();
  }

  /** Until when a busy monitor is waited for. */
  get #deadline(): number {
    return Math.max(...this.#busy.values()) + FRAME_TIMEOUT_MILLISECONDS;
  }

  #tickAt(time: number): void {
    const tickUnlessBusy = (): void => (this.#deadline > this.now() ? this.#tickAt(time) : this.#tick());
    this.#timer = setTimeout(tickUnlessBusy, Math.max(0, Math.ceil(Math.max(time, this.#deadline) - this.now())));
  }

  #tick(drawnAt?: number, flip?: Flip): void {
    const [time, interval] = [Math.max(this.#time, flip?.time ?? this.now()), this.#interval];
    clearTimeout(this.#timer);
    // The count is of the monitor's refreshes, those that showed nothing new included.
    this.#sequence += flip ? Math.max(1, Math.round((time - this.#time) / interval)) : 1;
    [this.#timer, this.#time] = [undefined, time];
    this.emit("frame", { time, interval, sequence: this.#sequence, drawnAt, flags: flip ? FLIP_FLAGS : 0 });
  }
}
