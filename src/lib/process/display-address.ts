import { WltkError } from "../base/errors";
import { Fd, isOpen, setCloseOnExec } from "../ffi/fd";
import { describeErrno, SystemError } from "../ffi/libc";
import { connectSocket } from "../ffi/socket";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The path of a display's socket: a name is looked up in XDG_RUNTIME_DIR. */
export function displayPath(display: string, env: Environment = process.env): string {
  if (display.includes("/")) return display;
  if (env.XDG_RUNTIME_DIR) return `${env.XDG_RUNTIME_DIR}/${display}`;
  throw new WltkError("no-compositor", `cannot find the compositor ${display}: XDG_RUNTIME_DIR is not set`);
}

/**
 * Connects to `display`, else to WAYLAND_SOCKET, else to WAYLAND_DISPLAY, else to wayland-0.
 * WAYLAND_SOCKET is one connection, so it is taken out of this process's environment once used.
 */
export function openDisplay(display?: string, env: Environment = process.env): Fd {
  if (display === undefined && env.WAYLAND_SOCKET) {
    const fd = /^\d{1,9}$/.test(env.WAYLAND_SOCKET) ? Number(env.WAYLAND_SOCKET) : -1;
    if (!isOpen(fd)) {
      throw new WltkError("no-compositor", `WAYLAND_SOCKET=${env.WAYLAND_SOCKET} is not an open file descriptor`);
    }
    if (env === process.env) delete process.env.WAYLAND_SOCKET;
    setCloseOnExec(fd);
    return new Fd(fd);
  }
  const path = displayPath(display ?? (env.WAYLAND_DISPLAY || "wayland-0"), env);
  try {
    return connectSocket(path);
  } catch (cause) {
    if (!(cause instanceof SystemError)) throw cause;
    throw new WltkError("no-compositor", `no compositor at ${path}: ${describeErrno(cause.errno)}`, { cause });
  }
}
