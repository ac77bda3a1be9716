// The tracer: a proxy that decodes what passes (wire/), readers of logs (log/), and their formats and reports.

import { readFileSync } from "node:fs";
import { messageOf } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { peerPid } from "../ffi/messages";
import { Catalog } from "./catalog";
import { type Peer, TraceConnection, type TraceObserver } from "./message";
import type { Direction } from "./types";
import { Decoder } from "./wire/decoder";
import type { Gate } from "./wire/gate";
import { GlobalFilter, type VersionLimits } from "./wire/global-filter";
import { Keyboards } from "./wire/keyboards";
import { Relay, type Tap } from "./wire/relay";

export interface TracerOptions {
  catalog?: Catalog;
  /** Globals to hide from clients, or to offer at a lower version. */
  limits?: VersionLimits;
  /** Lets the observer stop at a message. It costs speed, and `drain` destroys it. */
  gate?: Gate | undefined;
}

/** A proxy between clients and their compositor, which tells an observer of every message. */
export class Tracer extends Destroyable<{
  /** Something could not be decoded or observed. Forwarding goes on, unless a socket itself has failed. */
  fault: [description: string];
  /** The compositor has closed a connection. */
  dropped: [connection: TraceConnection];
}> {
  readonly #observer: TraceObserver;
  readonly #catalog: Catalog;
  readonly #limits: VersionLimits | undefined;
  readonly #gate: Gate | undefined;
  readonly #relays = new Map<TraceConnection, Relay>();
  #connections = 0;
  #messages = 0;
  #start: number | undefined;

  constructor(observer: TraceObserver, options: TracerOptions = {}) {
    super();
    this.#observer = observer;
    this.#catalog = options.catalog ?? new Catalog();
    this.#limits = options.limits;
    this.#gate = options.gate;
    this.#gate?.on("open", () => {
      for (const relay of this.#relays.values()) relay.release();
      for (const relay of this.#relays.values()) relay.drain();
    });
  }

  /** Seconds from the first message. */
  get time(): number {
    return this.#start === undefined ? 0 : Math.round((performance.now() - this.#start) * 1000) / 1e6;
  }

  /** Joins a client to a compositor, and takes over both sockets. Name the `peer` of a socket pair made here. */
  attach(client: Fd, compositor: Fd, peer: Peer | null = peerOf(client)): TraceConnection {
    this.assertAlive();
    const connection = new TraceConnection(++this.#connections, peer);
    const keyboards = { request: new Keyboards(), event: new Keyboards() };
    const globalFilter = this.#limits?.size ? new GlobalFilter(this.#limits) : undefined;
    const relay = new Relay(client, compositor, this.#tap(connection, keyboards), globalFilter, this.#gate).destroyWith(
      this,
    );
    keyboards.request.destroyWith(relay);
    keyboards.event.destroyWith(relay);
    this.#relays.set(connection, relay);
    relay.on("error", (error) => this.emit("fault", `${connection} is lost: ${messageOf(error)}`));
    relay.onDestroy(() => {
      this.#relays.delete(connection);
      const { closedBy } = relay;
      if (closedBy) this.#guard(connection, () => this.#observer.close?.(connection, this.time, closedBy));
      if (closedBy === "compositor") this.emit("dropped", connection);
    });
    this.#guard(connection, () => this.#observer.open?.(connection, this.time));
    return connection;
  }

  /** Passes on, and reports, all that has been sent so far. A slow reader gets `patience` milliseconds to take it. */
  async drain(patience = 0): Promise<void> {
    this.#gate?.destroy();
    for (const deadline = performance.now() + patience; ; await Bun.sleep(1)) {
      for (const relay of this.#relays.values()) relay.drain();
      if (performance.now() >= deadline || !this.#relays.values().some(({ blocked }) => blocked)) return;
    }
  }

  /** Stops tracing the open connections, and returns the client's and the compositor's socket of each. */
  detach(): [Fd, Fd][] {
    return [...this.#relays.values()].map((relay) => relay.detach()).filter((sockets) => sockets !== null);
  }

  #tap(connection: TraceConnection, keyboards: Record<Direction, Keyboards>): Tap {
    const decoders = {
      request: new Decoder("request", connection, this.#catalog),
      event: new Decoder("event", connection, this.#catalog),
    };
    const numbers: number[] = [];
    return {
      fds(direction, fds) {
        for (const { number } of fds) {
          numbers.push(number);
          keyboards[direction].inspect(number);
        }
      },
      bytes: (direction, bytes) => {
        this.#guard(connection, () => this.#decode(decoders[direction], keyboards[direction], bytes, numbers));
        numbers.length = 0;
      },
    };
  }

  #decode(decoder: Decoder, keyboards: Keyboards, bytes: Buffer, fds: readonly number[]): void {
    if (decoder.lost) return;
    const { connection, direction } = decoder;
    const { time } = this;
    this.#start ??= performance.now();
    decoder.push(bytes, fds, (decoded) => {
      const { object, type, args } = decoded;
      const position = ++this.#messages;
      this.#guard(connection, () => {
        this.#observer.message({ position, time, connection, object, type, args, keysyms: keyboards.follow(decoded) });
      });
    });
    if (decoder.lost) this.emit("fault", `${connection}: a size is impossible, so no later ${direction} can be shown`);
  }

  #guard(connection: TraceConnection, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.emit("fault", `${connection}: ${messageOf(error)}`);
    }
  }
}

function peerOf(socket: Fd): Peer | null {
  const pid = peerPid(socket.number);
  return pid > 0 ? { pid, program: programName(pid) } : null;
}

/** The kernel cuts a process's name to 15 bytes; its command line may have the rest. */
function programName(pid: number): string {
  try {
    const name = readFileSync(`/proc/${pid}/comm`, "utf8").trimEnd();
    const words = name.length < 15 ? [] : readFileSync(`/proc/${pid}/cmdline`, "utf8").split(/[/\0 ]/);
    return words.find((word) => word.startsWith(name)) ?? name;
  } catch {
    return "unknown";
  }
}
