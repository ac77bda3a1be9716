import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { Fd } from "../ffi/fd";
import { linkStatusOf, openPrivateFile, openStatusOf, remove } from "../ffi/files";
import { describeErrno, Errno, lastErrno, libc, SystemError } from "../ffi/libc";
import { connectSocket, listenSocket, socketAddress } from "../ffi/socket";

const LOCK_EXCLUSIVE_NOW = 2 | 4;

/** A listening socket on disk, with the lock file by which libwayland's compositors keep out of each other's way. */
export class SocketFile extends Destroyable {
  readonly fd: Fd;

  /** Replaces a stale socket. Throws `socket-in-use` if the path is anything else. */
  constructor(readonly path: string) {
    super();
    socketAddress(path);
    const lock = takeLock(path);
    this.#removeAtEnd(`${path}.lock`, lock);
    try {
      removeStale(path);
      this.fd = listenSocket(path);
    } catch (error) {
      this.destroy();
      throw error;
    }
    this.#removeAtEnd(path, this.fd);
    // This is no job for the watchdog, which could remove the socket of a successor.
    if (open.size === 0) process.on("exit", destroyAll);
    open.add(this);
    this.onDestroy(() => {
      open.delete(this);
      if (open.size === 0) process.off("exit", destroyAll);
    });
  }

  #removeAtEnd(path: string, fd: Fd): void {
    this.onDestroy(() => fd.close());
    this.onDestroy(() => remove(path));
  }
}

const open = new Set<SocketFile>();

function destroyAll(): void {
  for (const socket of open) socket.destroy();
}

function takeLock(socket: string): Fd {
  const path = `${socket}.lock`;
  for (;;) {
    using lock = openLock(path, socket);
    if (libc.flock(lock.number, LOCK_EXCLUSIVE_NOW) < 0) {
      throw lastErrno() === Errno.EAGAIN ? inUse(socket, "is in use") : new SystemError(`lock ${path}`);
    }
    // Its last holder may have removed the file since it was opened, and then it locks nobody out.
    if (linkStatusOf(path)?.inode === openStatusOf(lock)?.inode) return new Fd(lock.take());
  }
}

function openLock(path: string, socket: string): Fd {
  try {
    return openPrivateFile(path);
  } catch (cause) {
    if (!(cause instanceof SystemError)) throw cause;
    if (cause.errno === Errno.EACCES && linkStatusOf(path)) throw inUse(socket, "is another user's");
    throw new WltkError("socket-path", `cannot listen at ${socket}: ${describeErrno(cause.errno)}`, { cause });
  }
}

function removeStale(path: string): void {
  const status = linkStatusOf(path);
  if (!status) return;
  if (status.kind !== "socket") throw inUse(path, "exists and is not a socket");
  if (!refusesConnections(path)) throw inUse(path, "is in use");
  if (!remove(path)) throw new SystemError(`remove the stale socket ${path}`);
}

/** Not every server takes the lock. */
function refusesConnections(path: string): boolean {
  try {
    connectSocket(path).close();
    return false;
  } catch (error) {
    return error instanceof SystemError && error.errno === Errno.ECONNREFUSED;
  }
}

function inUse(path: string, problem: string): WltkError {
  return new WltkError("socket-in-use", `${path} ${problem}; choose another socket`);
}
