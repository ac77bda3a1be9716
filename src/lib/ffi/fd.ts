import { WltkError } from "../base/errors";
import { check, cString, libc } from "./libc";

export const O_CLOEXEC = 0o2000000;
export const O_NONBLOCK = 0o4000;
const F_SETFD = 2;
const F_GETFL = 3;
const F_SETFL = 4;
const F_DUPFD_CLOEXEC = 1030;
const F_ADD_SEALS = 1033;
const FD_CLOEXEC = 1;
const ALL_SEALS = 0b1111;
const MFD_CLOEXEC_AND_SEALING = 0b11;

/** The one owner of a file descriptor. One that arrives in a message is closed after its listener, unless taken. */
export class Fd implements Disposable {
  #number: number;

  constructor(number: number) {
    this.#number = number;
  }

  /** The descriptor, on loan: do not close it or keep it. */
  get number(): number {
    if (this.#number < 0) throw new WltkError("destroyed", "this file descriptor was closed or taken");
    return this.#number;
  }

  /** Hands over the descriptor, which the caller must close. */
  take(): number {
    const { number } = this;
    this.#number = -1;
    return number;
  }

  /** Safe to call twice, and after `take`. */
  close(): void {
    if (this.#number >= 0) libc.close(this.take());
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export function duplicate(fd: number): Fd {
  return new Fd(check(libc.fcntl(fd, F_DUPFD_CLOEXEC, 0), `duplicate file descriptor ${fd}`));
}

export function isOpen(fd: number): boolean {
  return libc.fcntl(fd, F_GETFL, 0) >= 0;
}

export function setCloseOnExec(fd: number): void {
  check(libc.fcntl(fd, F_SETFD, FD_CLOEXEC), `use file descriptor ${fd}`);
}

export function setNonBlocking(fd: number): void {
  check(libc.fcntl(fd, F_SETFL, libc.fcntl(fd, F_GETFL, 0) | O_NONBLOCK), `use file descriptor ${fd}`);
}

/** A new pipe: its reading end, then its writing end. */
export function createPipe(): [Fd, Fd] {
  const ends = new Int32Array(2);
  check(libc.pipe2(ends, O_CLOEXEC), "create a pipe");
  return [new Fd(ends[0] as number), new Fd(ends[1] as number)];
}

/** An anonymous file of `size` zeros. */
export function createMemoryFile(name: string, size: number): Fd {
  using file = new Fd(check(libc.memfd_create(cString(name), MFD_CLOEXEC_AND_SEALING), "create shared memory"));
  check(libc.ftruncate(file.number, size), `reserve ${size} bytes of shared memory`);
  return new Fd(file.take());
}

/** An anonymous file that nobody can change, so that many peers can be given the same one. */
export function createSealedFile(name: string, contents: Uint8Array): Fd {
  using file = createMemoryFile(name, 0);
  check(libc.write(file.number, contents, contents.length), "fill shared memory");
  check(libc.fcntl(file.number, F_ADD_SEALS, ALL_SEALS), "seal shared memory");
  return new Fd(file.take());
}

/** Up to `size` bytes from the start of a file. Unlike a mapping, this is safe on a file that a peer may truncate. */
export function readStart(fd: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  return size === 0 ? bytes : bytes.subarray(0, check(libc.pread(fd, bytes, size, 0), "read a shared file"));
}

const pollRequest = new Int32Array(2);
const pollTimeout = new BigInt64Array(2);
const POLLIN = 1;

/** Blocks until `fd` is readable or hung up, for `microseconds` (under a second) at most. */
export function pollReadable(fd: number, microseconds: number): boolean {
  pollRequest[0] = fd;
  pollRequest[1] = POLLIN;
  pollTimeout[1] = BigInt(microseconds * 1000);
  return libc.ppoll(pollRequest, 1, pollTimeout, null) > 0;
}
