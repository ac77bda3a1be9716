import { FrameClock } from "../compositor/index";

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
  frameDone(monitor: object): void {
    if (this.#busy.delete(monitor) && this.#timer && !this.destroyed) this.#tick();
  }

  get #interval(): number {
    return 1000 / this.#hertz();
  }

  #tickAt(time: number): void {
    const tickUnlessBusy = (): void => {
      const deadline = Math.max(...this.#busy.values()) + FRAME_TIMEOUT_MILLISECONDS;
      if (deadline > this.now()) this.#tickAt(deadline);
      else this.#tick();
    };
    this.#timer = setTimeout(tickUnlessBusy, Math.max(0, Math.ceil(time - this.now())));
  }

  #tick(): void {
    clearTimeout(this.#timer);
    [this.#timer, this.#time] = [undefined, this.now()];
    this.emit("frame", { time: this.#time, interval: this.#interval, sequence: ++this.#sequence });
  }
}
