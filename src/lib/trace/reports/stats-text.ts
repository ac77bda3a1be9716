import { formatTable } from "../../base/table";
import { escapeControls } from "../../base/text";
import type { ConnectionStats, Durations, SurfaceStats, TraceStats } from "./stats";

/** The statistics as tables, for people to read. */
export function formatStats({ messages, bytes, duration, kinds, connections }: TraceStats): string {
  const rows = kinds.map(({ count, bytes, direction, name }) => [
    `${direction === "request" ? "->" : "<-"} ${name}`,
    String(count),
    String(bytes),
  ]);
  return [
    `${messages} messages, ${formatBytes(bytes)}, in ${duration.toFixed(3)} s`,
    ...table(["message", "count", "bytes"], rows),
    ...connections.flatMap(connectionLines),
    "",
  ].join("\n");
}

function connectionLines(stats: ConnectionStats): string[] {
  const { roundTrips, program } = stats;
  const survivors = Object.entries(stats.neverDestroyed).map(([name, count]) => [name, String(count)]);
  const waited = `, ${milliseconds(roundTrips.total)} in all, the longest ${milliseconds(roundTrips.longest)}`;
  return [
    "",
    `connection ${stats.connection}${program === null ? "" : ` (${escapeControls(program)}, pid ${stats.pid})`}`,
    `  round trips: ${roundTrips.count}${roundTrips.count > 0 ? waited : ""}`,
    `  peak shm: ${formatBytes(stats.peakShm)}`,
    ...table(
      ["surface", "size", "commits", "frames", "frame rate", "latency", "worst", "damaged"],
      stats.surfaces.map(surfaceRow),
    ),
    ...table(["never destroyed", "count"], survivors),
  ];
}

function surfaceRow({ surface, role, size, commits, frames, frameRate, latency, damaged }: SurfaceStats): string[] {
  return [
    role ? `${surface} (${role})` : surface,
    size ? `${size.width}x${size.height}` : "-",
    String(commits),
    String(frames),
    frameRate === null ? "-" : `${frameRate.toFixed(1)} fps`,
    ...meanAndLongest(latency),
    damaged === null ? "-" : `${(damaged * 100).toFixed(1)}%`,
  ];
}

function meanAndLongest({ count, total, longest }: Durations): string[] {
  return count === 0 ? ["-", "-"] : [milliseconds(total / count), milliseconds(longest)];
}

/** A name and then figures, after an empty line. Nothing if there are no rows. */
function table(header: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const figures = [...header.keys()].slice(1);
  return ["", ...formatTable([header, ...rows], figures).map((line) => `  ${line}`)];
}

function milliseconds(seconds: number): string {
  return `${(seconds * 1000).toFixed(2)} ms`;
}

function formatBytes(bytes: number): string {
  if (bytes < 2 ** 10) return `${bytes} bytes`;
  return bytes < 2 ** 20 ? `${(bytes / 2 ** 10).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}
