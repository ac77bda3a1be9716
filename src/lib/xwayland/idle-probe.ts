// Tells whether an X11 program that answers no ping has worked through its events.
//
// It has if one of its threads sleeps on its connection. That is so if the thread stays asleep while we make round
// trips, and so waits for no reply, but wakes when the program is sent an event. One that sleeps in an event's handler
// does not wake for that.

import { readdirSync } from "node:fs";
import { readProc } from "../process/procfs";
import type { Context } from "./context";
import type { MappedWindow } from "./mapped-window";

/** A timer can wake a thread just as the event is sent, but hardly this many times in a row. */
const WAKES_NEEDED = 3;

/** For each thread that is asleep, how often it has gone to sleep. */
type Sleepers = ReadonlyMap<string, string>;

export class IdleProbe {
  readonly #context: Context;
  readonly #window: MappedWindow;
  /** For each thread, how many times in a row an event has woken it. */
  readonly #wakes = new Map<string, number>();

  constructor(context: Context, window: MappedWindow) {
    this.#context = context;
    this.#window = window;
  }

  /** Call it until it says `idle`. It says `unknown` if the program's process cannot be seen. */
  async look(): Promise<"idle" | "unsure" | "unknown"> {
    const first = this.#sleepers();
    if (!first) return "unknown";
    await this.#letServerAnswer();
    const undisturbed = [...(this.#sleepers() ?? [])].filter(([thread, sleeps]) => first.get(thread) === sleeps);
    if (undisturbed.length === 0) return "unsure";

    this.#window.x11.sendMessage(this.#context.atoms._WLTK_WAKE, []);
    await this.#letServerAnswer();
    const last = this.#sleepers();
    for (const [thread, sleeps] of undisturbed)
      this.#wakes.set(thread, last?.get(thread) === sleeps ? 0 : (this.#wakes.get(thread) ?? 0) + 1);
    return this.#wakes.values().some((wakes) => wakes >= WAKES_NEEDED) ? "idle" : "unsure";
  }

  /** Our reply may go out before what is due to other clients, but a second one cannot. */
  async #letServerAnswer(): Promise<void> {
    for (let trip = 0; trip < 2; trip++) await this.#context.connection.roundtrip();
  }

  #sleepers(): Sleepers | null {
    const { pid } = this.#window;
    if (pid === null) return null;
    try {
      const sleepers = readdirSync(`/proc/${pid}/task`).flatMap((thread) => {
        const status = readProc(pid, `task/${thread}/status`);
        const sleeps = /^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1];
        return sleeps && /^State:\s*S/m.test(status) ? [[thread, sleeps] as const] : [];
      });
      return new Map(sleepers);
    } catch {
      return null;
    }
  }
}
