import type { Unsubscribe } from "../../base/emitter";
import type { Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { Seat } from "../seat/seat";
import type { Surface } from "../surface/surface";
import type { WindowHandle } from "./window-list";

/** The kernel gives no sign when a peer has read a socket empty, so while someone waits for that, we look. */
const POLL_MILLISECONDS = 1;

/** Finds the window, popup or layer surface that a surface is part of. */
export type HandleFinder = (surface: Surface) => WindowHandle | null;

const keyNotes = new WeakMap<Seat, Uint8Array>();

/** Tells a test driver where input would go, and when it has arrived. */
export class InputProbe extends Destroyable {
  readonly #seat: Seat;
  readonly #handleOf: HandleFinder;
  readonly #waiting = new Map<() => void, () => boolean>();
  #timer: Timer | undefined;

  constructor(seat: Seat, handleOf: HandleFinder) {
    super();
    this.#seat = seat;
    this.#handleOf = handleOf;
    this.onDestroy(() => clearTimeout(this.#timer));
  }

  /** What would get a key. */
  get focus(): WindowHandle | null {
    const { focus } = this.#seat.keyboard;
    return focus && this.#handleOf(focus);
  }

  /** Which key the seat's latest driver gave to each character, in a form that only drivers know. */
  get keyNote(): Uint8Array {
    return keyNotes.get(this.#seat) ?? new Uint8Array();
  }

  set keyNote(note: Uint8Array) {
    keyNotes.set(this.#seat, Uint8Array.from(note));
  }

  /** What would get a click. */
  at(position: Point): WindowHandle | null {
    const surface = this.#seat.scene.surfaceAt(position);
    return surface && this.#handleOf(surface);
  }

  /** Whether the programs that get input have read every event that they were sent. */
  readonly isDelivered = (): boolean => {
    const { keyboard, pointer, touch, drag } = this.#seat;
    const receivers = [keyboard.focus?.client, (drag?.target ?? pointer.focus)?.client, touch.lastClient];
    return !receivers.some((client) => client?.hasUnreadEvents);
  };

  /** Whether no program can still look up a key that was sent, so that the keymap may change. */
  readonly areKeysRead = (): boolean => ![...this.#seat.display.clients].some((client) => client.hasUnreadKeys);

  /** Calls `done` once `condition` holds, but not before the requests at hand have been served. */
  when(condition: () => boolean, done: () => void): Unsubscribe {
    this.#waiting.set(done, condition);
    this.#seat.display.defer(this.#look);
    return () => this.#waiting.delete(done);
  }

  readonly #look = (): void => {
    clearTimeout(this.#timer);
    for (const [done, condition] of this.#waiting) if (condition() && this.#waiting.delete(done)) done();
    if (this.#waiting.size > 0 && !this.destroyed) this.#timer = setTimeout(this.#look, POLL_MILLISECONDS);
  };
}
