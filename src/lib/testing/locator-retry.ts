import { messageOf, TimeoutError, UsageError } from "../base/errors";
import { wrongArgument } from "./arguments";
import type { WaitOptions } from "./options";
import type { Stage } from "./stage";

/** A block may do real work, such as clicking, so its attempts are spaced more and more widely. */
const PAUSES = [20, 50, 100, 250];

/** Runs a block until it throws nothing. Its attempts are no steps of their own, and their failures are not reported. */
export async function retry<T>(stage: Stage, block: () => T, options?: WaitOptions): Promise<Awaited<T>> {
  if (typeof block !== "function") throw wrongArgument("retry takes a function", block);
  const failures: unknown[] = [];
  let isOver = false;
  const attempt = async (): Promise<[Awaited<T>] | undefined> => {
    if (failures.length > 0) await stage.desktop.sleep(PAUSES[Math.min(failures.length, PAUSES.length) - 1] as number);
    try {
      return isOver ? undefined : [await block()];
    } catch (error) {
      if (error instanceof UsageError) throw error;
      failures.push(error);
    }
  };
  try {
    return (await stage.waitFor(attempt, "a block to pass", options))[0];
  } catch (error) {
    if (error instanceof TimeoutError && failures.length > 0)
      error.message = error.message.replace(/$/m, () => `; its last failure:\n${messageOf(failures.at(-1)).trimEnd()}`);
    throw error;
  } finally {
    isOver = true;
  }
}
