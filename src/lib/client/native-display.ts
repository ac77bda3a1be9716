import { WltkError } from "../base/errors";
import { duplicate, type Fd, pollReadable } from "../ffi/fd";
import { created, describeErrno, Errno, formatLog, lastErrno, readPointer, readString } from "../ffi/libc";
import { callback, type Pointer } from "../ffi/library";
import { wl } from "../ffi/wayland-client";
import type { Violation } from "./errors";

// The text of a protocol error is to be had only from the log.
let lastLogLine = "";
const logHandler = callback([["ptr", "ptr"], "void"], (format, args) => {
  lastLogLine = formatLog(format, args);
});

/** A `wl_display`, which may be another library's, and the queue on which wltk's objects get their events. */
export class NativeDisplay {
  readonly fd: number;
  readonly queue: Pointer;
  readonly #ownFd: Fd | undefined;
  #depth = 0;
  readonly #afterDispatch: (() => void)[] = [];

  /** Takes `socket`. */
  static connect(socket: Fd): NativeDisplay {
    wl.wl_log_set_handler_client(logHandler());
    return new NativeDisplay(created(wl.wl_display_connect_to_fd(socket.take()), "a Wayland connection"), false);
  }

  static borrow(pointer: Pointer): NativeDisplay {
    checkInterface(pointer, "wl_display");
    return new NativeDisplay(pointer, true);
  }

  private constructor(
    readonly pointer: Pointer,
    readonly borrowed: boolean,
  ) {
    // The owner may be watching its descriptor in the same epoll instance, which holds a number only once.
    this.#ownFd = borrowed ? duplicate(wl.wl_display_get_fd(pointer)) : undefined;
    this.fd = this.#ownFd?.number ?? wl.wl_display_get_fd(pointer);
    this.queue = this.createQueue();
  }

  get failed(): boolean {
    return wl.wl_display_get_error(this.pointer) !== 0;
  }

  createQueue(): Pointer {
    return created(wl.wl_display_create_queue(this.pointer), "an event queue");
  }

  destroyQueue(queue: Pointer): void {
    this.#whenIdle(() => wl.wl_event_queue_destroy(queue));
  }

  /** A stand-in for `proxy` that sends as it does, but gets no events and puts what it creates on our queue. */
  wrap(proxy: Pointer): Pointer {
    const wrapper = created(wl.wl_proxy_create_wrapper(proxy), "a proxy");
    wl.wl_proxy_set_queue(wrapper, this.queue);
    return wrapper;
  }

  flush(): "done" | "full" | "broken" {
    if (wl.wl_display_flush(this.pointer) >= 0) return "done";
    return lastErrno() === Errno.EAGAIN ? "full" : "broken";
  }

  /** Sorts what has arrived into the queues, without blocking. Returns false if there was nothing to do. */
  read(): boolean {
    if (wl.wl_display_prepare_read_queue(this.pointer, this.queue) !== 0) return true;
    // Reading waits for the other threads that mean to read, and only a readable socket wakes those.
    const readable = pollReadable(this.fd, 0);
    if (readable) wl.wl_display_read_events(this.pointer);
    else wl.wl_display_cancel_read(this.pointer);
    return readable;
  }

  hasPending(queue: Pointer): boolean {
    if (wl.wl_display_prepare_read_queue(this.pointer, queue) !== 0) return true;
    wl.wl_display_cancel_read(this.pointer);
    return false;
  }

  /** Delivers a queue's events, and returns false if the connection has failed. */
  dispatch(queue: Pointer): boolean {
    this.#depth++;
    const healthy = wl.wl_display_dispatch_queue_pending(this.pointer, queue) >= 0;
    if (--this.#depth === 0) for (const chore of this.#afterDispatch.splice(0)) chore();
    return healthy;
  }

  /** Why the connection failed: the compositor's complaint, or else a few words. */
  diagnose(): Omit<Violation, "errorName"> | string {
    const errno = wl.wl_display_get_error(this.pointer);
    const [table, id] = [new BigUint64Array(1), new Uint32Array(1)];
    const errorCode = wl.wl_display_get_protocol_error(this.pointer, table, id);
    const reason = /: error -?\d+: (.*)$/s.exec(lastLogLine)?.[1] ?? "see the log of libwayland";
    lastLogLine = "";
    if (!table[0] && errno !== Errno.EPROTO) {
      return errno === Errno.EPIPE || errno === Errno.ECONNRESET ? "it hung up" : describeErrno(errno);
    }
    const interfaceName = table[0] ? readString(readPointer(Number(table[0]) as Pointer)) : "unknown";
    return { interfaceName, objectId: id[0] as number, errorCode, reason };
  }

  close(): void {
    this.#ownFd?.close();
    this.destroyQueue(this.queue);
    if (!this.borrowed) this.#whenIdle(() => wl.wl_display_disconnect(this.pointer));
  }

  /** From inside a listener, libwayland is still on the stack, and what it is using cannot be freed yet. */
  #whenIdle(chore: () => void): void {
    if (this.#depth === 0) chore();
    else this.#afterDispatch.push(chore);
  }
}

/** Catches a foreign `wl_proxy*` of the wrong kind. Nothing can catch an address that is no proxy at all. */
export function checkInterface(pointer: Pointer, expected: string): void {
  const actual = readString(wl.wl_proxy_get_class(pointer));
  if (actual !== expected) throw new WltkError("bad-argument", `the pointer is a ${actual}, not a ${expected}`);
}
