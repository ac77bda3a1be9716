import { XdgDialogs } from "../../server/shell/xdg-dialog";
import type { Compositor } from "../compositor";
import { provideHint } from "../hints";
import type { Window } from "./window";

/** A press on a window that has a modal dialog gives that dialog the focus. The press still reaches the window. */
export function serveDialogs({ display, seat, windows }: Compositor): void {
  provideHint(display, "dialog", new XdgDialogs(display));
  const modalOf = (parent: Window): Window | undefined =>
    windows.all.findLast((window) => window.modal && windows.parentOf(window) === parent);

  seat.on("press", ({ surface }) => {
    // A menu that is open in the parent would close as the focus went.
    const pressed = seat.popupGrab.topSurface ? null : windows.owning(surface);
    let dialog: Window | undefined;
    for (let next = pressed && modalOf(pressed); next; next = modalOf(next)) dialog = next;
    if (dialog) windows.activate(dialog);
  });
}
