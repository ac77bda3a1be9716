// XDND, by which X11 programs drag and drop: the two windows send each other client messages, and the data goes
// through the selection XdndSelection.

import { WlDataDeviceManager } from "../../../../protocols/wayland";
import type { Atoms } from "../atoms";

export const XDND_VERSION = 5;
/** In the second word of XdndEnter: the types are too many for the message, and are in XdndTypeList. */
export const HAS_TYPE_LIST = 1;
/** In the second word of XdndStatus and XdndFinished. */
export const ACCEPTED = 1;
/** In the second word of XdndStatus: send XdndPosition for every motion. */
export const WANTS_POSITIONS = 2;
/** How long a program gets to finish a drop. */
export const PATIENCE_MILLISECONDS = 10_000;

export const { none: NO_ACTION, copy: COPY, move: MOVE } = WlDataDeviceManager.DndAction;

/** Wayland has no links, so all that is not a move is a copy. */
export function toWaylandAction(atom: number, atoms: Atoms): number {
  return atom === atoms.XdndActionMove ? MOVE : COPY;
}

export function toX11Action(action: number, atoms: Atoms): number {
  return action === NO_ACTION ? 0 : action === MOVE ? atoms.XdndActionMove : atoms.XdndActionCopy;
}
