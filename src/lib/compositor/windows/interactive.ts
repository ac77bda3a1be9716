// Moving and resizing a window with a held button or finger.

import { XdgToplevel } from "../../../../protocols/xdg-shell";
import { addPoints, type Point, subtractPoints } from "../../base/geometry";
import type { Press } from "../../server/index";
import type { Window } from "./window";

const { top, bottom, left, right } = XdgToplevel.ResizeEdge;

export function dragToMove(window: Window, press: Press): void {
  const start = window.geometry;
  follow(window, press, (delta) => window.moveTo(addPoints(start, delta)));
}

/** `edges` is a value of `XdgToplevel.ResizeEdge`. */
export function dragToResize(window: Window, press: Press, edges: number): void {
  if (!window.isFloating) return;
  const { x, y, width, height } = window.geometry;
  const fixed = { right: edges & left ? x + width : undefined, bottom: edges & top ? y + height : undefined };
  const growth = (delta: number, start: number, end: number): number =>
    edges & start ? -delta : edges & end ? delta : 0;
  window.setStates({ resizing: true });
  follow(
    window,
    press,
    (delta) =>
      window.resizeTo(
        { width: width + growth(delta.x, left, right), height: height + growth(delta.y, top, bottom) },
        fixed,
      ),
    () => window.setStates({ resizing: false }),
  );
}

function follow(window: Window, press: Press, move: (delta: Point) => void, end?: () => void): void {
  const stop = press.grab({
    move: (position) => window.isFloating && move(subtractPoints(position, press.position)),
    release: () => {
      unwatch();
      end?.();
    },
  });
  const unwatch = window.onDestroy(stop);
}
