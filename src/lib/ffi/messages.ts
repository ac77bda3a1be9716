// Bytes and file descriptors over a Unix socket, in the layouts of 64-bit Linux.

import { Fd } from "./fd";
import {
  allocate,
  bytesAt,
  Errno,
  LIBC_PACKAGES,
  lastErrno,
  offsetPointer,
  SystemError,
  viewAt,
  writePointer,
} from "./libc";
import { sharedLibrary } from "./library";

const sockets = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  recvmsg: [["i32", "ptr", "i32"], "i32"],
  sendmsg: [["i32", "ptr", "i32"], "i32"],
  shutdown: [["i32", "i32"], "i32"],
  getsockopt: [["i32", "i32", "i32", "ptr", "ptr"], "i32"],
});

const [SOL_SOCKET, SCM_RIGHTS, SO_PEERCRED, SHUT_WR] = [1, 1, 17, 1];
const [MSG_CTRUNC, MSG_DONTWAIT, MSG_NOSIGNAL, MSG_CMSG_CLOEXEC] = [0x8, 0x40, 0x4000, 0x40000000];
const EMFILE = 24;
/** The most that the kernel passes at once. */
const MAX_FDS = 253;
const MAX_BYTES = 2 ** 16;

// struct msghdr, then struct iovec, then struct cmsghdr and its descriptors, then the bytes.
const Header = { iov: 16, iovCount: 24, control: 32, controlSize: 40, flags: 48 } as const;
const Iov = { base: 56, size: 64 } as const;
const Control = { size: 72, level: 80, type: 84, fds: 88 } as const;
const CONTROL_HEADER_SIZE = Control.fds - Control.size;
const DATA = Control.fds + 4 * (MAX_FDS + 1);

/** The memory of one sendmsg or recvmsg, laid out once. */
class Envelope {
  readonly address = allocate(DATA + MAX_BYTES);
  readonly fields = viewAt(this.address, DATA);
  readonly data = Buffer.from(bytesAt(offsetPointer(this.address, DATA), MAX_BYTES).buffer);

  constructor() {
    writePointer(this.fields, Header.iov, this.address + Iov.base);
    writePointer(this.fields, Header.control, this.address + Control.size);
    writePointer(this.fields, Iov.base, this.address + DATA);
    this.set(Header.iovCount, 1);
  }

  get(field: number): number {
    return this.fields.getInt32(field, true);
  }

  set(field: number, value: number): void {
    this.fields.setInt32(field, value, true);
  }
}

const incoming = new Envelope();
const outgoing = new Envelope();

export interface Received {
  /** On loan until the next `receive`. Empty once the peer has stopped sending. */
  readonly bytes: Buffer;
  readonly fds: Fd[];
}

/** Reads what a socket holds, or returns null if that is nothing yet. */
export function receive(socket: number): Received | null {
  incoming.set(Iov.size, MAX_BYTES);
  incoming.set(Header.controlSize, DATA - Control.size);
  const count = sockets.recvmsg(socket, incoming.address, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  if (count < 0) {
    const errno = lastErrno();
    if (errno === Errno.EAGAIN || errno === Errno.EINTR) return null;
    if (errno === Errno.ECONNRESET) return { bytes: Buffer.alloc(0), fds: [] };
    throw new SystemError("read from a socket", errno);
  }
  const fds: Fd[] = [];
  if (incoming.get(Header.controlSize) > 0 && incoming.get(Control.type) === SCM_RIGHTS) {
    const end = Control.size + incoming.get(Control.size);
    for (let field = Control.fds; field < end; field += 4) fds.push(new Fd(incoming.get(field)));
  }
  if (incoming.get(Header.flags) & MSG_CTRUNC) {
    for (const fd of fds) fd.close();
    throw new SystemError("receive a file descriptor", EMFILE);
  }
  return { bytes: incoming.data.subarray(0, count), fds };
}

/**
 * Writes as many of `bytes` as a socket takes now, and returns their count, or "closed" if the peer reads no more.
 * Copies of `fds` go with the first byte.
 */
export function send(socket: number, bytes: Buffer, fds: readonly Fd[]): number | "closed" {
  outgoing.set(Iov.size, bytes.copy(outgoing.data));
  const controlSize = fds.length === 0 ? 0 : CONTROL_HEADER_SIZE + 4 * fds.length;
  outgoing.set(Header.controlSize, controlSize);
  outgoing.set(Control.size, controlSize);
  outgoing.set(Control.level, SOL_SOCKET);
  outgoing.set(Control.type, SCM_RIGHTS);
  for (const [index, fd] of fds.entries()) outgoing.set(Control.fds + 4 * index, fd.number);
  const count = sockets.sendmsg(socket, outgoing.address, MSG_DONTWAIT | MSG_NOSIGNAL);
  if (count >= 0) return count;
  const errno = lastErrno();
  if (errno === Errno.EAGAIN || errno === Errno.EINTR) return 0;
  if (errno === Errno.EPIPE || errno === Errno.ECONNRESET) return "closed";
  throw new SystemError("write to a socket", errno);
}

/** Lets the peer read the end of the stream, while it can still write. */
export function stopSending(socket: number): void {
  sockets.shutdown(socket, SHUT_WR);
}

/** The process that opened a socket's other end; 0 if it is outside this pid namespace. */
export function peerPid(socket: number): number {
  // struct ucred { pid_t pid; uid_t uid; gid_t gid; }
  const credentials = new Int32Array(3);
  sockets.getsockopt(socket, SOL_SOCKET, SO_PEERCRED, credentials, Uint32Array.of(credentials.byteLength));
  return credentials[0] as number;
}
