// What the screens of the console share: turning a picture, and a steady rate where the device keeps none.

import { monotonicTime } from "../../ffi/libc";
import { invertTransform, transformRect } from "../../image/transform";
import { Destroyable, drawPixels, type Pixels, type Region } from "../../server/index";

/** Where an upright picture's damage lies on a monitor that has this transform. */
export function damageOnMonitor(picture: Pixels, damage: Region, transform: number): Region {
  return transform === 0 ? damage : damage.map((rect) => transformRect(rect, transform, picture));
}

/** Draws an upright picture into a monitor's memory, within `clip` of that. */
export function drawOnMonitor(target: Pixels, picture: Pixels, clip: Region, transform: number): void {
  drawPixels(target, picture, { clip, transform: invertTransform(transform) });
}

/** Stands in for the vertical blank of a device that has none. */
export class Pacer extends Destroyable {
  #last = 0;
  #timer: Timer | undefined;

  constructor() {
    super();
    this.onDestroy(() => clearTimeout(this.#timer));
  }

  /** Calls `onBlank` one refresh after the last time, or soon if that has passed. */
  wait(hertz: number, onBlank: () => void): void {
    const now = monotonicTime();
    this.#last = Math.max(now, Math.min(now, this.#last) + 1000 / hertz);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(onBlank, Math.ceil(this.#last - now));
  }
}
