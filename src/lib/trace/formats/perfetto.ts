import { TraceConnection, type TraceObject } from "../message";
import { Activity } from "../reports/activity";
import { stringify, toJson } from "./json";
import type { TraceWriter, WriterOptions } from "./writer";

/** A row of the viewer, which takes a connection for a process and each of its tracks for a thread. */
interface Track {
  readonly pid: number;
  readonly tid: number;
  /** When its last slice ended. Slices on one track must not overlap. */
  busyUntil: number;
}

/** Writes Chrome's trace event JSON, with a track for each connection and each surface. */
export function perfettoWriter({ write, matches }: WriterOptions): TraceWriter {
  const tracks = new WeakMap<TraceConnection | TraceObject, Track>();
  const activity = new Activity();
  const OPENING = '{"traceEvents":[\n';
  let separator = OPENING;
  let lastTid = 0;

  function emit(event: object): void {
    write(separator + stringify(event));
    separator = ",\n";
  }

  function trackOf(connection: TraceConnection, owner: TraceConnection | TraceObject = connection): Track {
    let track = tracks.get(owner);
    if (track) return track;
    track = { pid: connection.number, tid: ++lastTid, busyUntil: 0 };
    tracks.set(owner, track);
    const about = { ph: "M", pid: track.pid, tid: track.tid, args: { name: String(owner) } };
    if (owner instanceof TraceConnection) emit({ name: "process_name", ...about });
    emit({ name: "thread_name", ...about });
    return track;
  }

  function slice(name: string, track: Track, start: number, end: number): void {
    const ts = Math.max(microseconds(start), track.busyUntil);
    track.busyUntil = Math.max(ts, microseconds(end));
    emit({ name, ph: "X", ts, dur: track.busyUntil - ts, pid: track.pid, tid: track.tid });
  }

  activity.on("roundTrip", ({ connection, time }, start) => slice("round trip", trackOf(connection), start, time));
  activity.on("frameDone", ({ connection, time }, surface, committed) => {
    slice("frame", trackOf(connection, surface.object), committed, time);
  });
  activity.on("shm", ({ connection, time }, bytes) => {
    emit({ name: "shm", ph: "C", ts: microseconds(time), pid: connection.number, args: { bytes } });
  });

  return {
    open: (connection) => void trackOf(connection),
    message(message) {
      activity.follow(message);
      if (!matches(message)) return;
      const { connection, object, type, time } = message;
      const { pid, tid } = trackOf(connection, object.interface === "wl_surface" ? object : connection);
      const args = { object: String(object), ...toJson(message).args };
      emit({ name: type.fullName, cat: type.direction, ph: "i", s: "t", ts: microseconds(time), pid, tid, args });
    },
    end: () => write(`${separator === OPENING ? OPENING : "\n"}]}\n`),
  };
}

function microseconds(seconds: number): number {
  return Math.round(seconds * 1e6);
}
