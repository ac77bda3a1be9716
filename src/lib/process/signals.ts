import { UsageError } from "../base/errors";

/** Throws for a name that is no signal's. */
export function signalNumber(signal: NodeJS.Signals): number {
  // Loaded late, since a run that ends by itself never needs it.
  const number = (require("node:os") as typeof import("node:os")).constants.signals[signal];
  if (number === undefined) throw new UsageError(`there is no signal ${signal}; a name is such as SIGTERM`);
  return number;
}
