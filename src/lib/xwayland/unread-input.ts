import { Destroyable } from "../base/lifetime";
import { escapeControls } from "../base/text";
import type { X11Event } from "../ffi/x11/events";
import type { Context } from "./context";
import { IdleProbe } from "./idle-probe";
import type { MappedWindow } from "./mapped-window";

/** Looks grow rarer for a program that stays busy, since each sends it an event. */
const MAX_PAUSE_MILLISECONDS = 100;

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
    if (window.hints.speaks(this.#context.atoms._NET_WM_PING)) this.#ping(window, check);
    else await this.#probe(window, check);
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

  async #probe(window: MappedWindow, check: Destroyable): Promise<void> {
    const probe = new IdleProbe(this.#context, window);
    let verdict = await probe.look();
    for (let pause = 0; verdict === "unsure" && !check.destroyed; pause = Math.min(pause + 1, MAX_PAUSE_MILLISECONDS)) {
      await Bun.sleep(pause);
      verdict = await probe.look();
    }
    if (verdict === "unknown" && !check.destroyed && !this.#hasWarned) {
      this.#hasWarned = true;
      this.#warn(
        `cannot tell whether "${escapeControls(window.hints.title)}" has read its keys, so it may get wrong ones`,
      );
    }
    check.destroy();
  }
}
