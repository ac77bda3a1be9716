import { WltkError } from "../base/errors";
import { Fd, O_CLOEXEC, O_NONBLOCK } from "./fd";
import { setMode } from "./files";
import { check, Errno, LIBC_PACKAGES, lastErrno, libc, SystemError } from "./libc";
import { sharedLibrary } from "./library";

const options = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  getsockopt: [["i32", "i32", "i32", "ptr", "ptr"], "i32"],
  setsockopt: [["i32", "i32", "i32", "ptr", "u32"], "i32"],
});

const AF_UNIX = 1;
const SOCK_STREAM = 1;
const SIOCOUTQ = 0x5411;
const [SOL_SOCKET, SO_SNDBUF, SO_ACCEPTCONN, SO_DOMAIN] = [1, 7, 30, 39];

/** How many connections may wait to be accepted. */
export const BACKLOG = 1024;

/** The longest path, in bytes, that a socket address holds. */
export const MAX_SOCKET_PATH = 107;

/** Two connected sockets. */
export function createSocketPair(): [Fd, Fd] {
  const ends = new Int32Array(2);
  check(libc.socketpair(AF_UNIX, SOCK_STREAM | O_CLOEXEC, 0, ends), "create a socket pair");
  return [new Fd(ends[0] as number), new Fd(ends[1] as number)];
}

/** A socket that does not block, and is neither bound nor connected. */
export function createSocket(): Fd {
  return new Fd(check(libc.socket(AF_UNIX, SOCK_STREAM | O_CLOEXEC | O_NONBLOCK, 0), "create a socket"));
}

/** A `struct sockaddr_un`, cut to the length of its path. */
export function socketAddress(path: string): Uint8Array {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH) {
    throw new WltkError("socket-path", `${path} is too long for a socket: the limit is ${MAX_SOCKET_PATH} bytes`);
  }
  return Buffer.concat([Uint8Array.of(AF_UNIX, 0), Buffer.from(path)]);
}

/** Connects without blocking: a listener whose backlog is full fails with EAGAIN. */
export function connectSocket(path: string): Fd {
  const address = socketAddress(path);
  using socket = createSocket();
  check(libc.connect(socket.number, address, address.length), `connect to ${path}`);
  return new Fd(socket.take());
}

/** Listens at `path`, which must not exist, for its owner alone. */
export function listenSocket(path: string): Fd {
  const address = socketAddress(path);
  using socket = createSocket();
  check(libc.bind(socket.number, address, address.length), `listen at ${path}`);
  // Nobody can connect before listen(), so there is no moment with wider permissions.
  setMode(path, 0o600);
  check(libc.listen(socket.number, BACKLOG), `listen at ${path}`);
  return new Fd(socket.take());
}

/** Whether a descriptor is a Unix socket that listens. */
export function isListening(fd: number): boolean {
  const value = new Int32Array(1);
  const has = (option: number, wanted: number): boolean =>
    options.getsockopt(fd, SOL_SOCKET, option, value, Uint32Array.of(value.byteLength)) === 0 && value[0] === wanted;
  return has(SO_DOMAIN, AF_UNIX) && has(SO_ACCEPTCONN, 1);
}

/** The next waiting connection, as a socket that does not block, or null if there is none. */
export function acceptSocket(listening: number): Fd | null {
  const fd = libc.accept4(listening, null, null, O_CLOEXEC | O_NONBLOCK);
  if (fd >= 0) return new Fd(fd);
  if (lastErrno() === Errno.EAGAIN) return null;
  throw new SystemError("accept a connection");
}

/** Asks for room for this much that the peer has yet to read, and returns what the kernel grants. */
export function enlargeSendBuffer(fd: number, bytes: number): number {
  // The kernel doubles what it is asked for.
  const size = Int32Array.of(bytes / 2);
  options.setsockopt(fd, SOL_SOCKET, SO_SNDBUF, size, size.byteLength);
  check(options.getsockopt(fd, SOL_SOCKET, SO_SNDBUF, size, Uint32Array.of(size.byteLength)), "query a socket");
  return size[0] as number;
}

/** How much kernel memory holds what was written to a socket and the peer has yet to read. */
export function unreadByPeer(fd: number): number {
  const amount = new Int32Array(1);
  check(libc.ioctl(fd, SIOCOUTQ, amount), "query a socket");
  return amount[0] as number;
}
