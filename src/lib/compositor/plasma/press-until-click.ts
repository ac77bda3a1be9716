import type { Point } from "../../base/geometry";
import { Destroyable, type Grab, type Press, type Seat } from "../../server/index";

/** Stands in for a button that is held, until a real one goes down or it is destroyed. */
export class PressUntilClick extends Destroyable implements Press {
  readonly surface = null;
  readonly button = null;
  readonly position: Point;
  readonly #seat: Seat;

  /** Moves the pointer to `position`, or as near as it gets. */
  constructor(seat: Seat, position: Point) {
    super();
    seat.pointer.warp(position);
    this.position = seat.pointer.position ?? position;
    this.#seat = seat;
  }

  grab(grab: Grab): () => void {
    const { pointer } = this.#seat;
    const skipRelease = this.onDestroy(() => grab.release());
    this.onDestroy(pointer.on("move", () => pointer.position && grab.move(pointer.position)));
    this.onDestroy(
      this.#seat.addFilter((event) => {
        if (event.type === "button" && event.pressed) this.destroy();
        return this.destroyed;
      }),
    );
    return () => {
      skipRelease();
      this.destroy();
    };
  }
}
