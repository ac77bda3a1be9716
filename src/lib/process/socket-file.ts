import { constants, fstatSync, lstatSync, openSync, rmSync } from "node:fs";
import { causeOf, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { Fd, O_CLOEXEC } from "../ffi/fd";
import { Errno, lastErrno, libc, SystemError } from "../ffi/libc";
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
    this.onDestroy(() => rmSync(path, { force: true }));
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
    if (lstatSync(path, { throwIfNoEntry: false })?.ino === fstatSync(lock.number).ino) return new Fd(lock.take());
  }
}

function openLock(path: string, socket: string): Fd {
  try {
    return new Fd(openSync(path, constants.O_CREAT | constants.O_RDWR | constants.O_NOFOLLOW | O_CLOEXEC, 0o600));
  } catch (cause) {
    const denied = (cause as NodeJS.ErrnoException).code === "EACCES";
    if (denied && lstatSync(path, { throwIfNoEntry: false })) throw inUse(socket, "is another user's");
    throw new WltkError("socket-path", `cannot listen at ${socket}: ${causeOf(cause)}`, { cause });
  }
}

function removeStale(path: string): void {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status) return;
  if (!status.isSocket()) throw inUse(path, "exists and is not a socket");
  if (!refusesConnections(path)) throw inUse(path, "is in use");
  rmSync(path, { force: true });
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
