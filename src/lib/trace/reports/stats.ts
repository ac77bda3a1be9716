import { intersect, ORIGIN, rectAt, type Size, scaleRect } from "../../base/geometry";
import { Region } from "../../image/region";
import { transformRect, transformSize } from "../../image/transform";
import type { MessageFilter } from "../filter";
import { type TraceConnection, type TraceMessage, type TraceObserver, wireSize } from "../message";
import type { Direction } from "../types";
import { Activity, type SurfaceState } from "./activity";
import { Census } from "./census";

/** A series of durations, in seconds. */
export interface Durations {
  count: number;
  total: number;
  longest: number;
}

export interface KindStats {
  readonly direction: Direction;
  readonly name: string;
  count: number;
  bytes: number;
}

export interface SurfaceStats {
  readonly surface: string;
  readonly role: string | null;
  readonly size: Size | null;
  readonly commits: number;
  /** Commits of a buffer. */
  readonly frames: number;
  /** Per second, from its first frame to its last. */
  readonly frameRate: number | null;
  /** From a commit to the `done` of its frame callback. */
  readonly latency: Durations;
  /** The share of the buffer that a frame damaged, on average: from 0 to 1. */
  readonly damaged: number | null;
}

export interface ConnectionStats {
  readonly connection: number;
  readonly pid: number | null;
  readonly program: string | null;
  /** Where round trips overlap, the total counts that time once. */
  readonly roundTrips: Durations;
  readonly peakShm: number;
  readonly surfaces: SurfaceStats[];
  /** How many objects of each interface. Those that nothing can destroy are left out. */
  readonly neverDestroyed: Record<string, number>;
}

/** Times are in seconds, and sizes in bytes. */
export interface TraceStats {
  readonly duration: number;
  readonly messages: number;
  readonly bytes: number;
  /** The most frequent first. */
  readonly kinds: KindStats[];
  readonly connections: ConnectionStats[];
}

class SurfaceTally {
  commits = 0;
  frames = 0;
  firstFrame = 0;
  lastFrame = 0;
  size: Size | null = null;
  measuredFrames = 0;
  damagedShares = 0;
  readonly latency = noDurations();
}

class ConnectionTally {
  readonly roundTrips = noDurations();
  lastAnswer = 0;
  peakShm = 0;
  readonly census = new Census();
  readonly surfaces = new Map<SurfaceState, SurfaceTally>();

  surface(state: SurfaceState): SurfaceTally {
    return this.surfaces.getOrInsertComputed(state, () => new SurfaceTally());
  }
}

/** Counts what a trace's programs did. */
export class Statistics implements TraceObserver {
  readonly #matches: MessageFilter;
  readonly #activity = new Activity();
  readonly #kinds = { request: new Map<string, KindStats>(), event: new Map<string, KindStats>() };
  readonly #connections = new Map<TraceConnection, ConnectionTally>();
  #first: number | undefined;
  #last = 0;

  /** @param matches Picks the messages to count by kind. The other figures need them all. */
  constructor(matches: MessageFilter = () => true) {
    this.#matches = matches;
    this.#activity.on("commit", (message, surface) => this.#countCommit(message, surface));
    this.#activity.on("frameDone", ({ connection, time }, surface, committed) => {
      addDuration(this.#tally(connection).surface(surface).latency, time - committed);
    });
    this.#activity.on("roundTrip", ({ connection, time }, started) => {
      const tally = this.#tally(connection);
      addDuration(tally.roundTrips, time - started, time - Math.max(started, tally.lastAnswer));
      tally.lastAnswer = time;
    });
    this.#activity.on("shm", ({ connection }, bytes) => {
      const tally = this.#tally(connection);
      tally.peakShm = Math.max(tally.peakShm, bytes);
    });
  }

  open(connection: TraceConnection): void {
    this.#tally(connection);
  }

  message(message: TraceMessage): void {
    this.#first ??= message.time;
    this.#last = message.time;
    this.#activity.follow(message);
    this.#tally(message.connection).census.follow(message);
    if (!this.#matches(message)) return;
    const { direction, fullName: name } = message.type;
    const kind = this.#kinds[direction].getOrInsertComputed(name, () => ({ direction, name, count: 0, bytes: 0 }));
    kind.count++;
    kind.bytes += wireSize(message);
  }

  /** The figures so far. */
  get result(): TraceStats {
    const kinds = [...this.#kinds.request.values(), ...this.#kinds.event.values()].sort((a, b) => b.count - a.count);
    return {
      duration: this.#last - (this.#first ?? 0),
      messages: kinds.reduce((sum, { count }) => sum + count, 0),
      bytes: kinds.reduce((sum, { bytes }) => sum + bytes, 0),
      kinds,
      connections: [...this.#connections].map(([connection, { roundTrips, peakShm, surfaces, census }]) => ({
        connection: connection.number,
        pid: connection.peer?.pid ?? null,
        program: connection.peer?.program ?? null,
        roundTrips,
        peakShm,
        surfaces: [...surfaces].map(([state, tally]) => summarize(state, tally)),
        neverDestroyed: countSurvivors(census),
      })),
    };
  }

  #tally(connection: TraceConnection): ConnectionTally {
    return this.#connections.getOrInsertComputed(connection, () => new ConnectionTally());
  }

  #countCommit({ connection, time }: TraceMessage, surface: SurfaceState): void {
    const tally = this.#tally(connection).surface(surface);
    tally.commits++;
    if (!surface.pending.buffer) return;
    if (tally.frames++ === 0) tally.firstFrame = time;
    tally.lastFrame = time;
    const size = surface.bufferSize;
    if (!size || size.width <= 0 || size.height <= 0) return;
    tally.size = size;
    tally.measuredFrames++;
    tally.damagedShares += damagedArea(surface, size) / (size.width * size.height);
  }
}

function noDurations(): Durations {
  return { count: 0, total: 0, longest: 0 };
}

function addDuration(durations: Durations, duration: number, counted = duration): void {
  durations.count++;
  durations.total += counted;
  durations.longest = Math.max(durations.longest, duration);
}

/** In the buffer's pixels. */
function damagedArea({ pending, scale, transform, destination }: SurfaceState, buffer: Size): number {
  const upright = transformSize(buffer, transform);
  const [x, y] = destination
    ? [upright.width / destination.width, upright.height / destination.height]
    : [scale, scale];
  const converted = pending.damage.map((rect) => transformRect(scaleRect(rect, x, y), transform, upright));
  const rects = [...converted, ...pending.bufferDamage].flatMap(
    (rect) => intersect(rect, rectAt(ORIGIN, buffer)) ?? [],
  );
  return Region.of(rects).rects.reduce((area, { width, height }) => area + width * height, 0);
}

function summarize({ object, role }: SurfaceState, tally: SurfaceTally): SurfaceStats {
  const { size, commits, frames, latency } = tally;
  const span = tally.lastFrame - tally.firstFrame;
  const frameRate = span > 0 ? (frames - 1) / span : null;
  const damaged = tally.measuredFrames > 0 ? tally.damagedShares / tally.measuredFrames : null;
  return { surface: String(object), role, size, commits, frames, frameRate, latency, damaged };
}

function countSurvivors({ populations }: Census): Record<string, number> {
  const counts = [...populations].map(([name, { alive }]) => [name, alive] as const).filter(([, alive]) => alive > 0);
  return Object.fromEntries(counts.sort((a, b) => b[1] - a[1]));
}
