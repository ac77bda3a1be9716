import { TimeoutError, UsageError } from "./errors";

/** The longest delay that a timer can hold; a longer one would fire at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Reads `500ms`, `5s`, `2m` or a number of seconds, as milliseconds. */
export function parseDuration(text: string): number {
  const [, amount, unit = "s"] = /^(\d+\.?\d*|\.\d+)(ms|s|m|h)?$/.exec(text.trim().toLowerCase()) ?? [];
  if (amount === undefined) throw new UsageError(`"${text}" is not a duration; write 500ms, 5s, 2m or seconds`);
  return Math.min(Number(amount) * (MILLISECONDS[unit] ?? 1), LONGEST_DELAY);
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${milliseconds} ms` : `${milliseconds / 1000} s`;
}

/** Settles as `work` does, or rejects with a TimeoutError that names what was `awaited`. */
export async function withTimeout<T>(work: Promise<T>, milliseconds: number, awaited: string): Promise<T> {
  const expiry = Promise.withResolvers<never>();
  const timer = setTimeout(
    () => expiry.reject(new TimeoutError(`timed out after ${formatDuration(milliseconds)} waiting for ${awaited}`)),
    Math.min(milliseconds, LONGEST_DELAY),
  );
  try {
    return await Promise.race([work, expiry.promise]);
  } finally {
    clearTimeout(timer);
  }
}
