import { Destroyable, type Pixels } from "../server/index";
import type { Compositor } from "./compositor";

/** Keeps the last picture of the desktop that showed a window, since by the time a program ends it has none. */
export class LastFrame extends Destroyable {
  #pixels: Pixels | null = null;

  constructor({ renderer, windows }: Compositor) {
    super();
    const feed = renderer.openDesktop();
    this.onDestroy(() => feed.destroy());
    feed.onChange(() => {
      if (windows.all.some(({ states }) => !states.minimized)) this.#pixels = feed.read().pixels;
    });
  }

  /** Null if no window was ever shown. It is valid until the next change. */
  get pixels(): Pixels | null {
    return this.#pixels;
  }
}
