import { constants } from "node:os";

/** Resolves with 128+N at a signal that would have ended the process, which it then no longer does. */
export function statusOnSignal(): Promise<number> {
  return new Promise((resolve) => {
    for (const signal of ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"] as const) {
      process.on(signal, () => resolve(128 + constants.signals[signal]));
    }
  });
}
