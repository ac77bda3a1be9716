import { WltkError } from "../base/errors.ts";
import { Fd, O_CLOEXEC, O_NONBLOCK } from "./fd.ts";
import { check, libc } from "./libc.ts";

const AF_UNIX = 1;
const SOCK_STREAM = 1;
const SIOCOUTQ = 0x5411;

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

/** How much kernel memory holds what was written to a socket and the peer has yet to read. */
export function unreadByPeer(fd: number): number {
  const amount = new Int32Array(1);
  check(libc.ioctl(fd, SIOCOUTQ, amount), "query a socket");
  return amount[0] as number;
}
