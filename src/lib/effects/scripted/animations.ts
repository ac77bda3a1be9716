import { UsageError } from "../../base/errors";
import { center, clamp, ORIGIN, type Point, type Rect } from "../../base/geometry";
import type { EffectWindow } from "../effect-window";
import type { Transform } from "../paint";

/** In the order in which they apply, so that scaling leaves a translation as it is. */
export const ANIMATION_TYPES = ["opacity", "size", "scale", "translation"] as const;

export const CURVES = {
  linear: (t: number) => t,
  easeIn: (t: number) => t ** 3,
  easeOut: (t: number) => 1 - (1 - t) ** 3,
  easeInOut: (t: number) => (t < 0.5 ? 4 * t ** 3 : 1 - 4 * (1 - t) ** 3),
};

export type Curve = keyof typeof CURVES;

export interface Animation {
  readonly type: (typeof ANIMATION_TYPES)[number];
  /** Either end defaults to how the window looks without the animation. */
  readonly from: Point | undefined;
  readonly to: Point | undefined;
  readonly duration: number;
  readonly delay: number;
  readonly curve: Curve;
  /** Whether its last value stays until it is cancelled. */
  readonly keep: boolean;
  /** What it moves out of this is cut off. */
  readonly clip: Rect | undefined;
}

interface Running extends Animation {
  readonly id: number;
  readonly window: EffectWindow;
  readonly start: number;
  progress: number;
}

const MAX_RUNNING = 10_000;

/** The animations of one effect. They move only at the clock's frames, so all pictures of a frame agree. */
export class Animations {
  #running: Running[] = [];
  #lastId = 0;

  get isEmpty(): boolean {
    return this.#running.length === 0;
  }

  get isMoving(): boolean {
    return this.#running.some(({ progress }) => progress < 1);
  }

  /** Returns one id for them all. */
  start(window: EffectWindow, animations: readonly Animation[], now: number): number {
    if (this.#running.length + animations.length > MAX_RUNNING)
      throw new UsageError(`an effect can run ${MAX_RUNNING} animations at most`);
    const id = ++this.#lastId;
    for (const animation of animations) {
      const progress = animation.duration + animation.delay === 0 ? 1 : 0;
      if (progress < 1 || animation.keep)
        this.#running.push({ ...animation, id, window, start: now + animation.delay, progress });
    }
    return id;
  }

  /** Returns false if none with this id is left. */
  cancel(id: unknown): boolean {
    const before = this.#running.length;
    this.#running = this.#running.filter((running) => running.id !== id);
    return this.#running.length < before;
  }

  advance(time: number): void {
    for (const running of this.#running) {
      const elapsed = time - running.start;
      running.progress = elapsed >= running.duration ? 1 : Math.max(0, elapsed / running.duration);
    }
    this.#running = this.#running.filter(({ window, progress, keep }) => !window.destroyed && (progress < 1 || keep));
  }

  moves(window: EffectWindow): boolean {
    return this.#running.some((running) => running.window === window && running.progress < 1);
  }

  transformsOf(window: EffectWindow): Transform[] {
    return this.#running
      .filter((running) => running.window === window)
      .sort((a, b) => ANIMATION_TYPES.indexOf(a.type) - ANIMATION_TYPES.indexOf(b.type))
      .map((running) => ({ ...transformOf(running, window.facts.geometry), clip: running.clip }));
  }
}

function transformOf(running: Running, geometry: Rect): Transform {
  const { width, height } = geometry;
  switch (running.type) {
    case "opacity":
      return { opacity: clamp(valueNow(running, { x: 1, y: 1 }).x, 0, 1) };
    case "scale":
      return { scale: valueNow(running, { x: 1, y: 1 }), pivot: center(geometry) };
    case "translation":
      return { translation: valueNow(running, ORIGIN) };
    case "size": {
      const { x, y } = valueNow(running, { x: width, y: height });
      return { scale: { x: x / (width || 1), y: y / (height || 1) }, pivot: geometry };
    }
  }
}

function valueNow(running: Running, normal: Point): Point {
  const { from = normal, to = normal } = running;
  const eased = CURVES[running.curve](running.progress);
  return { x: from.x + (to.x - from.x) * eased, y: from.y + (to.y - from.y) * eased };
}
