import type { ErrorCode } from "./error-codes";

export type { ErrorCode };

/** A failure that wltk expects and explains: the message names the cause and, where there is one, the way out. */
export class WltkError extends Error {
  override name = "WltkError";
  readonly code: ErrorCode;

  /** A program may give its own errors codes of its own. */
  constructor(code: ErrorCode | (string & {}), message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code as ErrorCode;
  }
}

/** A flag, option or argument that is wrong whatever the state of the system. */
export class UsageError extends WltkError {
  override name = "UsageError";

  constructor(message: string) {
    super("usage", message);
  }
}

/** Something awaited did not happen in time. */
export class TimeoutError extends WltkError {
  override name = "TimeoutError";

  constructor(message: string) {
    super("timeout", message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The cause in an error from `node:fs`, without the system call and path that it repeats. */
export function causeOf(error: unknown): string {
  if ((error as NodeJS.ErrnoException | null)?.code === "EISDIR") return "it is a folder";
  return /^E[A-Z]+: ([^,]+)/.exec(messageOf(error))?.[1] ?? messageOf(error);
}

/** Raises an error as an uncaught exception, from a place where throwing would unwind through C. */
export function throwLater(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}
