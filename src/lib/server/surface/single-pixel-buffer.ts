import { WpSinglePixelBufferManagerV1 } from "../../../../protocols/single-pixel-buffer-v1";
import { WlShm } from "../../../../protocols/wayland";
import { lendPixels } from "../../image/mapped-pixels";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { ClientBuffer } from "./buffer";

const FULL = 0xffffffff;

/** wp_single_pixel_buffer_manager_v1: buffers of one colour. */
export class SinglePixelBuffers extends Global<WpSinglePixelBufferManagerV1> {
  constructor(display: Display) {
    super(display, WpSinglePixelBufferManagerV1, { version: 1 });
  }

  protected override bind(resource: Resource<WpSinglePixelBufferManagerV1>): void {
    resource.handle({
      createU32RgbaBuffer: (buffer, red, green, blue, alpha) => {
        const format = alpha === FULL ? WlShm.Format.xrgb8888 : WlShm.Format.argb8888;
        const layout = { width: 1, height: 1, stride: 4, format };
        const bytes = [blue, green, red, alpha].map((channel) => Math.round((channel / FULL) * 255));
        new ClientBuffer(buffer, { layout, access: (use) => lendPixels(layout, Uint8Array.from(bytes), use) });
      },
    });
  }
}
