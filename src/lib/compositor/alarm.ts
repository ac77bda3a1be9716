import { LONGEST_DELAY } from "../base/time";
import { monotonicTime } from "../ffi/libc";
import type { Unsubscribe } from "../server/index";
import { type FrameClock, ManualClock } from "./clock";

/** Calls `ring` once `clock` has reached `time`, unless the returned function is called first. */
export function setAlarm(clock: FrameClock, time: number, ring: () => void): Unsubscribe {
  if (!(clock instanceof ManualClock)) return setRealAlarm(time, ring);
  const cancel = clock.on("frame", (frame) => {
    if (frame.time < time) return;
    cancel();
    ring();
  });
  return cancel;
}

/** The same for a time on CLOCK_MONOTONIC. */
export function setRealAlarm(time: number, ring: () => void): Unsubscribe {
  const wait = (): Timer =>
    setTimeout(
      () => {
        if (monotonicTime() >= time) ring();
        else timer = wait();
      },
      Math.min(Math.max(Math.ceil(time - monotonicTime()), 0), LONGEST_DELAY),
    );
  let timer = wait();
  return () => clearTimeout(timer);
}
