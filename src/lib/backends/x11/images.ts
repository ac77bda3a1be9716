// The two ways for pixels to reach an X server: through shared memory, and through the socket.

import type { Rect, Size } from "../../base/geometry";
import { createMemoryFile, duplicate } from "../../ffi/fd";
import { Mapping, revoke } from "../../ffi/mapping";
import type { Extension, X11Connection } from "../../ffi/x11/connection";
import { xcb } from "../../ffi/xcb";
import { xcbShm } from "../../ffi/xcb-drawing";
import { layoutOf } from "../../image/pixels";
import { createPixels, Destroyable, drawPixels, type Pixels, type Region } from "../../server/index";

const Z_PIXMAP = 2;
const READ_ONLY = 1;
const PUT_IMAGE_HEADER_SIZE = 24;

/** A window or a pixmap, with what it takes to draw in it. */
export class Drawable implements Disposable {
  readonly gc: number;

  /** @param format The `WlShm.Format` of its pixels. */
  constructor(
    readonly connection: X11Connection,
    readonly id: number,
    readonly depth: number,
    readonly format: number,
  ) {
    this.gc = connection.generateId();
    connection.send((c) => xcb.xcb_create_gc(c, this.gc, id, 0, null));
  }

  /** Sends part of a picture through the socket, in as many requests as it takes. */
  put(pixels: Pixels, area: Rect): void {
    const { connection, id, gc, depth, format } = this;
    const { x, width } = area;
    const { stride } = layoutOf({ ...area, format });
    const rows = Math.max(1, Math.floor((connection.setup.maxRequestSize - PUT_IMAGE_HEADER_SIZE) / stride));
    for (let y = area.y; y < area.y + area.height; y += rows) {
      const height = Math.min(rows, area.y + area.height - y);
      const band = createPixels({ width, height }, format);
      drawPixels(band, pixels, { from: { x, y, width, height } });
      const { data } = band;
      connection.send((c) => xcb.xcb_put_image(c, Z_PIXMAP, id, gc, width, height, x, y, 0, depth, data.length, data));
    }
  }

  /** Leaves the window or pixmap itself alone. */
  [Symbol.dispose](): void {
    this.connection.send((c) => xcb.xcb_free_gc(c, this.gc));
  }
}

/** A picture in memory that the server reads too. Use or destroy it only once the server has dealt with its last use. */
export class SharedImage extends Destroyable {
  readonly pixels: Pixels;
  readonly #segment: number;

  constructor(connection: X11Connection, { width, height }: Size, format?: number) {
    super();
    const layout = layoutOf({ width, height, format });
    const file = createMemoryFile("wltk-picture", layout.stride * height);
    const mapping = new Mapping(file.number, layout.stride * height);
    this.pixels = { ...layout, data: mapping.bytes() };
    this.#segment = connection.generateId();
    // libxcb closes the descriptor that it is given.
    connection.send((c) => xcbShm.xcb_shm_attach_fd(c, this.#segment, duplicate(file.number).take(), READ_ONLY));
    this.onDestroy(() => {
      connection.send((c) => xcbShm.xcb_shm_detach(c, this.#segment));
      revoke(this.pixels.data);
      mapping.unmap();
      file.close();
    });
    this.destroyWith(connection);
  }

  /** Shows part of a picture of its own size. */
  put({ connection, id, gc, depth }: Drawable, pixels: Pixels, damage: Region): void {
    drawPixels(this.pixels, pixels, { clip: damage });
    const whole = [pixels.width, pixels.height] as const;
    for (const { x, y, width, height } of damage.rects) {
      connection.send((c) =>
        xcbShm.xcb_shm_put_image(c, id, gc, ...whole, x, y, width, height, x, y, depth, Z_PIXMAP, 0, this.#segment, 0),
      );
    }
  }
}

/** A server has the extension also for clients on other machines, and only trying tells. */
export async function canShareMemory(connection: X11Connection, shm: Extension): Promise<boolean> {
  let refused = false;
  const unsubscribe = connection.on("event", (event) => {
    refused ||= event.type === "error" && event.opcode === shm.opcode;
  });
  using _trial = new SharedImage(connection, { width: 1, height: 1 });
  await connection.roundtrip();
  unsubscribe();
  return !refused;
}
