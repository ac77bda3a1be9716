import { WltkError } from "../base/errors";
import type { View } from "../compositor/scene/view";
import type { Desktop } from "../desktop/desktop";
import type { Client } from "../server/index";
import { checkDuration, type WaitOptions } from "./options";
import type { Child } from "./program";
import type { Wiretap } from "./wiretap";

/** For what gives no sign when it changes, such as a file that a test looks at. */
const POLL_MILLISECONDS = 10;
/** A program's socket closes before its exit status is known. This bounds the wait for the one after the other. */
const EXIT_MILLISECONDS = 250;

/** A value that a wait is content with. */
export type Truthy<T> = Exclude<Awaited<T>, false | 0 | "" | null | undefined>;

/** Waits for conditions, and gives up when the time runs out, the session ends or a program dies. */
export class Waiter {
  readonly #desktop: Desktop;
  readonly #wiretap: Wiretap;
  readonly #programs: readonly Child[];
  readonly #sleepers = new Set<() => void>();

  constructor(desktop: Desktop, wiretap: Wiretap, programs: readonly Child[]) {
    this.#desktop = desktop;
    this.#wiretap = wiretap;
    this.#programs = programs;
  }

  /** Has every wait look at its condition again. */
  wake(): void {
    for (const sleeper of this.#sleepers) sleeper();
  }

  /** Resolves with the first truthy result of `probe`. `awaited` completes "waiting for ...". */
  async until<T>(probe: () => T, awaited: string, options: WaitOptions = {}): Promise<Truthy<T>> {
    const timeout = checkDuration(options.timeout ?? this.#desktop.timeout, "timeout");
    const running = this.#running();
    let isOver = false;
    const look = async (): Promise<unknown> => {
      while (!isOver) {
        // Asked first, so that the probe has seen all that the program did before it died.
        const dead = this.#deadAmong(running);
        const result = await probe();
        if (result) return result;
        if (dead) throw diedError(dead, awaited);
        await this.#nap(POLL_MILLISECONDS);
      }
    };
    try {
      return (await this.#desktop.wait(look(), awaited, timeout)) as Truthy<T>;
    } finally {
      isOver = true;
    }
  }

  /** Settles as `work` does, which has a time-out of its own, unless a program dies first. */
  async during(work: Promise<unknown>, awaited: string): Promise<void> {
    let isSettled = false;
    const note = (): void => {
      isSettled = true;
      this.wake();
    };
    work.then(note, note);
    await this.until(() => isSettled, awaited, { timeout: Infinity });
    await work;
  }

  /** Resolves once these clients have read every event that they were sent, or have gone. */
  async delivered(clients: Iterable<Client> = this.#wiretap.display.clients, options: WaitOptions = {}): Promise<void> {
    const timeout = checkDuration(options.timeout ?? this.#desktop.timeout, "timeout");
    const behind = new Set(clients);
    const look = async (): Promise<void> => {
      for (;;) {
        for (const client of behind) if (!client.hasUnreadEvents) behind.delete(client);
        if (behind.size === 0) return;
        // The kernel gives no sign when a socket has been read empty.
        await this.#nap(1);
      }
    };
    try {
      await this.#desktop.wait(look(), "the program to read its events", timeout);
    } finally {
      behind.clear();
    }
  }

  /** Call this before a view may go. The result tells which program's end took it away, if one did. */
  watchForExit(view: View): () => Promise<Child | undefined> {
    const { client } = view.surface;
    const running = this.#running();
    const ended = (): Child | undefined => running.find(({ status }) => status !== null);
    return async () => {
      this.#wiretap.catchUp();
      // An X11 program's windows are Xwayland's, whose connection outlives it.
      if (!view.destroyed || this.#wiretap.clients.has(client)) return undefined;
      if (running.length === 0) return this.#programs.at(-1);
      const deadline = performance.now() + EXIT_MILLISECONDS;
      while (!ended() && performance.now() < deadline) await this.#nap(POLL_MILLISECONDS);
      return ended();
    };
  }

  #running(): Child[] {
    return this.#programs.filter(({ status }) => status === null);
  }

  /** One that has crashed since the wait began; or else the last to go, if nobody is left to wait for. */
  #deadAmong(running: readonly Child[]): Child | undefined {
    const isDeserted = this.#wiretap.clients.size === 0 && this.#programs.every(({ gone }) => gone);
    return running.find(({ crashed }) => crashed) ?? (isDeserted ? (running[0] ?? this.#programs.at(-1)) : undefined);
  }

  #nap(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      this.#sleepers.add(wake);
    });
  }
}

export function diedError(program: Child, awaited: string): WltkError {
  return new WltkError("program-died", `${program.fate} while waiting for ${awaited}`);
}
