import type { MessageFilter } from "../filter";
import { type TraceConnection, type TraceMessage, TraceObject, type TraceObserver } from "../message";
import { Activity, type SurfaceState } from "./activity";
import { Census } from "./census";
import { Handlers } from "./handlers";

export type Rule =
  | "request-too-new"
  | "use-after-destroy"
  | "unconfigured-buffer"
  | "unknown-serial"
  | "buffer-scale"
  | "unanswered-ping"
  | "object-growth";

export interface Finding {
  readonly rule: Rule;
  readonly text: string;
  readonly message: TraceMessage;
}

/** How long a client may leave a ping unanswered. */
const PING_SECONDS = 1;
/** How many live objects of one interface are suspect, if their number is still about its highest at the end. */
const SUSPECT_COUNT = 200;
/** How many configures and pings are remembered until they are answered. */
const MAX_SERIALS = 4096;

/** An object that has to acknowledge a configure before its surface may show a buffer. */
interface Configured {
  readonly object: TraceObject;
  readonly serials: Set<number>;
  acknowledged: boolean;
  mapped: boolean;
}

/** What can be judged only when a connection ends. */
interface Pending {
  /** Oldest first. */
  pings: TraceMessage[];
  /** When the latest round trip to complete began. The client has read all that came before. */
  caughtUp: number;
  readonly census: Census;
}

/** Finds a client's mistakes. It judges only by what the trace shows, so one that starts mid-run raises no alarm. */
export class Linter implements TraceObserver {
  /** How many findings were left out for being like an earlier one: by rule, connection and kind of message. */
  repeats = 0;
  readonly #report: (finding: Finding) => void;
  readonly #matches: MessageFilter;
  readonly #activity = new Activity();
  readonly #handlers = new Handlers();
  readonly #configured = new WeakMap<SurfaceState, Configured>();
  readonly #pending = new Map<TraceConnection, Pending>();
  readonly #destroyed = new WeakSet<TraceObject>();
  readonly #reported = new Set<string>();
  #time = 0;

  constructor(report: (finding: Finding) => void, matches: MessageFilter = () => true) {
    this.#report = report;
    this.#matches = matches;
    this.#watchConfigures();
    this.#watchPings();
    this.#activity.on("commit", (message, surface) => this.#checkScale(message, surface));
  }

  message(message: TraceMessage): void {
    this.#time = message.time;
    if (message.type.direction === "request") this.#checkRequest(message);
    this.#pendingOf(message.connection).census.follow(message);
    this.#activity.follow(message);
    this.#handlers.dispatch(message);
  }

