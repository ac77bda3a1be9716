import { WltkError } from "../base/errors";
import type { Compositor } from "../compositor/index";
import type { Extension, X11Connection } from "../ffi/x11/connection";
import { type Attributes, X11Window } from "../ffi/x11/window";
import type { Atoms } from "./atoms";

/** The two sides that the window manager stands between. */
export interface Context {
  readonly compositor: Compositor;
  readonly connection: X11Connection;
  readonly atoms: Atoms;
}

export function rootOf(connection: X11Connection): X11Window {
  return new X11Window(connection, connection.setup.root);
}

/** A window that is never shown, to own selections and hold properties. */
export function createHiddenWindow(connection: X11Connection, attributes: Attributes = {}): X11Window {
  return X11Window.create(connection, { x: 0, y: 0, width: 1, height: 1 }, attributes);
}

export async function requireExtension(connection: X11Connection, name: string): Promise<Extension> {
  const extension = await connection.extension(name);
  if (!extension) throw new WltkError("xwayland", `Xwayland lacks the ${name} extension`);
  return extension;
}
