// What programs ask of the window manager by client messages.

import { XdgToplevel } from "../../../protocols/xdg-shell";
import type { Rect } from "../base/geometry";
import type { EventOf } from "../ffi/x11/events";
import type { ToplevelRequest, WindowRequest } from "../server/index";
import type { Context } from "./context";
import type { ManagedWindow } from "./managed-window";
import { mentions, WmState } from "./states";

const [ADD, TOGGLE] = [1, 2];
/** The edges by the direction of _NET_WM_MOVERESIZE. The next direction is a move. */
const EDGES = (["topLeft", "top", "topRight", "right", "bottomRight", "bottom", "bottomLeft", "left"] as const).map(
  (name) => XdgToplevel.ResizeEdge[name],
);

export function answerMessage(context: Context, managed: ManagedWindow, message: EventOf<"clientMessage">): void {
  const { atoms, compositor } = context;
  const { atom, data } = message;
  const { window } = managed;
  const request = (wish: WindowRequest | ToplevelRequest): void => {
    if (window) compositor.windows.request(window, wish);
  };

  if (atom === atoms._NET_ACTIVE_WINDOW) request({ type: "activate" });
  else if (atom === atoms._NET_CLOSE_WINDOW) managed.close();
  else if (atom === atoms._NET_MOVERESIZE_WINDOW) managed.request(wantedArea(data));
  else if (atom === atoms.WM_CHANGE_STATE && data[0] === WmState.iconic) request({ type: "minimize", on: true });
  else if (atom === atoms._NET_WM_STATE) {
    for (const state of ["maximized", "fullscreen"] as const) {
      if (!mentions(data.slice(1, 3), state, atoms)) continue;
      const on = data[0] === TOGGLE ? !managed.states[state] : data[0] === ADD;
      if (window) request(state === "maximized" ? { type: "maximize", on } : { type: "fullscreen", on, output: null });
      else managed.states = { ...managed.states, [state]: on };
    }
  } else if (atom === atoms._NET_WM_MOVERESIZE) {
    const [press, edges] = [compositor.seat.pointer.heldPress, EDGES[data[2]]];
    if (!press || press.surface !== managed.surface) return;
    if (edges) request({ type: "resize", press, edges });
    else if (data[2] === EDGES.length) request({ type: "move", press });
  }
}

/** Bits 8 to 11 say which of the four values count. With no frame, the gravity in the lower bits changes nothing. */
function wantedArea([flags = 0, ...values]: readonly number[]): Partial<Rect> {
  const fields = ["x", "y", "width", "height"].map((name, index) => [name, (values[index] ?? 0) | 0]);
  return Object.fromEntries(fields.filter((_, index) => flags & (1 << (8 + index))));
}
