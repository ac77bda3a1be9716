import { Destroyable } from "../../base/lifetime";
import type { Fd } from "../../ffi/fd";
import { enlargeSendBuffer, unreadByPeer } from "../../ffi/socket";
import { LIMITS } from "./limits";

/** More than the kernel adds to a write. At worst each event is one. */
const WRITE_OVERHEAD = 1024;
/** Kept free for what libwayland holds or sends by itself, and for the error that ends a connection. */
const RESERVE = 32 * 1024;
/** About what an event takes in our own memory, besides its arguments. */
const HELD_OVERHEAD = 128;
/** The kernel gives no sign when a peer has read a little, so while events are held, we look. */
const POLL_MILLISECONDS = 2;
/** A client is not blamed for more of the time between two polls: this process, and one in it, may have stood still. */
const LONGEST_POLL_MILLISECONDS = 50;

/** An event that waits for room in its client's socket. */
export interface HeldEvent {
  readonly bytes: number;
  /** Copies of the descriptors that it carries, which the backlog closes. */
  readonly fds: readonly Fd[];
  send(): void;
}

interface BacklogEvents {
  /** The client has stopped reading, or is too far behind. */
  overflow: [what: string, limit: number];
}

/**
 * Keeps a client's socket from filling up. libwayland would then drop that event and all later ones without a sign,
 * and leave the client connected. Events that do not fit are held here, in order, so that nobody else has to wait.
 */
export class Backlog extends Destroyable<BacklogEvents> {
  readonly #socket: number;
  readonly #flush: () => void;
  readonly #capacity: number;
  /** An underestimate, so that the kernel need not be asked for each event. */
  #room: number;
  /** Sent since the socket was last seen empty. */
  #fds = 0;
  #unread = 0;
  #held: HeldEvent[] = [];
  #heldBytes = 0;
  #heldFds = 0;
  #stalledFor = 0;
  #lastPoll = 0;
  #poll: Timer | undefined;

  /** @param flush Writes what libwayland has buffered to the socket. */
  constructor(socket: number, flush: () => void) {
    super();
    this.#socket = socket;
    this.#flush = flush;
    this.#capacity = enlargeSendBuffer(socket, LIMITS.unreadBytes) - RESERVE;
    this.#room = this.#capacity;
    this.onDestroy(() => {
      clearInterval(this.#poll);
      for (const { fds } of this.#held.splice(0)) for (const fd of fds) fd.close();
    });
  }

  get isHolding(): boolean {
    return this.#held.length > 0;
  }

  /** Counts an event that is about to be sent. Returns false if it must be held instead. */
  admit(bytes: number, carriesFd: boolean): boolean {
    return !this.isHolding && this.#reserve(bytes, carriesFd);
  }

  hold(event: HeldEvent): void {
    this.#held.push(event);
    this.#heldBytes += event.bytes + HELD_OVERHEAD;
    this.#heldFds += event.fds.length;
    this.#poll ??= setInterval(() => this.#sendWhatFits(), POLL_MILLISECONDS);
    if (this.#heldFds > LIMITS.unreadFds) this.emit("overflow", "unread descriptors", LIMITS.unreadFds);
    else if (this.#heldBytes > LIMITS.heldBytes) this.emit("overflow", "bytes of unread events", LIMITS.heldBytes);
  }

  #reserve(bytes: number, carriesFd: boolean): boolean {
    const cost = 2 * bytes + WRITE_OVERHEAD;
    if (!this.#fits(cost, carriesFd)) {
      this.#measure();
      if (!this.#fits(cost, carriesFd)) return false;
    }
    this.#room -= cost;
    if (carriesFd) this.#fds++;
    return true;
  }

  #fits(cost: number, carriesFd: boolean): boolean {
    return cost < this.#room && !(carriesFd && this.#fds >= LIMITS.unreadFds);
  }

  #measure(): void {
    this.#flush();
    this.#unread = unreadByPeer(this.#socket);
    this.#room = this.#capacity - this.#unread;
    if (this.#unread === 0) this.#fds = 0;
  }

  #sendWhatFits(): void {
    const unreadBefore = this.#unread;
    let sent = 0;
    for (const event of this.#held) {
      if (!this.#reserve(event.bytes, event.fds.length > 0)) break;
      event.send();
      for (const fd of event.fds) fd.close();
      this.#heldBytes -= event.bytes + HELD_OVERHEAD;
      this.#heldFds -= event.fds.length;
      sent++;
    }
    if (sent > 0) this.#held = this.#held.slice(sent);
    this.#flush();
    const waited = Math.min(performance.now() - this.#lastPoll, LONGEST_POLL_MILLISECONDS);
    this.#lastPoll = performance.now();
    this.#stalledFor = sent > 0 || this.#unread < unreadBefore ? 0 : this.#stalledFor + waited;
    if (!this.isHolding) {
      clearInterval(this.#poll);
      this.#poll = undefined;
    } else if (this.#stalledFor > LIMITS.catchUpMilliseconds) {
      if (this.#fds >= LIMITS.unreadFds) this.emit("overflow", "unread descriptors", LIMITS.unreadFds);
      else this.emit("overflow", "bytes of unread events", this.#capacity);
    }
  }
}
