// When the commits that clients have queued, or given a time, take effect.

import { monotonicTime } from "../ffi/libc";
import type { Frame } from "../server/index";
import { CommitTimers } from "../server/surface/commit-timing";
import { Fifos } from "../server/surface/fifo";
import { setAlarm, setRealAlarm } from "./alarm";
import { ManualClock } from "./clock";
import type { Compositor } from "./compositor";

/** By how much a frame's timer may be late. */
const TIMER_SLACK_MILLISECONDS = 2;

export function serveFifo({ display, clock }: Compositor): void {
  const fifos = new Fifos(display);
  const requestFrame = (): void => clock.request();
  fifos.on("barrier", () => display.defer(requestFrame));
  clock.on("frame", () => fifos.clearBarriers());
}

export function serveCommitTiming({ display, clock }: Compositor): void {
  let last: Frame | undefined;
  clock.on("frame", (frame) => (last = frame));
  new CommitTimers(display).on("commit", (commit) => {
    const { time } = commit;
    // Under a manual clock a program goes either by the times that it was told, or by the system's clock.
    const followsManual =
      clock instanceof ManualClock && Math.abs(time - clock.now()) < Math.abs(time - monotonicTime());
    const due = clock instanceof ManualClock ? time : justAfterFrameBefore(time, last);
    const release = (): void => commit.destroy();
    if (due <= (followsManual ? clock.now() : monotonicTime())) release();
    else commit.onDestroy(followsManual ? setAlarm(clock, due, release) : setRealAlarm(due, release));
  });
}

/** A commit that takes effect then is shown by the first frame that is not before `time`. */
function justAfterFrameBefore(time: number, known: Frame | undefined): number {
  if (!known?.interval) return time;
  const frames = Math.ceil((time - known.time) / known.interval) - 1;
  return Math.min(time, known.time + frames * known.interval + TIMER_SLACK_MILLISECONDS);
}
