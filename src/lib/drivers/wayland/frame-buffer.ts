import type { WlBuffer, WlShm } from "../../../../protocols/wayland";
import { Destroyable } from "../../base/lifetime";
import type { WlProxy } from "../../client/proxy";
import { createMemoryFile, type Fd } from "../../ffi/fd";
import { check, libc } from "../../ffi/libc";
import { allocateForFilling, paddedLength, prefault, useHugePages } from "../../ffi/memory";
import { copyPixels } from "../../image/draw";
import { createPixels, type PixelLayout, type Pixels } from "../../image/pixels";

/** A wl_buffer for the compositor to fill. It is read rather than mapped: a copy is faster than the page faults. */
export class FrameBuffer extends Destroyable {
  readonly proxy: WlProxy<WlBuffer>;
  readonly #file: Fd;
  readonly #pixels: Pixels;

  constructor(
    shm: WlProxy<WlShm>,
    readonly layout: PixelLayout,
  ) {
    super();
    const { width, height, stride, format } = layout;
    this.#pixels = { ...layout, data: allocateForFilling(stride * height) };
    const length = paddedLength(stride * height);
    this.#file = createMemoryFile("wltk-capture", length);
    useHugePages(this.#file.number, length);
    this.onDestroy(() => this.#file.close());
    using pool = shm.createPool(this.#file.number, length);
    this.proxy = pool.createBuffer(0, width, height, stride, format).destroyWith(this);
  }

  /** Work that is best done while the compositor is busy copying. */
  warmUp(): void {
    prefault(this.#pixels.data);
    // Whatever happens to the frame next needs pixman, which the first drawing loads.
    copyPixels(createPixels({ width: 1, height: 1 }));
  }

  /** What the compositor has written. Each call fills the same memory, which outlives this buffer. */
  read(): Pixels {
    const { data } = this.#pixels;
    check(libc.pread(this.#file.number, data, data.length, 0), "read a captured frame");
    return this.#pixels;
  }
}
