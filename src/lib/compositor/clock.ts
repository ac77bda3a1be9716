import { monotonicTime } from "../ffi/libc";
import { Destroyable, type Display, type Frame } from "../server/index";

/** Says when frames happen. It ticks only when asked to, so an idle compositor never wakes. */
export abstract class FrameClock extends Destroyable<{ frame: [frame: Frame] }> {
  /** Asks for one frame. */
  abstract request(): void;

  /** The time, in milliseconds, that frames are stamped with. */
  now(): number {
    return monotonicTime();
  }
}

/** Ticks at a steady rate, or at once if that is 0. */
export class RefreshClock extends FrameClock {
  readonly #display: Display;
  readonly #hertz: () => number;
  #timer: Timer | undefined;
  #last: Frame = { time: 0, interval: 0, sequence: 0 };
  #next: Frame | undefined;

  constructor(display: Display, hertz: () => number) {
    super();
    this.#display = display;
    this.#hertz = hertz;
    this.onDestroy(() => clearTimeout(this.#timer));
    this.onDestroy(display.on("beforeDispatch", () => this.#catchUp()));
  }

  request(): void {
    if (this.#next || this.destroyed) return;
    const hertz = this.#hertz();
    if (hertz === 0) {
      this.#display.defer(this.#tickNow);
      return;
    }
    const interval = 1000 / hertz;
    const now = this.now();
    const frames = Math.max(1, Math.ceil((now - this.#last.time) / interval));
    const frame = { time: this.#last.time + frames * interval, interval, sequence: this.#last.sequence + frames };
    this.#next = frame;
    this.#timer = setTimeout(() => this.#tickSoon(frame), Math.ceil(frame.time - now));
  }

  /** Timers are late, and a commit must not be told that it was shown before it was made. */
  #catchUp(): void {
    if (!this.#next || this.now() < this.#next.time) return;
    this.#tickSoon(this.#next);
    this.#display.flush();
  }

  #tickSoon(frame: Frame): void {
    clearTimeout(this.#timer);
    this.#display.defer(() => frame === this.#next && this.#tick(frame));
  }

  readonly #tickNow = (): void => this.#tick({ time: this.now(), interval: 0, sequence: this.#last.sequence + 1 });

  #tick(frame: Frame): void {
    this.#next = undefined;
    this.#last = frame;
    this.emit("frame", frame);
  }
}

/** Ticks when told to, with exact times that count from 0. */
export class ManualClock extends FrameClock {
  #time = 0;
  #sequence = 0;
  #requested = false;

  /** Whether anything waits for the next frame. */
  get requested(): boolean {
    return this.#requested;
  }

  request(): void {
    this.#requested = true;
  }

  override now(): number {
    return this.#time;
  }

  /** Moves time on, and makes one frame. */
  step(milliseconds: number): void {
    this.#time += milliseconds;
    this.#requested = false;
    this.emit("frame", { time: this.#time, interval: milliseconds, sequence: ++this.#sequence });
  }
}
