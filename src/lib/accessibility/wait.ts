import { TimeoutError, UsageError } from "../base/errors";
import { formatDuration } from "../base/time";
import type { LocatorContext } from "./context";

/** A probe's way to say "not yet". */
export class Pending {
  readonly #reason: string | (() => string);

  /** @param reason Why, for the message at a time-out. It may run to several lines. */
  constructor(reason: string | (() => string)) {
    this.#reason = reason;
  }

  toString(): string {
    return typeof this.#reason === "string" ? this.#reason : this.#reason();
  }
}

/** For what toolkits send no event about, such as a widget's move. */
const POLL_MILLISECONDS = 200;
/** A program that keeps changing is left this long to itself between two readings, at most. */
const LONGEST_REST_MILLISECONDS = 100;

/** The time that one step has, over all of its waits. */
export class Wait {
  readonly #context: LocatorContext;
  readonly #timeout: number;
  readonly #deadline: number;
  #isOver = false;

  /** @param awaited Completes "waiting for ...", or begins with "to". */
  constructor(
    context: LocatorContext,
    readonly awaited: string,
    timeout: number = context.desktop.timeout,
  ) {
    if (typeof timeout !== "number" || !(timeout >= 0))
      throw new UsageError(`timeout is a number of milliseconds, not ${timeout}`);
    this.#context = context;
    this.#timeout = timeout;
    this.#deadline = performance.now() + timeout;
  }

  /** Resolves with the first result of `probe` that is not `Pending`. It runs now, and after each change. */
  async until<T>(probe: () => Promise<T | Pending>): Promise<T> {
    let last: Pending | undefined;
    let restEnd = 0;
    const attempt = async (): Promise<[T] | undefined> => {
      if (performance.now() < restEnd) await Bun.sleep(restEnd - performance.now());
      const start = performance.now();
      const result = await probe();
      if (!(result instanceof Pending)) return [result];
      last = result;
      restEnd = performance.now() + Math.min(performance.now() - start, LONGEST_REST_MILLISECONDS);
    };
    try {
      const timeout = Math.max(0, Math.ceil(this.#deadline - performance.now()));
      return (
        await this.#context.until(attempt, this.awaited.replace(/^to /, "a chance to "), {
          timeout,
          poll: POLL_MILLISECONDS,
        })
      )[0];
    } catch (error) {
      this.#isOver = true;
      if (!(error instanceof TimeoutError) || performance.now() < this.#deadline - POLL_MILLISECONDS) throw error;
      const reason = this.#context.trees.hang ?? last;
      throw new TimeoutError(
        `timed out after ${formatDuration(this.#timeout)} waiting ${this.awaited.startsWith("to ") ? "" : "for "}${this.awaited}${reason ? `: ${reason}` : ""}`,
      );
    }
  }

  /** The same time again, for what follows input that may itself have taken long. */
  renewed(): Wait {
    return new Wait(this.#context, this.awaited, this.#timeout);
  }

  /** A probe calls this before it sends anything, since it may have outlived its wait. */
  assertRunning(): void {
    if (this.#isOver) throw new TimeoutError("the wait is over");
  }
}
