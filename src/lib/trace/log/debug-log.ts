import type { Catalog } from "../catalog";
import { TraceArray, TraceConnection, type TraceMessage, type TraceObserver } from "../message";
import type { Direction, InterfaceType, MessageType } from "../types";
import { MixedConnections } from "./connections";
import { LoggedObjects } from "./objects";
import { type Call, guessArguments, type LoggedValue, type LogLine, parseArguments } from "./syntax";

/** How many messages may wait for a later line to tell the side of the log, or the id of an object. */
const MAX_HELD = 1000;
/** How far back in time a line may be, from another thread or process, before it is taken for a wrapped clock. */
const MAX_DISORDER_MICROSECONDS = 60e6;
/** journald and syslog put `name[pid]:` before a line. */
const PROCESS_TAG = /\[(\d+)\]: /;

/** The messages that a call may stand for. */
interface Meanings {
  readonly iface: InterfaceType;
  readonly request: MessageType | undefined;
  readonly event: MessageType | undefined;
}

/** A line's arguments, and its message's type for either side that may have written the log. */
interface Reading {
  readonly line: LogLine;
  readonly position: number;
  readonly values: LoggedValue[];
  readonly type: MessageType | ((direction: Direction) => MessageType);
}

/** Turns the lines of a WAYLAND_DEBUG log into messages. */
export class DebugLog {
  readonly #catalog: Catalog;
  readonly #observer: TraceObserver;
  readonly #objects: LoggedObjects;
  readonly #meanings = new WeakMap<Call, Meanings>();
  readonly #processes = new Map<string | undefined, MixedConnections>();
  /** In a client's log an arrow marks a request, and in a compositor's an event. */
  #sent: Direction | undefined;
  #undirected: Reading[] = [];
  #held: TraceMessage[] = [];
  #connections = 0;
  #announced = 0;
  #clock: number | undefined;
  #elapsed = 0;

  constructor(catalog: Catalog, observer: TraceObserver) {
    this.#catalog = catalog;
    this.#observer = observer;
    this.#objects = new LoggedObjects(catalog);
  }

  /** Whether it has had to guess which connection a line belongs to. */
  get interleaved(): boolean {
    return this.#processes.values().some(({ interleaved }) => interleaved);
  }

  /** Whether a call has a sign of being from a log, and not from other output or from a line that was cut. */
  recognizes(call: Call): boolean {
    const { request, event } = this.#meanings.getOrInsertComputed(call, this.#lookUp);
    return Boolean(request ?? event) || call.sent || call.discarded;
  }

  /** Returns whether the line's arguments could be read. */
  add(line: LogLine, position: number): boolean {
    const reading = this.#read(line, position);
    if (!reading) return false;
    if (typeof reading.type !== "function")
      this.#sent = line.call.sent ? reading.type.direction : opposite(reading.type.direction);
    if (this.#sent && this.#undirected.length === 0) this.#record(reading);
    else if (this.#undirected.push(reading) >= MAX_HELD || this.#sent) this.#recordUndirected();
    return true;
  }

  /** Passes on the messages that it holds back. */
  flush(): void {
    this.#recordUndirected();
    this.#release();
  }

  #read(line: LogLine, position: number): Reading | null {
    const { call, rest } = line;
    const { iface, request, event } = this.#meanings.getOrInsertComputed(call, this.#lookUp);
    if (call.name[0] === "[") return { line, position, ...readRaw(iface, line) };
    const asRequest = request && parseArguments(rest, request);
    const asEvent = event && parseArguments(rest, event);
    if (asRequest && asEvent) return { line, position, values: asEvent, type: (side) => ({ request, event })[side] };
    if (asRequest) return { line, position, values: asRequest, type: request };
    if (asEvent) return { line, position, values: asEvent, type: event };
    const { parameters, values } = guessArguments(rest) ?? {};
    if (!parameters || !values) return null;
    return { line, position, values, type: (side) => iface.guessedMessage(side, call.name, parameters) };
  }

  readonly #lookUp = ({ target, name }: Call): Meanings => {
    const iface = this.#catalog.interface(target.interface);
    return { iface, request: iface.messageNamed("request", name), event: iface.messageNamed("event", name) };
  };

  #recordUndirected(): void {
    if (this.#undirected.length > 0) this.#sent ??= "request";
    for (const reading of this.#undirected.splice(0)) this.#record(reading);
  }

  #record(reading: Reading): void {
    const { line, position, values } = reading;
    const sent = this.#sent as Direction;
    const type =
      typeof reading.type === "function" ? reading.type(line.call.sent ? sent : opposite(sent)) : reading.type;
    const connection = this.#process(line.prefix).pick(line.call.target, type, values);
    const object = this.#objects.find(connection, line.call.target);
    const args = this.#objects.resolve(connection, object, type, values);
    const message = {
      position,
      time: this.#timeOf(line),
      connection,
      object,
      type,
      args,
      discarded: line.call.discarded,
    };
    connection.track(message);
    if (!this.#objects.waiting && this.#held.length === 0) this.#pass(message);
    else if (this.#held.push(message) >= MAX_HELD || !this.#objects.waiting) this.#release();
  }

  #release(): void {
    this.#objects.stopWaiting();
    for (const message of this.#held.splice(0)) this.#pass(message);
  }

  #pass(message: TraceMessage): void {
    if (message.connection.number > this.#announced) {
      this.#announced = message.connection.number;
      this.#observer.open?.(message.connection, message.time);
    }
    this.#observer.message(message);
  }

  #process(prefix: string): MixedConnections {
    const pid = prefix === "" ? undefined : PROCESS_TAG.exec(prefix)?.[1];
    let process = this.#processes.get(pid);
    if (!process) {
      process = new MixedConnections(() => new TraceConnection(++this.#connections, null));
      this.#processes.set(pid, process);
    }
    return process;
  }

  #timeOf({ microseconds, period }: LogLine): number {
    if (microseconds === null) return this.#elapsed / 1e6;
    let step = microseconds - (this.#clock ?? microseconds);
    if (step < -MAX_DISORDER_MICROSECONDS) step = (step % period) + period;
    else if (step > period - MAX_DISORDER_MICROSECONDS && step < period) step -= period;
    this.#clock = microseconds;
    this.#elapsed += step;
    return this.#elapsed / 1e6;
  }
}

function opposite(direction: Direction): Direction {
  return direction === "request" ? "event" : "request";
}

/** libwayland logs an event on a destroyed object as `.[event 0](0 fd, 12 byte)`; we write `.[opcode 0](array[4])`. */
function readRaw(iface: InterfaceType, { call, rest }: LogLine): Pick<Reading, "values" | "type"> {
  const opcode = Number(/\d+/.exec(call.name));
  const [, total, payload] = /(\d+) byte|array\[(\d+)/.exec(rest) ?? [];
  const size = total ? Math.max(0, Number(total) - 8) : payload ? Number(payload) : null;
  return { values: [new TraceArray(size)], type: (side) => iface.rawMessage(side, opcode) };
}
