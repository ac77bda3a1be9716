import type { Client } from "./client.ts";

/** What one client may use. Each is far above what real programs need; beyond it, the client is disconnected. */
export const LIMITS = {
  objects: 131_072,
  /** A registry cannot be destroyed, and each is told of every global. */
  registries: 4096,
  shmPools: 8192,
  /** Address space, not memory: foot alone reserves 512 MiB for each buffer. */
  shmBytes: 64 * 2 ** 30,
  /** Levels of subsurfaces, and of popups. */
  treeDepth: 64,
  subsurfacesPerParent: 4096,
  regionRects: 4096,
  mimeTypes: 1024,
  /** Of a text that is passed on to another client, so that it fits a message there. Longer titles are cut. */
  textBytes: 4000,
  /** Configure events that a surface has yet to acknowledge. Older ones are forgotten. */
  pendingConfigures: 1024,
} as const;

/** Passes on a text that another client will be sent, or throws if it is too long. */
export function checkText(client: Client, text: string): string {
  if (Buffer.byteLength(text) > LIMITS.textBytes) throw client.overLimit("bytes of text", LIMITS.textBytes);
  return text;
}
