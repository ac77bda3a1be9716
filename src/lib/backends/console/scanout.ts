// What the screens of the console share: turning a picture, and a steady rate where the device keeps none.

import type { Size } from "../../base/geometry";
import { monotonicTime } from "../../ffi/libc";
import { transformRect } from "../../image/transform";
import { Destroyable, type Region } from "../../server/index";

/** Where an upright picture's damage lies on a monitor that has this transform. */
export function damageOnMonitor(picture: Size, damage: Region, transform: number): Region {
  return transform === 0 ? damage : damage.map((rect) => transformRect(rect, transform, picture));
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
