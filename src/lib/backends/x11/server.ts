import { WlShm } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import type { Extension, X11Connection } from "../../ffi/x11/connection";
import type { Setup } from "../../ffi/x11/setup";
import { xcbPresent, xcbRender, xcbShm } from "../../ffi/xcb-drawing";
import { findCursorFormat } from "./cursor";
import { canShareMemory } from "./images";

const ATOMS = ["WM_PROTOCOLS", "WM_DELETE_WINDOW", "_NET_WM_NAME", "UTF8_STRING"] as const;

/** The shm format of the same layout as a visual, by its bits for a pixel and its mask for red. */
const FORMATS: Record<number, Record<number, number>> = {
  16: { 63488: WlShm.Format.rgb565 },
  32: { 16711680: WlShm.Format.xrgb8888, 255: WlShm.Format.xbgr8888, 1072693248: WlShm.Format.xrgb2101010 },
};

/** An X server, and what can be used of it. */
export interface HostServer {
  readonly connection: X11Connection;
  readonly atoms: Record<(typeof ATOMS)[number], number>;
  /** The `WlShm.Format` of a window's pixels. */
  readonly format: number;
  readonly sharesMemory: boolean;
  /** RENDER's id of argb8888, without which there are no coloured cursors. */
  readonly cursorFormat: number | null;
  /** What tells of the screen's refreshes. */
  readonly present: Extension | null;
}

export async function queryServer(connection: X11Connection): Promise<HostServer> {
  const format = formatOf(connection.setup);
  const optional = async (name: string, load: () => unknown): Promise<Extension | null> =>
    isInstalled(load) ? await connection.extension(name) : null;
  const [atoms, shm, render, present] = await Promise.all([
    connection.atoms(ATOMS),
    optional("MIT-SHM", () => xcbShm.xcb_shm_attach_fd),
    optional("RENDER", () => xcbRender.xcb_render_create_cursor),
    optional("Present", () => xcbPresent.xcb_present_notify_msc),
  ]);
  const sharesMemory = shm !== null && (await canShareMemory(connection, shm));
  const cursorFormat = render && (await findCursorFormat(connection));
  return { connection, atoms, format, sharesMemory, cursorFormat, present };
}

function formatOf({ bitsPerPixel, masks, littleEndian, rootDepth }: Setup): number {
  const format = littleEndian ? FORMATS[bitsPerPixel]?.[masks.red] : undefined;
  if (format !== undefined) return format;
  const problem = littleEndian ? `has a depth of ${rootDepth}` : "is big-endian";
  throw new WltkError("x11-visual", `the screen ${problem}; it must be little-endian, with a depth of 16, 24 or 30`);
}

function isInstalled(load: () => unknown): boolean {
  try {
    return Boolean(load());
  } catch (error) {
    if (error instanceof WltkError && error.code === "missing-library") return false;
    throw error;
  }
}
