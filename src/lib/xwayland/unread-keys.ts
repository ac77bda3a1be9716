// An X11 program looks a key up in the keymap that the server has when the program gets round to that key. So a
// keymap must stay until every program has worked through the keys that it was sent.

import { readdirSync } from "node:fs";
import { readProc } from "../process/procfs";
import type { Context } from "./context";
import type { MappedWindow } from "./mapped-window";

const POLL_MILLISECONDS = 2;
/** Where the kernel has a thread that waits in poll, select or epoll. It says 0 if it may not tell. */
const WAITS_FOR_INPUT = /poll|select|^0?$/;

/** Knows whether X11 programs have yet to read keys. Nothing is asked of them until somebody wants to know. */
export class UnreadKeys {
  readonly #context: Context;
  readonly #warn: (message: string) => void;
  /** The windows that have been sent keys since their last check began. */
  readonly #unchecked = new Set<MappedWindow>();
  #checks = 0;
  #lastPing = 0;
  #hasWarned = false;

  constructor(context: Context, warn: (message: string) => void) {
    this.#context = context;
    this.#warn = warn;
  }

  /** Notes that a window was sent a key. */
  add(window: MappedWindow): void {
    for (const other of this.#unchecked) if (other.destroyed) this.#unchecked.delete(other);
    this.#unchecked.add(window);
  }

  /** Ask once Xwayland has read the keys, and again until the answer is no. */
  remain(): boolean {
    for (const window of this.#unchecked) {
      this.#checks++;
      void this.#untilRead(window).finally(() => this.#checks--);
    }
    this.#unchecked.clear();
    return this.#checks > 0;
  }

  async #untilRead(window: MappedWindow): Promise<void> {
    // The server passes input on before it serves a request.
    await this.#context.connection.roundtrip();
    if (window.hints.speaks(this.#context.atoms._NET_WM_PING)) return await this.#ping(window);
    while (!window.destroyed && !(await this.#isIdle(window))) await Bun.sleep(POLL_MILLISECONDS);
  }

  /** A program answers when it comes to the ping, which is after the keys. */
  async #ping(window: MappedWindow): Promise<void> {
    const { atoms, connection } = this.#context;
    const [number, { promise, resolve }] = [++this.#lastPing, Promise.withResolvers<void>()];
    using subscriptions = new DisposableStack();
    subscriptions.defer(window.onDestroy(resolve));
    subscriptions.defer(
      connection.on("event", (event) => {
        if (event.type === "clientMessage" && event.data[0] === atoms._NET_WM_PING && event.data[1] === number)
          resolve();
      }),
    );
    window.x11.sendMessage(atoms.WM_PROTOCOLS, [atoms._NET_WM_PING, number, window.x11.id]);
    await promise;
  }

  /** A program that sleeps in poll through two round trips has no event to read, and waits for no reply either. */
  async #isIdle({ pid, hints }: MappedWindow): Promise<boolean> {
    const before = pid === null ? undefined : pollingThreads(pid);
    if (pid === null || before === undefined) {
      if (!this.#hasWarned)
        this.#warn(`cannot tell whether "${hints.title}" has read its keys, so it may get wrong ones`);
      this.#hasWarned = true;
      return true;
    }
    if (before === "") return false;
    for (let trip = 0; trip < 2; trip++) await this.#context.connection.roundtrip();
    return (pollingThreads(pid) ?? before) === before;
  }
}

/** The threads that wait for input, with how often each has slept; "" if none does, or if any thread is at work. */
function pollingThreads(pid: number): string | undefined {
  let threads: string[];
  try {
    threads = readdirSync(`/proc/${pid}/task`);
  } catch {
    return undefined;
  }
  let polling = "";
  for (const thread of threads) {
    const status = readProc(pid, `task/${thread}/status`);
    if (/^State:\s+[RDTt]/m.test(status)) return "";
    if (WAITS_FOR_INPUT.test(readProc(pid, `task/${thread}/wchan`)))
      polling += `${thread} ${/^voluntary_ctxt_switches:.*/m.exec(status)}\n`;
  }
  return polling;
}
