import type { Request } from "../ffi/x11/connection";
import { EventMask } from "../ffi/x11/events";
import { rawRequest } from "../ffi/x11/raw-request";
import { Atom, type X11Window } from "../ffi/x11/window";
import { SUPPORTED_HINTS } from "./atoms";
import { type Context, requireExtension, rootOf } from "./context";

const [REDIRECT_SUBWINDOWS, MANUAL] = [2, 1];
const [CHANGE_HOSTS, INSERT, SERVER_INTERPRETED] = [109, 0, 5];

/** Becomes the window manager, in the name of `window`. Xwayland accepts programs from then on. */
export async function takeOverRoot({ connection, atoms }: Context, window: X11Window): Promise<void> {
  const root = rootOf(connection);
  const { opcode } = await requireExtension(connection, "Composite");
  root.setAttributes({
    eventMask: EventMask.substructureRedirect | EventMask.substructureNotify | EventMask.propertyChange,
  });
  // Xwayland makes a surface only for a window that is redirected.
  connection.send(rawRequest({ opcode, detail: REDIRECT_SUBWINDOWS, body: Uint32Array.of(root.id, MANUAL) }));
  connection.send(admitUser(process.geteuid?.() as number));

  const supported = SUPPORTED_HINTS.map((name) => atoms[name]);
  root.setProperty(atoms._NET_SUPPORTED, Atom.ATOM, supported);
  window.setProperty(atoms._NET_WM_NAME, atoms.UTF8_STRING, "wltk");
  for (const holder of [window, root]) holder.setProperty(atoms._NET_SUPPORTING_WM_CHECK, Atom.WINDOW, [window.id]);
  window.ownSelection(atoms._NET_WM_CM_S0);
  window.ownSelection(atoms.WM_S0);
  await connection.roundtrip();
}

/** As at-spi-bus-launcher does. Without it, Qt 5 tries to register before it has connected, and never tries again. */
export function announceAccessibility({ connection, atoms }: Context, address: string): void {
  rootOf(connection).setProperty(atoms.AT_SPI_BUS, Atom.STRING, address);
  connection.flush();
}

/**
 * Given no authority file, Xwayland admits its own user and no other. But it goes by name, which a user in a
 * container may not have; this adds the number.
 */
function admitUser(uid: number): Request {
  const address = Buffer.from(`localuser\0#${uid}`);
  const body = Buffer.concat([Uint8Array.of(SERVER_INTERPRETED, 0, address.length, 0), address]);
  return rawRequest({ opcode: CHANGE_HOSTS, detail: INSERT, body });
}
