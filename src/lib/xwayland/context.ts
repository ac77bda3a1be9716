import { WltkError } from "../base/errors";
import type { Compositor } from "../compositor/index";
import type { Extension, X11Connection } from "../ffi/x11/connection";
import { X11Window } from "../ffi/x11/window";
import type { Context as SelectionContext } from "../x11-clipboard/context";
import type { Atoms } from "./atoms";

/** The two sides that the window manager stands between. */
export interface Context extends SelectionContext {
  readonly compositor: Compositor;
  readonly atoms: Atoms;
}

export function rootOf(connection: X11Connection): X11Window {
  return new X11Window(connection, connection.setup.root);
}

export async function requireExtension(connection: X11Connection, name: string): Promise<Extension> {
  const extension = await connection.extension(name);
  if (!extension) throw new WltkError("xwayland", `Xwayland lacks the ${name} extension`);
  return extension;
}
