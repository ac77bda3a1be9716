import type { WlShm } from "../../../protocols/wayland";
import { Destroyable } from "../base/lifetime";
import { layoutOf, type PixelLayout } from "../image/pixels";
import type { WlProxy } from "./proxy";
import { type BufferLayout, ShmBuffer } from "./shm-buffer";

/** Hands out buffers to draw frames in, and uses each again once the compositor has released it. */
export class ShmPool extends Destroyable {
  readonly #shm: WlProxy<WlShm>;
  readonly #busy = new Set<ShmBuffer>();
  readonly #free = new Set<ShmBuffer>();

  /** The pool and its buffers end with `shm`. */
  constructor(shm: WlProxy<WlShm>) {
    super();
    this.#shm = shm;
    this.destroyWith(shm);
  }

  /** How many buffers exist, in use or not. */
  get size(): number {
    return this.#busy.size + this.#free.size;
  }

  /** A buffer that the compositor is not reading. It may hold an earlier frame. Free ones of other layouts are dropped. */
  acquire(layout: BufferLayout): ShmBuffer {
    this.assertAlive();
    const wanted = layoutOf(layout);
    for (const buffer of this.#free) if (!sameLayout(buffer, wanted)) buffer.destroy();
    const [buffer = this.#create(wanted)] = this.#free;
    this.#free.delete(buffer);
    this.#busy.add(buffer);
    return buffer;
  }

  /** Takes back a buffer that was never committed to a surface, and that the compositor will thus not release. */
  recycle(buffer: ShmBuffer): void {
    if (this.#busy.delete(buffer)) this.#free.add(buffer);
  }

  #create(layout: PixelLayout): ShmBuffer {
    const buffer = new ShmBuffer(this.#shm, layout).destroyWith(this);
    buffer.proxy.on("release", () => this.recycle(buffer));
    buffer.onDestroy(() => {
      this.#busy.delete(buffer);
      this.#free.delete(buffer);
    });
    return buffer;
  }
}

function sameLayout(a: PixelLayout, b: PixelLayout): boolean {
  return a.width === b.width && a.height === b.height && a.stride === b.stride && a.format === b.format;
}
