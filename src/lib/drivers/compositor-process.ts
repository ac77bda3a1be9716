import type { Connection } from "../client/connection";
import type { Pointer } from "../ffi/library";
import { peerPid } from "../ffi/messages";
import { wl } from "../ffi/wayland-client";

/** The process that made the compositor's socket; 0 if it is outside this container. */
export function compositorPid(connection: Connection): number {
  return peerPid(wl.wl_display_get_fd(connection.display.pointer as Pointer));
}
