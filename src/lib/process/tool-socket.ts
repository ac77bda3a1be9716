// A compositor that imitates another desktop hides from programs what that desktop lacks. wltk's own commands need
// some of it, and come in by a second socket.

import type { Fd } from "../ffi/fd";
import { canAccess, realPath } from "../ffi/files";
import { connectSocket } from "../ffi/socket";
import { displayPath, type Environment } from "./display-address";

/** The path of the second socket, given that of the public one. */
export function toolSocketOf(path: string): string {
  return `${path}.wltk`;
}

/** Connects to the second socket of the display that `openDisplay` would open. Null if it has none. */
export function openToolSocket(display?: string, env: Environment = process.env): Fd | null {
  if (display === undefined && env.WAYLAND_SOCKET) return null;
  try {
    const path = realPath(displayPath(display ?? (env.WAYLAND_DISPLAY || "wayland-0"), env));
    return path && canAccess(toolSocketOf(path)) ? connectSocket(toolSocketOf(path)) : null;
  } catch {
    // Whatever is wrong with the display itself is reported when that is tried.
    return null;
  }
}
