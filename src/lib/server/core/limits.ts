import type { Client } from "./client";

/** What one client may use. Each is far above what real programs need; beyond it, the client is disconnected. */
export const LIMITS = {
  objects: 131_072,
  /** Lower limits, by interface, where each object makes work or holds memory on behalf of the whole desktop. */
  objectsOfKind: {
    wl_surface: 8192,
    xdg_surface: 2048,
    zwlr_layer_surface_v1: 256,
    zwp_virtual_keyboard_v1: 256,
    zwlr_screencopy_frame_v1: 4096,
    ext_image_copy_capture_session_v1: 4096,
    ext_image_copy_capture_cursor_session_v1: 256,
  } as Readonly<Partial<Record<string, number>>>,
  /** A registry cannot be destroyed, and each is told of every global. */
  registries: 4096,
  shmPools: 8192,
  /** Of all clients together: half of the mappings that Linux allows a process. */
  shmPoolsInAll: 32_768,
  /** Address space, not memory: foot alone reserves 512 MiB for each buffer. */
  shmBytes: 64 * 2 ** 30,
  /** Each holds a descriptor. */
  dmabufPlanes: 512,
  /** Levels of subsurfaces, and of popups. */
  treeDepth: 64,
  subsurfacesPerParent: 1024,
  /** Of one surface, which wait for their time or their turn. */
  blockedCommits: 1024,
  regionRects: 4096,
  /** Sockets of sandboxes, which outlive the clients that open them. Of all clients together. */
  sandboxes: 256,
  mimeTypes: 1024,
  /** Of a text that is passed on to another client, so that it fits a message there. Longer titles are cut. */
  textBytes: 4000,
  /** Configure events that a surface has yet to acknowledge. Older ones are forgotten. */
  pendingConfigures: 1024,
  /** Of the kernel's memory, which grants no more than twice `net.core.wmem_max`. */
  unreadBytes: 4 * 2 ** 20,
  unreadFds: 512,
  /** Of events that wait in our own memory, for a client at either of those two limits. */
  heldBytes: 128 * 2 ** 20,
  /** How long such a client may go without reading. */
  catchUpMilliseconds: 1000,
} as const;

/** Passes on a text that another client will be sent, or throws if it is too long. */
export function checkText(client: Client, text: string): string {
  if (Buffer.byteLength(text) > LIMITS.textBytes) throw client.overLimit("bytes of text", LIMITS.textBytes);
  return text;
}
