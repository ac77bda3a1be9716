import type { WlBuffer, WlShm } from "../../../protocols/wayland.ts";
import { Destroyable } from "../base/lifetime.ts";
import { createMemoryFile } from "../ffi/fd.ts";
import { Mapping, revoke } from "../ffi/mapping.ts";
import { layoutOf, type PixelLayout, type Pixels } from "../image/pixels.ts";
import type { WlProxy } from "./proxy.ts";

/** A wl_buffer in shared memory of its own. Its `data` is emptied when it is destroyed. */
export class ShmBuffer extends Destroyable implements Pixels {
  readonly proxy: WlProxy<WlBuffer>;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  readonly format: number;
  readonly data: Uint8Array;

  /** The format is argb8888 unless given, and the stride the least that fits. */
  constructor(shm: WlProxy<WlShm>, layout: Pick<PixelLayout, "width" | "height"> & Partial<PixelLayout>) {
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
