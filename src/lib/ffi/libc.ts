import { CString, read, toArrayBuffer } from "bun:ffi";
import { WltkError } from "../base/errors";
import { type Pointer, sharedLibrary } from "./library";

export const LIBC_PACKAGES = { debian: "libc6", fedora: "glibc", arch: "glibc" };

// Linux passes variadic integers and pointers like fixed ones on x86-64 and arm64, so fcntl and ioctl bind as they are.
export const libc = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  __errno_location: [[], "ptr"],
  strlen: [["ptr"], "i64_fast"],
  strerror: [["i32"], "ptr"],
  calloc: [["i64_fast", "i64_fast"], "ptr"],
  free: [["ptr"], "void"],
  vsnprintf: [["ptr", "i64_fast", "ptr", "ptr"], "i32"],
  clock_gettime: [["i32", "ptr"], "i32"],
  close: [["i32"], "i32"],
  read: [["i32", "ptr", "i64_fast"], "i64_fast"],
  pread: [["i32", "ptr", "i64_fast", "i64_fast"], "i64_fast"],
  write: [["i32", "ptr", "i64_fast"], "i64_fast"],
  pwrite: [["i32", "ptr", "i64_fast", "i64_fast"], "i64_fast"],
  fcntl: [["i32", "i32", "i64_fast"], "i32"],
  ioctl: [["i32", "i64_fast", "ptr"], "i32"],
  isatty: [["i32"], "i32"],
  pipe2: [["ptr", "i32"], "i32"],
  ppoll: [["ptr", "i64_fast", "ptr", "ptr"], "i32"],
  sched_yield: [[], "i32"],
  eventfd: [["u32", "i32"], "i32"],
  epoll_create1: [["i32"], "i32"],
  epoll_ctl: [["i32", "i32", "i32", "ptr"], "i32"],
  epoll_wait: [["i32", "ptr", "i32", "i32"], "i32"],
  memfd_create: [["ptr", "u32"], "i32"],
  ftruncate: [["i32", "i64_fast"], "i32"],
  mmap: [["ptr", "i64_fast", "i32", "i32", "i32", "i64_fast"], "i64_fast"],
  mremap: [["ptr", "i64_fast", "i64_fast", "i32"], "i64_fast"],
  munmap: [["ptr", "i64_fast"], "i32"],
  socket: [["i32", "i32", "i32"], "i32"],
  socketpair: [["i32", "i32", "i32", "ptr"], "i32"],
  connect: [["i32", "ptr", "u32"], "i32"],
  bind: [["i32", "ptr", "u32"], "i32"],
  listen: [["i32", "i32"], "i32"],
  accept4: [["i32", "ptr", "ptr", "i32"], "i32"],
  flock: [["i32", "i32"], "i32"],
  kill: [["i32", "i32"], "i32"],
  waitpid: [["i32", "ptr", "i32"], "i32"],
  getpgid: [["i32"], "i32"],
  pthread_self: [[], "ptr"],
  syscall: [["i64_fast", "i64_fast", "i64_fast", "i64_fast", "i64_fast"], "i64_fast"],
});

/** Before glibc 2.34, dlsym is in a library of its own. Later ones keep that file for old programs, and it leads here. */
const libdl = sharedLibrary("libdl.so.2", LIBC_PACKAGES, { dlsym: [["ptr", "ptr"], "ptr"] });

export const Errno = {
  EPERM: 1,
  ENOENT: 2,
  EINTR: 4,
  ENOEXEC: 8,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EINVAL: 22,
  EPIPE: 32,
  ENOSYS: 38,
  EPROTO: 71,
  EADDRINUSE: 98,
  ECONNRESET: 104,
  ECONNREFUSED: 111,
} as const;

/** A failed system call. */
export class SystemError extends WltkError {
  override name = "SystemError";

  constructor(
    action: string,
    readonly errno: number = lastErrno(),
  ) {
    super("system", `cannot ${action}: ${describeErrno(errno)}`);
  }
}

// Found up front, since binding a function after a failed call could overwrite errno.
const errnoAddress = libc.__errno_location() as Pointer;

export function lastErrno(): number {
  return read.i32(errnoAddress);
}

export function describeErrno(errno: number): string {
  return readString(libc.strerror(errno)).toLowerCase();
}

/** Passes on a system call's result, or throws if it is negative. `action` completes "cannot ...". */
export function check(result: number, action: string): number {
  if (result < 0) throw new SystemError(action);
  return result;
}

/** Passes on what a C constructor returned, or throws if that is null. */
export function created(pointer: Pointer | null, what: string): Pointer {
  if (!pointer) throw new SystemError(`create ${what}`);
  return pointer;
}

/** Zeroed memory that the engine never moves, for what C keeps. The caller frees it. */
export function allocate(size: number): Pointer {
  return created(libc.calloc(1, size), `${size} bytes of memory`);
}

export function bytesAt(pointer: Pointer, size: number): Uint8Array {
  return size === 0 ? new Uint8Array(0) : new Uint8Array(toArrayBuffer(pointer, 0, size));
}

export function viewAt(pointer: Pointer, size: number): DataView {
  return new DataView(toArrayBuffer(pointer, 0, size));
}

export function offsetPointer(pointer: Pointer, bytes: number): Pointer {
  return (pointer + bytes) as Pointer;
}

export function readPointer(pointer: Pointer, offset = 0): Pointer | null {
  return (read.ptr(pointer, offset) as Pointer) || null;
}

export function writePointer(view: DataView, offset: number, pointer: number | null): void {
  view.setUint32(offset, (pointer ?? 0) >>> 0, true);
  view.setUint32(offset + 4, Math.floor((pointer ?? 0) / 2 ** 32), true);
}

export function readString(pointer: Pointer | null): string {
  return pointer ? new CString(pointer).toString() : "";
}

/** A terminated string, for C to read during one call. */
export function cString(text: string): Uint8Array {
  return Buffer.from(`${text}\0`);
}

/** The address of one of libc's functions or variables, as to hand to a module of `native/`. */
export function libcAddress(name: string): Pointer {
  return created(libdl.dlsym(null, cString(name)), `a pointer to ${name}`);
}

/** Renders the format and `va_list` that a C library passes to its log handler. */
export function formatLog(format: Pointer | null, args: Pointer | null): string {
  const line = Buffer.alloc(1024);
  const length = libc.vsnprintf(line, line.length, format, args);
  return line.toString("utf8", 0, Math.min(length, line.length - 1)).trimEnd();
}

const CLOCK_MONOTONIC = 1;
// Seconds and nanoseconds, of which the low words are enough.
const timespec = new Uint32Array(4);

/** Milliseconds on CLOCK_MONOTONIC, the clock that Wayland's timestamps share across processes. */
export function monotonicTime(): number {
  libc.clock_gettime(CLOCK_MONOTONIC, timespec);
  return (timespec[0] as number) * 1000 + (timespec[2] as number) / 1e6;
}
