import type { WlBuffer, WlShm } from "../../../protocols/wayland";
import type { Size } from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import { createMemoryFile } from "../ffi/fd";
import { Mapping, revoke } from "../ffi/mapping";
import { layoutOf, type Pixels } from "../image/pixels";
import type { WlProxy } from "./proxy";

/** The shape of a buffer. */
export interface BufferLayout extends Size {
  /** A value of `WlShm.Format`; argb8888 by default. */
  readonly format?: number;
  /** Bytes from one row to the next; by default the least that fits. */
  readonly stride?: number;
}

/** A wl_buffer in shared memory of its own. Its `data` is emptied when it is destroyed. */
export class ShmBuffer extends Destroyable implements Pixels {
  /** What to attach to a surface. */
  readonly proxy: WlProxy<WlBuffer>;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  readonly format: number;
  /** The pixels, shared with the compositor. */
  readonly data: Uint8Array;

  constructor(shm: WlProxy<WlShm>, layout: BufferLayout) {
    super();
    const { width, height, stride, format } = layoutOf(layout);
    [this.width, this.height, this.stride, this.format] = [width, height, stride, format];
    using file = createMemoryFile("wltk-buffer", stride * height);
    using pool = shm.createPool(file.number, stride * height);
    this.proxy = pool.createBuffer(0, width, height, stride, format);
    const mapping = new Mapping(file.number, stride * height);
    this.data = mapping.bytes();
    this.onDestroy(() => {
      this.proxy.destroy();
      revoke(this.data);
      mapping.unmap();
    });
    this.destroyWith(this.proxy);
  }
}
