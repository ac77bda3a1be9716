import type { WindowStates } from "../compositor/index";
import { Atom, type X11Window } from "../ffi/x11/window";
import type { Atoms } from "./atoms";

export type States = Omit<WindowStates, "resizing">;

/** The values of WM_STATE. */
export const WmState = { withdrawn: 0, normal: 1, iconic: 3 } as const;

/** The atoms of _NET_WM_STATE that make up each state. */
const STATE_ATOMS = {
  activated: ["_NET_WM_STATE_FOCUSED"],
  maximized: ["_NET_WM_STATE_MAXIMIZED_HORZ", "_NET_WM_STATE_MAXIMIZED_VERT"],
  fullscreen: ["_NET_WM_STATE_FULLSCREEN"],
  minimized: ["_NET_WM_STATE_HIDDEN"],
} as const;

/** Whether a list of atoms has any of those that make up a state. */
export function mentions(list: Iterable<number>, state: keyof States, atoms: Atoms): boolean {
  return STATE_ATOMS[state].some((name) => [...list].includes(atoms[name]));
}

/** The states that a program asks its window to start in. */
export async function readStates(window: X11Window, atoms: Atoms): Promise<States> {
  const list = (await window.getProperty(atoms._NET_WM_STATE))?.words ?? [];
  const [maximized, fullscreen] = [mentions(list, "maximized", atoms), mentions(list, "fullscreen", atoms)];
  return { activated: false, minimized: false, maximized, fullscreen };
}

export function publishStates(window: X11Window, states: States, atoms: Atoms): void {
  const names = Object.entries(STATE_ATOMS).flatMap(([state, names]) => (states[state as keyof States] ? names : []));
  const list = names.map((name) => atoms[name]);
  window.setProperty(atoms._NET_WM_STATE, Atom.ATOM, list);
  setWmState(window, states.minimized ? WmState.iconic : WmState.normal, atoms);
}

export function setWmState(window: X11Window, state: number, atoms: Atoms): void {
  window.setProperty(atoms.WM_STATE, atoms.WM_STATE, [state, Atom.NONE]);
}

/** Says that a window has no frame around it. */
export function publishFrameExtents(window: X11Window, atoms: Atoms): void {
  window.setProperty(atoms._NET_FRAME_EXTENTS, Atom.CARDINAL, [0, 0, 0, 0]);
}
