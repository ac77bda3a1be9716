import { Destroyable } from "../../base/lifetime";
import { Fd } from "../../ffi/fd";
import { receive, send, stopSending } from "../../ffi/messages";
import { FdWatch, Ready } from "../../ffi/watcher";
import type { Direction } from "../types";
import type { Gate } from "./gate";
import type { GlobalFilter } from "./global-filter";

const NOTHING = Buffer.alloc(0);
/** Reads that are sure to empty a socket, unless its peer writes on. */
const DRAIN_READS = 1024;
const WORD_SIZE = 4;

/** One of the two sockets, and what waits to be written to it. */
class End {
  readonly socket: Fd;
  /** Null after a hang-up, which epoll would report without pause. */
  watch: FdWatch | null = null;
  /** The peer has sent its last byte. */
  finished = false;
  /** The peer reads no more. */
  deaf = false;
  /** Behind a gate: the last of the waiting bytes, which the tap has yet to hear of. */
  unheard: Buffer = NOTHING;
  /** Behind a gate: how many of the last waiting bytes may not go yet. */
  withheld = 0;
  #bytes: Buffer = NOTHING;
  /** Fds go on in the groups that they came in, since libwayland takes only so many at once. */
  readonly #fds: Fd[][] = [];

  constructor(
    readonly side: "client" | "compositor",
    socket: Fd,
  ) {
    this.socket = new Fd(socket.take());
  }

  get blocked(): boolean {
    return this.#bytes.length > 0;
  }

  /** Takes `fds` and borrows `bytes`. Not for an end that is blocked. */
  write(bytes: Buffer, fds: Fd[]): void {
    if (fds.length > 0) this.#fds.push(fds);
    this.#bytes = bytes;
    this.flush();
    if (this.blocked) this.#bytes = Buffer.from(this.#bytes);
  }

