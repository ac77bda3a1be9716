// What EWMH has a window manager say of the desktop, on the root window. There is one, as large as all outputs.

import { boundingRect } from "../base/geometry";
import { Atom } from "../ffi/x11/window";
import { type Context, rootOf } from "./context";

/** The number of the one desktop. */
export const DESKTOP = 0;

/** Sets the desktop's properties, and keeps them up to date until the connection ends. */
export function publishDesktop({ atoms, compositor, connection }: Context): void {
  const { screens, workArea } = compositor;
  const root = rootOf(connection);
  root.setProperty(atoms._NET_NUMBER_OF_DESKTOPS, Atom.CARDINAL, [1]);
  root.setProperty(atoms._NET_CURRENT_DESKTOP, Atom.CARDINAL, [DESKTOP]);
  root.setProperty(atoms._NET_DESKTOP_NAMES, atoms.UTF8_STRING, "wltk\0");
  root.setProperty(atoms._NET_DESKTOP_VIEWPORT, Atom.CARDINAL, [0, 0]);

  const publishAreas = (): void => {
    const { bounds, outputs } = screens;
    // The root begins at 0,0, wherever the outputs do.
    root.setProperty(atoms._NET_DESKTOP_GEOMETRY, Atom.CARDINAL, [bounds.x + bounds.width, bounds.y + bounds.height]);
    const { x, y, width, height } = boundingRect(outputs.map((output) => workArea.usableArea(output)));
    root.setProperty(atoms._NET_WORKAREA, Atom.CARDINAL, [x, y, width, height]);
  };
  publishAreas();
  connection.onDestroy(screens.on("change", publishAreas));
  connection.onDestroy(workArea.on("change", publishAreas));
}
