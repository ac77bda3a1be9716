// Asks the kernel about TCP connections as ss(8) does: see sock_diag(7).

import { Fd, O_CLOEXEC, O_NONBLOCK } from "../ffi/fd";
import { libc } from "../ffi/libc";
import { descriptorTarget, listProc } from "./procfs";

const [AF_INET, AF_INET6, AF_NETLINK, SOCK_DGRAM, NETLINK_SOCK_DIAG, IPPROTO_TCP] = [2, 10, 16, 2, 4, 6];
const [BY_FAMILY, DUMP_REQUEST, INET_DIAG_INFO] = [20, 0x301, 2];
const State = { established: 1, connecting: 2, listening: 10 } as const;
/** Offsets in a message, which is a `struct nlmsghdr`, a `struct inet_diag_msg` and attributes. */
const MESSAGE = { type: 4, state: 17, localPort: 20, inode: 84, attributes: 88 };
/** Offsets in `struct tcp_info`. */
const INFO = { sinceSent: 44, sinceReceived: 52, bytesAcknowledged: 120, bytesReceived: 128, length: 136 };

/** Whether one of the processes is connecting to a server, or has sent one something and heard nothing since. */
export function awaitsServer(processes: Iterable<number>): boolean {
  const open = new Set([...processes].flatMap((id) => listProc(`${id}/fd`).map((fd) => descriptorTarget(id, fd))));
  const sockets = [AF_INET, AF_INET6].flatMap(listSockets);
  const portOf = (socket: Buffer): number => socket.readUInt16BE(MESSAGE.localPort);
  // A server that has answered has had the last word too.
  const served = new Set(sockets.filter((socket) => socket[MESSAGE.state] === State.listening).map(portOf));
  const isOurs = (socket: Buffer): boolean => open.has(`socket:[${socket.readUInt32LE(MESSAGE.inode)}]`);
  return sockets.some((socket) => isOurs(socket) && !served.has(portOf(socket)) && isUnanswered(socket));
}

function isUnanswered(socket: Buffer): boolean {
  if (socket[MESSAGE.state] === State.connecting) return true;
  const attribute = records(socket.subarray(MESSAGE.attributes)).find((one) => one.readUInt16LE(2) === INET_DIAG_INFO);
  const info = attribute?.subarray(4);
  if (!info || info.length < INFO.length) return false;
  // Opening the connection counts as one byte. The two times are too coarse to tell it from a request just after.
  if (info.readBigUInt64LE(INFO.bytesReceived) === 0n) return info.readBigUInt64LE(INFO.bytesAcknowledged) > 1n;
  return info.readUInt32LE(INFO.sinceSent) < info.readUInt32LE(INFO.sinceReceived);
}

/** A message for each. None where the kernel does not tell. */
function listSockets(family: number): Buffer[] {
  const fd = libc.socket(AF_NETLINK, SOCK_DGRAM | O_CLOEXEC | O_NONBLOCK, NETLINK_SOCK_DIAG);
  if (fd < 0) return [];
  using kernel = new Fd(fd);
  // A `struct nlmsghdr` and a `struct inet_diag_req_v2`.
  const request = Buffer.alloc(72);
  request.writeUInt32LE(request.length);
  request.writeUInt16LE(BY_FAMILY, 4);
  request.writeUInt16LE(DUMP_REQUEST, 6);
  request.set([family, IPPROTO_TCP, 1 << (INET_DIAG_INFO - 1)], 16);
  request.writeUInt32LE((1 << State.established) | (1 << State.connecting) | (1 << State.listening), 20);
  libc.write(kernel.number, request, request.length);
  const messages: Buffer[] = [];
  for (;;) {
    const reply = Buffer.alloc(32_768);
    const length = libc.read(kernel.number, reply, reply.length);
    if (length <= 0) return messages.filter((message) => message.readUInt16LE(MESSAGE.type) === BY_FAMILY);
    messages.push(...records(reply.subarray(0, length)));
  }
}

/** Splits messages or attributes: each begins with its length, and is padded to four bytes. */
function records(bytes: Buffer): Buffer[] {
  const found: Buffer[] = [];
  for (let at = 0; at + 4 <= bytes.length; ) {
    const length = Math.max(4, bytes.readUInt16LE(at));
    found.push(bytes.subarray(at, at + length));
    at += (length + 3) & ~3;
  }
  return found;
}
