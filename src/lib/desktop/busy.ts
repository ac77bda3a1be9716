import type { Point } from "../base/geometry";
import { ProcessTree } from "../process/process-tree";
import { isProcessBusy, readProc } from "../process/procfs";
import type { Desktop } from "./driver";
import { Windows } from "./windows";

/** Two frames, since a program may put its work off until the next. */
const REST_MILLISECONDS = 35;
const SAMPLE_MILLISECONDS = 5;
/** One that animates never rests. It has had its chance after this much processor time, however loaded the machine. */
const WORK_LIMIT_MILLISECONDS = 400;
/** The kernel counts processor time in these, on every architecture that Bun has. */
const TICK_MILLISECONDS = 10;

/**
 * Gives the programs at some points, and their child processes, the time to act on their input. It ends once they are
 * at rest, or `isDone`. Where the desktop tells no pids, it is a short pause.
 */
export async function waitForPrograms(
  desktop: Desktop,
  points: readonly Point[],
  isDone?: () => Promise<boolean | undefined>,
): Promise<void> {
  const pids = await processesAt(desktop, points);
  const [start, timeAtStart] = [performance.now(), processorTimeOf(pids)];
  for (let lastBusy = start; performance.now() - lastBusy < REST_MILLISECONDS; ) {
    if (await isDone?.()) return;
    await desktop.sleep(SAMPLE_MILLISECONDS);
    if (!pids.some(isProcessBusy)) continue;
    lastBusy = performance.now();
    if (processorTimeOf(pids) - timeAtStart > WORK_LIMIT_MILLISECONDS || lastBusy - start > desktop.timeout) return;
  }
}

async function processesAt(desktop: Desktop, points: readonly Point[]): Promise<number[]> {
  // On some desktops, listing windows takes setting up. One that cannot tell of drags cannot tell what is where either.
  if (!desktop.driverOf("windows") || !(await desktop.part("input")).isDragging) return [];
  const windows = await Windows.open(desktop);
  const found = await Promise.all(points.map((point) => windows.at(point)));
  const roots = found.flatMap((window) => (window && windows.lineage(window.id).at(-1)?.pid) ?? []);
  const pids = new Set(roots.flatMap((pid) => [pid, ...new ProcessTree(pid).ids]));
  // This process may run in the very terminal that it drags in.
  return [...pids].filter((pid) => pid !== process.pid);
}

function processorTimeOf(pids: readonly number[]): number {
  const ticksOf = (stat: string): string[] =>
    stat
      .slice(stat.lastIndexOf(")") + 2)
      .split(" ")
      .slice(11, 13);
  return pids
    .flatMap((pid) => ticksOf(readProc(pid, "stat")))
    .reduce((sum, ticks) => sum + Number(ticks) * TICK_MILLISECONDS, 0);
}