  close(connection: TraceConnection, time: number): void {
    this.#judgePings(connection, time);
    const { census } = this.#pendingOf(connection);
    this.#pending.delete(connection);
    for (const [name, { alive, peak, latest }] of census.populations) {
      if (alive < SUSPECT_COUNT || alive < 0.9 * peak) continue;
      this.#find(
        "object-growth",
        latest,
        `${alive} ${name} objects were created and never destroyed; this is the last`,
      );
    }
  }

  /** Judges the connections that are still open, at `time` or else that of the last message. */
  end(time: number = this.#time): void {
    for (const connection of this.#pending.keys()) this.close(connection, time);
  }

  #find(rule: Rule, message: TraceMessage, text: string): void {
    if (!this.#matches(message)) return;
    const kind = `${rule} ${message.connection.number} ${message.type.fullName} ${rule === "object-growth" ? text : ""}`;
    if (this.#reported.has(kind)) this.repeats++;
    else this.#report({ rule, text, message });
    this.#reported.add(kind);
  }

  #pendingOf(connection: TraceConnection): Pending {
    return this.#pending.getOrInsertComputed(connection, () => ({ pings: [], caughtUp: -1, census: new Census() }));
  }

  #checkRequest(message: TraceMessage): void {
    const { object, type, args } = message;
    if (object.version > 0 && type.since > object.version) {
      const text = `${type.name} needs version ${type.since}, and ${object} has version ${object.version}`;
      this.#find("request-too-new", message, text);
    }
    for (const used of [object, ...args]) {
      if (used instanceof TraceObject && this.#destroyed.has(used)) {
        this.#find("use-after-destroy", message, `${used} has been destroyed`);
      }
    }
    if (type.destructor && type.source === "xml") this.#destroyed.add(object);
  }

  #watchConfigures(): void {
    const configuredBy = (object: TraceObject): Configured | undefined => {
      const configured = this.#configured.get(this.#activity.surface(object));
      return configured?.object === object ? configured : undefined;
    };
    this.#handlers.on(".get_xdg_surface .get_layer_surface .get_lock_surface", (_, object: TraceObject) => {
      const configured = { object, serials: new Set<number>(), acknowledged: false, mapped: false };
      this.#configured.set(this.#activity.surface(object), configured);
    });
    this.#handlers.on(".configure", ({ object }, serial: number) => {
      const serials = configuredBy(object)?.serials.add(serial);
      if (serials && serials.size > MAX_SERIALS) serials.delete(serials.values().next().value as number);
    });
    this.#handlers.on(".ack_configure", (message, serial: number) => {
      const configured = configuredBy(message.object);
      if (!configured) return;
      configured.acknowledged = true;
      if (configured.serials.has(serial)) return;
      this.#find("unknown-serial", message, `no configure of ${message.object} had the serial ${serial}`);
    });
    this.#activity.on("commit", (message, surface) => this.#checkConfigured(message, surface));
  }

  #checkConfigured(message: TraceMessage, surface: SurfaceState): void {
    const configured = this.#configured.get(surface);
    if (!configured || this.#destroyed.has(configured.object)) return;
    if (surface.pending.buffer && !configured.acknowledged) {
      const text = `${surface.pending.buffer} is committed before ${configured.object} has acknowledged a configure`;
      this.#find("unconfigured-buffer", message, text);
    }
    // A surface that is unmapped starts over.
    if (configured.mapped && !surface.hasBuffer) configured.acknowledged = false;
    configured.mapped = surface.hasBuffer;
  }

  #checkScale(message: TraceMessage, { bufferSize: size, scale, destination, cropped }: SurfaceState): void {
    if (!size || scale < 1 || destination || cropped || (size.width % scale === 0 && size.height % scale === 0)) return;
    this.#find(
      "buffer-scale",
      message,
      `a buffer of ${size.width}x${size.height} does not divide by the scale ${scale}`,
    );
  }

  #watchPings(): void {
    this.#handlers.on("xdg_wm_base.ping zxdg_shell_v6.ping wl_shell_surface.ping", (message) => {
      const { pings } = this.#pendingOf(message.connection);
      if (pings.length < MAX_SERIALS && !message.object.destroyedBy) pings.push(message);
    });
    this.#handlers.on(".pong", ({ connection }, serial: number) => {
      const { pings } = this.#pendingOf(connection);
      pings.splice(0, pings.findLastIndex(({ args }) => args[0] === serial) + 1);
    });
    this.#handlers.on("xdg_wm_base.destroy zxdg_shell_v6.destroy", ({ connection, time }) => {
      this.#judgePings(connection, time);
    });
    this.#activity.on("roundTrip", ({ connection }, started) => {
      this.#pendingOf(connection).caughtUp = started;
    });
  }

  /** For when no pong can come any more. */
  #judgePings(connection: TraceConnection, time: number): void {
    const { pings, caughtUp } = this.#pendingOf(connection);
    const [ping] = pings.splice(0);
    if (!ping || (time - ping.time < PING_SECONDS && caughtUp <= ping.time)) return;
    this.#find("unanswered-ping", ping, `no pong had come ${(time - ping.time).toFixed(3)} s later`);
  }
}
