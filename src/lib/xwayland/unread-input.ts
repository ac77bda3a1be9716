import { readdirSync } from "node:fs";
import { Destroyable } from "../base/lifetime";
import type { X11Event } from "../ffi/x11/events";
import { readProc } from "../process/procfs";
import type { Context } from "./context";
import type { MappedWindow } from "./mapped-window";

const POLL_MILLISECONDS = 2;
/** Where the kernel has a thread that waits in poll, select or epoll. It says 0 if it may not tell. */
const WAITS_FOR_INPUT = /poll|select|^0?$/;
/** Where it has one that sleeps for a time, or waits for a child or its output. */
const HELD_UP = /nanosleep|^do_wait|pipe_(read|wait)/;
/** A system call whose first two arguments are 0. Tcl sleeps by a select on no descriptor. */
const POLLS_NOTHING = /^\d+ 0x0 0x0 /;

let lastPing = 0;

/** Knows whether X11 programs have yet to read their input. Nothing is asked of them until somebody wants to know. */
export class UnreadInput {
  readonly #context: Context;
  readonly #warn: (message: string) => void;
  /** The windows that have been sent input since their last check began. */
  readonly #unchecked = new Set<MappedWindow>();
  readonly #checks = new Set<Destroyable>();
  #hasWarned = false;

  constructor(context: Context, warn: (message: string) => void) {
    this.#context = context;
    this.#warn = warn;
  }

  /** Notes that a window was sent input. */
  add(window: MappedWindow): void {
    for (const other of this.#unchecked) if (other.destroyed) this.#unchecked.delete(other);
    this.#unchecked.add(window);
  }

  /** Ask once Xwayland has read the input, and again until the answer is no. */
  remains(): boolean {
    for (const window of this.#unchecked) {
      const check = new Destroyable();
      this.#checks.add(check);
      check.destroyWith(window).onDestroy(() => this.#checks.delete(check));
      void this.#watch(window, check);
    }
    this.#unchecked.clear();
    return this.#checks.size > 0;
  }

  /** Stops waiting for what has been sent so far. */
  forget(): void {
    this.#unchecked.clear();
    for (const check of this.#checks) check.destroy();
  }

  /** Ends `check` once the program has read all that it has been sent. */
  async #watch(window: MappedWindow, check: Destroyable): Promise<void> {
    // The server passes input on before it serves a request.
    await this.#context.connection.roundtrip();
    if (window.hints.speaks(this.#context.atoms._NET_WM_PING)) return this.#ping(window, check);
    while (!check.destroyed && !(await this.#isIdle(window))) await Bun.sleep(POLL_MILLISECONDS);
    check.destroy();
  }

  /** A program answers when it comes to the ping, which is after the input. */
  #ping({ x11 }: MappedWindow, check: Destroyable): void {
    const { atoms, connection } = this.#context;
    const number = ++lastPing;
    const isAnswer = (event: X11Event): boolean =>
      event.type === "clientMessage" && event.data[0] === atoms._NET_WM_PING && event.data[1] === number;
    check.onDestroy(connection.on("event", (event) => isAnswer(event) && check.destroy()));
    x11.sendMessage(atoms.WM_PROTOCOLS, [atoms._NET_WM_PING, number, x11.id]);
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
  // Tk has a second thread that polls all the time, also while the first is held up.
  if (HELD_UP.test(readProc(pid, "wchan")) || POLLS_NOTHING.test(readProc(pid, "syscall"))) return "";
  let polling = "";
  for (const thread of threads) {
    const status = readProc(pid, `task/${thread}/status`);
    if (/^State:\s+[RDTt]/m.test(status)) return "";
    if (WAITS_FOR_INPUT.test(readProc(pid, `task/${thread}/wchan`)))
      polling += `${thread} ${/^voluntary_ctxt_switches:.*/m.exec(status)}\n`;
  }
  return polling;
}
