import type { Point } from "../../base/geometry";
import type { Grab, Press, Seat } from "../../server/index";

/** Moves the pointer to `position`, and stands in for a button that is held there until a real one goes down. */
export function pressUntilClick(seat: Seat, position: Point): Press {
  const { pointer } = seat;
  pointer.warp(position);
  const grab = ({ move, release }: Grab): (() => void) => {
    const unwatch = pointer.on("move", () => pointer.position && move(pointer.position));
    const unfilter = seat.addFilter((event) => {
      if (event.type !== "button" || !event.pressed) return false;
      stop();
      release();
      return true;
    });
    const stop = (): void => {
      unwatch();
      unfilter();
    };
    return stop;
  };
  return { surface: null, button: null, position: pointer.position ?? position, grab };
}
