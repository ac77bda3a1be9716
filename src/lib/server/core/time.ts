/** Milliseconds as the wrapping 32-bit time of input and frame events. */
export function wireTime(milliseconds: number): number {
  return Math.floor(milliseconds) >>> 0;
}

/** A count of more than 32 bits as its high and low words. */
export function splitWords(count: number): [high: number, low: number] {
  return [Math.floor(count / 2 ** 32), count >>> 0];
}

/** Milliseconds as the three arguments of a presentation time. */
export function wireTimestamp(milliseconds: number): [secondsHigh: number, secondsLow: number, nanoseconds: number] {
  const nanoseconds = Math.min(Math.round((milliseconds % 1000) * 1e6), 999_999_999);
  return [...splitWords(Math.floor(milliseconds / 1000)), nanoseconds];
}
