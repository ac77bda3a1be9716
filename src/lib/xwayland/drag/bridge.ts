// Lets drags cross between X11 and Wayland programs.

import { Slot } from "../../base/lifetime";
import type { Client } from "../../server/index";
import type { Context } from "../context";
import type { X11WindowManager } from "../manager";
import type { UnreadInput } from "../unread-input";
import { DropCatcher, X11Drag } from "./from-x11";
import { X11DropTarget } from "./to-x11";

/**
 * Works until the connection ends. The result tells whether an X11 program has yet to catch up with a drag: were the
 * button released before, the drop would be lost.
 */
export function bridgeDrags(
  context: Context,
  xwayland: Client,
  manager: X11WindowManager,
  unread: UnreadInput,
): () => boolean {
  const { atoms, compositor, connection } = context;
  const { scene, seat } = compositor;
  const target = new Slot<X11DropTarget>();

  const awaitHolder = (): void => {
    const holder = manager.showing(seat.pointer.heldPress?.surface);
    // Without pings it could only be guessed whether a program keeps up, and every selection of text would wait.
    if (holder?.hints.speaks(atoms._NET_WM_PING)) unread.add(holder);
  };
  const catcher = new DropCatcher(context, awaitHolder);
  const followPointer = (): void => {
    const press = seat.pointer.heldPress;
    const under = press?.surface?.client === xwayland && scene.surfaceAt(press.position);
    catcher.show(under ? under.client !== xwayland : false);
  };

  const subscriptions = [
    seat.onInput("button", ({ pressed }) => {
      followPointer();
      if (pressed) return;
      catcher.released();
      unread.forget();
    }),
    seat.pointer.on("move", () => {
      followPointer();
      awaitHolder();
    }),
    seat.on("drag", (drag) => {
      if (drag.source instanceof X11Drag) return;
      drag.delegate(xwayland, (surface, source) => {
        const window = manager.showing(surface);
        target.value = window ? new X11DropTarget(context, window.x11, source) : null;
        return target.value;
      });
    }),
  ];
  for (const unsubscribe of subscriptions) connection.onDestroy(unsubscribe);
  return () => Boolean(target.value?.isUndecided) || unread.remains();
}
