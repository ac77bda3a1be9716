import { WlShm } from "../../../../protocols/wayland";
import { boundingRect, clamp, ORIGIN, rectAt, relativeTo } from "../../base/geometry";
import type { X11Connection } from "../../ffi/x11/connection";
import type { X11Window } from "../../ffi/x11/window";
import { xcb } from "../../ffi/xcb";
import { xcbRender } from "../../ffi/xcb-drawing";
import { createPixels, drawPixels } from "../../server/index";
import type { CursorImage } from "../backend";
import { Drawable } from "./images";

const DEPTH = 32;
const [FORMATS_START, FORMAT_SIZE] = [32, 28];
/** An `xcb_render_directformat_t`: the shift and the mask of red, green, blue and alpha. */
const ARGB = Buffer.from(Uint16Array.of(16, 255, 8, 255, 0, 255, 24, 255).buffer);
/** A client may put its hotspot anywhere. Further than this from the image, it is brought closer. */
const MAX_REACH = 256;

/** RENDER's id of argb8888. */
export async function findCursorFormat(connection: X11Connection): Promise<number | null> {
  const reply = await connection.ask((c) => xcbRender.xcb_render_query_pict_formats(c));
  for (let index = 0; reply && index < reply.readUInt32LE(8); index++) {
    const format = reply.subarray(FORMATS_START + index * FORMAT_SIZE);
    if (format.readUInt8(5) === DEPTH && ARGB.equals(format.subarray(8, 24))) return format.readUInt32LE(0);
  }
  return null;
}

export function setCursor(window: X11Window, format: number, image: CursorImage): void {
  const { connection } = window;
  const { pixels, hotspot } = enclosingHotspot(image);
  const [pixmap, picture, cursor] = [connection.generateId(), connection.generateId(), connection.generateId()];
  connection.send((c) => xcb.xcb_create_pixmap(c, DEPTH, pixmap, window.id, pixels.width, pixels.height));
  using drawable = new Drawable(connection, pixmap, DEPTH, WlShm.Format.argb8888);
  drawable.put(pixels, rectAt(ORIGIN, pixels));
  connection.send((c) => xcbRender.xcb_render_create_picture(c, picture, pixmap, format, 0, null));
  connection.send((c) => xcbRender.xcb_render_create_cursor(c, cursor, picture, hotspot.x, hotspot.y));
  window.setAttributes({ cursor });
  // The server keeps a cursor for as long as a window has it.
  connection.send((c) => xcb.xcb_free_cursor(c, cursor));
  connection.send((c) => xcbRender.xcb_render_free_picture(c, picture));
  connection.send((c) => xcb.xcb_free_pixmap(c, pixmap));
}

/** X11 wants the hotspot to be one of the image's pixels. */
function enclosingHotspot({ pixels, hotspot }: CursorImage): CursorImage {
  const near = (value: number, side: number): number => clamp(Math.round(value), -MAX_REACH, side + MAX_REACH);
  const spot = { x: near(hotspot.x, pixels.width), y: near(hotspot.y, pixels.height), width: 1, height: 1 };
  const bounds = boundingRect([rectAt(ORIGIN, pixels), spot]);
  const padded = createPixels(bounds);
  drawPixels(padded, pixels, { to: relativeTo(rectAt(ORIGIN, pixels), bounds) });
  return { pixels: padded, hotspot: relativeTo(spot, bounds) };
}
