import { check, libcAddress } from "./libc";
import { nativeModule } from "./library";

const native = nativeModule("signal-origin.c", {
  origin_watch: [["ptr", "i32"], "i32"],
  origin_is_kernel: [["i32"], "i32"],
});

/** The signals that a terminal's keys raise, with their numbers. */
const KEYBOARD_SIGNALS: Partial<Record<NodeJS.Signals, number>> = { SIGINT: 2, SIGQUIT: 3 };

/**
 * Returns a function that tells whether the latest such signal was typed on the terminal, rather than sent by a
 * process. The signal must have a listener already.
 */
export function watchForTyping(signal: NodeJS.Signals): () => boolean {
  const number = KEYBOARD_SIGNALS[signal];
  if (number === undefined) return () => false;
  check(native.origin_watch(libcAddress("sigaction"), number), `handle ${signal}`);
  return () => native.origin_is_kernel(number) !== 0;
}
