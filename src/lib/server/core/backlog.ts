import { enlargeSendBuffer, unreadByPeer } from "../../ffi/socket";
import { LIMITS } from "./limits";

/** More than the kernel adds to a write. At worst each event is one. */
const WRITE_OVERHEAD = 1024;
/** Kept free for what libwayland holds or sends by itself, and for the error that ends a connection. */
const RESERVE = 32 * 1024;
/** How much a client that is behind must read before it gets more. */
const STRIDE = 64 * 1024;

/**
 * Keeps a client's socket from filling up. libwayland would then drop that event and all later ones without a sign,
 * and leave the client connected.
 */
export class Backlog {
  readonly #socket: number;
  readonly #capacity: number;
  /** An underestimate, so that the kernel need not be asked for each event. */
  #room: number;
  /** Sent since the socket was last seen empty. */
  #fds = 0;

  constructor(socket: number) {
    this.#socket = socket;
    this.#capacity = enlargeSendBuffer(socket, LIMITS.unreadBytes) - RESERVE;
    this.#room = this.#capacity;
  }

  /** Counts an event that is about to be sent. Returns false if `catchUp` must come first. */
  add(bytes: number, carriesFd: boolean): boolean {
    this.#room -= 2 * bytes + WRITE_OVERHEAD;
    if (carriesFd) this.#fds++;
    return this.#room > 0 && this.#fds <= LIMITS.unreadFds;
  }

  /** Blocks for a client that is behind, which slows down whoever floods it. Returns the limit that it stays over. */
  catchUp(): { what: string; limit: number } | null {
    const deadline = performance.now() + LIMITS.catchUpMilliseconds;
    for (let wanted = 0; ; wanted = Math.min(STRIDE, this.#capacity / 2)) {
      const unread = unreadByPeer(this.#socket);
      this.#room = this.#capacity - unread;
      if (unread === 0) this.#fds = 0;
      const tooManyFds = this.#fds > LIMITS.unreadFds;
      if (this.#room > wanted && !tooManyFds) return null;
      if (performance.now() > deadline) {
        return tooManyFds
          ? { what: "unread descriptors", limit: LIMITS.unreadFds }
          : { what: "bytes of unread events", limit: this.#capacity };
      }
      Bun.sleepSync(1);
    }
  }
}