  flush(): void {
    while (this.#bytes.length > this.withheld && !this.deaf) {
      const length = this.#fds.length > 1 ? 1 : this.#bytes.length - this.withheld;
      const part = length < this.#bytes.length ? this.#bytes.subarray(0, length) : this.#bytes;
      const sent = send(this.socket.number, part, this.#fds[0] ?? []);
      if (sent === 0) return;
      if (sent === "closed") this.deaf = true;
      else this.#bytes = sent === this.#bytes.length ? NOTHING : this.#bytes.subarray(sent);
      for (const fd of this.#fds.shift() ?? []) fd.close();
    }
    if (this.deaf) this.#discard();
  }

  unwatch(): void {
    this.watch?.destroy();
    this.watch = null;
  }

  close(): void {
    this.unwatch();
    this.#discard();
    this.socket.close();
  }

  #discard(): void {
    this.#bytes = NOTHING;
    for (const fd of this.#fds.splice(0).flat()) fd.close();
  }
}

/** Hears what passes through a relay. Everything is on loan, and neither method may throw. */
export interface Tap {
  /** Comes before they are passed on and closed. */
  fds(direction: Direction, fds: readonly Fd[]): void;
  /** Comes after they are passed on, so that the peer need not wait for the tap; but behind a gate, before. */
  bytes(direction: Direction, bytes: Buffer): void;
}

/**
 * Passes bytes and fds both ways between a client and a compositor, and takes over both sockets. It reads from one
 * only when the other has taken all that came before, so a slow reader holds up the writer and memory stays bounded.
 */
export class Relay extends Destroyable<{ error: [error: unknown] }> {
  /** The side that stopped sending first. */
  closedBy: "client" | "compositor" | null = null;
  readonly #client: End;
  readonly #compositor: End;
  readonly #tap: Tap | undefined;
  readonly #globalFilter: GlobalFilter | undefined;
  readonly #gate: Gate | undefined;

  constructor(client: Fd, compositor: Fd, tap?: Tap, globalFilter?: GlobalFilter, gate?: Gate) {
    super();
    this.#client = new End("client", client);
    this.#compositor = new End("compositor", compositor);
    this.#tap = tap;
    this.#globalFilter = globalFilter;
    this.#gate = gate;
    for (const end of [this.#client, this.#compositor]) {
      this.onDestroy(() => end.close());
      end.watch = new FdWatch(end.socket.number, (ready) => this.#serve(end, ready), { linger: true });
    }
  }

  /** Whether one side has yet to take what the other has sent. */
  get blocked(): boolean {
    return this.#client.blocked || this.#compositor.blocked;
  }

  /** Passes on what has arrived so far, without waiting for the event loop. */
  drain(): void {
    for (const end of [this.#client, this.#compositor]) {
      for (let reads = 0; reads < DRAIN_READS && !this.destroyed && this.#serve(end, Ready.read); reads++);
    }
  }

  /** Passes on what the gate has held back, for as long as it stays open. */
  release(): void {
    for (const end of [this.#client, this.#compositor]) if (end.withheld > 0) this.#passThroughGate(end);
  }

  /** Ends the relay and gives up its sockets, client's first; unless something is still on its way through. */
  detach(): [Fd, Fd] | null {
    if (this.destroyed || this.closedBy || this.blocked) return null;
    const sockets: [Fd, Fd] = [new Fd(this.#client.socket.take()), new Fd(this.#compositor.socket.take())];
    this.destroy();
    return sockets;
  }

  #opposite(end: End): End {
    return end === this.#client ? this.#compositor : this.#client;
  }

  /** Returns whether anything was read. */
  #serve(end: End, ready: number): boolean {
    const other = this.#opposite(end);
    try {
      if (ready & Ready.hangup) {
        end.deaf = true;
        end.unwatch();
      }
      end.flush();
      const read = (ready & Ready.read) !== 0 && this.#pass(end, other);
      // The last words of a peer that has hung up, such as a protocol error, go on as fast as the other side reads.
      while (!end.watch && this.#pass(end, other));
      while (!other.watch && this.#pass(other, end));
      this.#settle(end, other);
      this.#settle(other, end);
      return read;
    } catch (error) {
      this.emit("error", error);
      this.destroy();
      return false;
    }
  }

  #pass(from: End, to: End): boolean {
    const received = from.finished || to.blocked || this.#gate?.isClosed ? null : receive(from.socket.number);
    if (!received) return false;
    if (received.bytes.length === 0) {
      from.finished = true;
      this.closedBy ??= from.side;
      stopSending(to.socket.number);
      return false;
    }
    const direction = from === this.#client ? "request" : "event";
    const bytes = this.#edit(direction, received.bytes);
    if (received.fds.length > 0) this.#tap?.fds(direction, received.fds);
    if (this.#gate) [to.unheard, to.withheld] = [Buffer.from(bytes), bytes.length];
    to.write(bytes, received.fds);
    if (this.#gate) this.#passThroughGate(to);
    else this.#tap?.bytes(direction, bytes);
    return true;
  }

  /** The tap hears a word at a time. So the gate closes at a message's last word, without which it has no effect. */
  #passThroughGate(to: End): void {
    if (this.#gate?.isClosed) return;
    while (to.unheard.length > 0 && !this.#gate?.isClosed) {
      this.#tap?.bytes(to === this.#client ? "event" : "request", to.unheard.subarray(0, WORD_SIZE));
      to.unheard = to.unheard.subarray(WORD_SIZE);
    }
    to.withheld = this.#gate?.isClosed ? to.unheard.length + WORD_SIZE : 0;
    to.flush();
  }

  #edit(direction: Direction, bytes: Buffer): Buffer {
    if (!this.#globalFilter) return bytes;
    return direction === "request" ? this.#globalFilter.passRequests(bytes) : this.#globalFilter.passEvents(bytes);
  }

  #settle(end: End, other: End): void {
    if (end.finished && (other.finished || !end.watch)) this.destroy();
    const interest = (end.finished || other.blocked ? 0 : Ready.read) | (end.blocked ? Ready.write : 0);
    if (end.watch) end.watch.interest = this.#gate?.isClosed ? 0 : interest;
  }
}
