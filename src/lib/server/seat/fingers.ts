import type { Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { Seat } from "./seat";

/** The fingers of one source, which numbers them for itself. Destroying it lifts them. */
export class Fingers extends Destroyable {
  readonly #seat: Seat;
  /** The seat's number for each. */
  readonly #ids = new Map<number, number>();

  constructor(seat: Seat) {
    super();
    this.#seat = seat;
    this.onDestroy(() => {
      for (const own of this.#ids.keys()) this.up(own);
    });
  }

  down(own: number, position: Point): void {
    const id = this.#seat.touch.freeId();
    if (this.#ids.has(own) || id === null) return;
    this.#ids.set(own, id);
    this.#seat.input({ type: "touchDown", id, position });
  }

  move(own: number, position: Point): void {
    const id = this.#ids.get(own);
    if (id !== undefined) this.#seat.input({ type: "touchMotion", id, position });
  }

  up(own: number): void {
    const id = this.#ids.get(own);
    this.#ids.delete(own);
    if (id !== undefined) this.#seat.input({ type: "touchUp", id });
  }

  /** A client can only be told that all its fingers are withdrawn, so those of other sources go too. */
  cancel(): void {
    if (this.#ids.size > 0) this.#seat.input({ type: "touchCancel" });
    this.#ids.clear();
  }
}
