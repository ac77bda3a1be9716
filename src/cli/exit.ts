import { type ErrorCode, UsageError, WltkError } from "../lib/base/errors";
import { ClosedPipe, logError } from "./output";

const STATUSES: Partial<Record<ErrorCode, number>> = {
  "no-backend": 125,
  "program-cannot-run": 126,
  "program-not-found": 127,
};

let failureStatus = 1;

/** Sets the status for a failure that has none of its own. */
export function failWith(status: number): void {
  failureStatus = status;
}

/** Ends the process after `work`, or with a message and the status that suits any error. */
export function exitAfter(work: () => Promise<unknown>): void {
  process.on("uncaughtException", fail);
  // A promise of another context is a scripted effect's, and ends only that effect.
  process.on("unhandledRejection", (error, promise) => promise instanceof Promise && fail(error));
  work().then(() => process.exit(), fail);
}

function fail(error: unknown): never {
  if (error instanceof ClosedPipe) process.exit(0);
  logError(error);
  if (error instanceof UsageError) process.exit(2);
  process.exit((error instanceof WltkError && STATUSES[error.code]) || failureStatus);
}
