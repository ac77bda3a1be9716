import { subtractPoints } from "../../base/geometry";
import { XdgToplevelDrags } from "../../server/shell/xdg-toplevel-drag";
import type { Compositor } from "../compositor";

/** Moves a window with the drag that it is attached to, and lets the drop reach what lies beneath it. */
export function serveToplevelDrags({ seat, windows }: Compositor): void {
  new XdgToplevelDrags(seat).on("carry", (dragged, drag) => {
    const { surface } = dragged.toplevel;
    const follow = (): void => {
      const window = windows.owning(surface);
      if (!window) return;
      window.view.takesInput = false;
      window.moveTo(subtractPoints(drag.position, dragged.offset));
    };
    dragged.onDestroy(() => {
      const view = windows.owning(surface)?.view;
      if (view) view.takesInput = true;
    });
    dragged.onDestroy(windows.on("add", follow));
    dragged.onDestroy(drag.on("move", follow));
    follow();
  });
}
