// Runs X11 programs: starts Xwayland, and is the window manager that joins its windows to the compositor.

import { messageOf, WltkError } from "../base/errors";
import { withTimeout } from "../base/time";
import type { Compositor } from "../compositor/index";
import { X11Connection } from "../ffi/x11/connection";
import type { Environment } from "../process/display-address";
import { bridgeSelections } from "../x11-clipboard/bridge";
import { ATOM_NAMES } from "./atoms";
import type { Context } from "./context";
import { publishDesktop } from "./desktop";
import { bridgeDrags } from "./drag/bridge";
import { sendFirstKey } from "./first-key";
import { keepInStep } from "./in-step";
import { X11WindowManager } from "./manager";
import { createPidFinder } from "./pid";
import { announceAccessibility, takeOverRoot } from "./root";
import { XwaylandServer } from "./server";
import { SurfaceMatcher } from "./surface-matcher";
import { UnreadInput } from "./unread-input";

const START_MILLISECONDS = 30_000;

/** Whoever runs the compositor and its programs. */
export interface XwaylandHost {
  readonly compositor: Compositor;
  /** What programs are given. */
  env: Environment;
  warn(message: string): void;
}

/** A running Xwayland. */
export interface Xwayland extends AsyncDisposable {
  /** Tells the X11 programs that start from now on where the accessibility bus is. */
  announceAccessibility(address: string): void;
}

/** Starts Xwayland and its window manager, and gives the host's programs a DISPLAY. Throws `xwayland`. */
export async function startXwayland(host: XwaylandHost): Promise<Xwayland> {
  await using undo = new AsyncDisposableStack();
  const server = undo.use(new XwaylandServer(host.compositor.display));
  const ended = server.exited.then((status) => `Xwayland ended with status ${status}`);
  let context: Context;
  try {
    const managed = manage(server, host).then<Context | string>((ready) => ready ?? ended);
    const outcome = await withTimeout(Promise.race([managed, ended]), START_MILLISECONDS, "Xwayland to start");
    if (typeof outcome === "string") throw new Error(`${outcome} as it started`);
    context = outcome;
  } catch (cause) {
    throw new WltkError("xwayland", server.explain(messageOf(cause)), { cause });
  }

  const parts = undo.move();
  // Java waits for a frame around its window before it draws, unless it is told that there will be none.
  const { _JAVA_AWT_WM_NONREPARENTING = "1" } = process.env;
  host.env = { _JAVA_AWT_WM_NONREPARENTING, ...host.env, DISPLAY: server.name };
  void ended.then(async (problem) => {
    if (parts.disposed) return;
    host.env = { ...host.env, DISPLAY: undefined };
    host.warn(server.explain(`${problem}, so only Wayland programs carry on`));
    await parts.disposeAsync();
  });
  return {
    announceAccessibility: (address) => announceAccessibility(context, address),
    [Symbol.asyncDispose]: () => parts.disposeAsync(),
  };
}

/** Sets up the X11 side, which lasts as long as the server's Wayland connection. Resolves with null if it was lost. */
async function manage(server: XwaylandServer, host: XwaylandHost): Promise<Context | null> {
  const { compositor } = host;
  const warn = (message: string): void => host.warn(message);
  const matcher = new SurfaceMatcher(server.client, compositor.surfaces);
  let connection: X11Connection | undefined;
  try {
    connection = new X11Connection(await server.ready);
    const isUnconfirmed = keepInStep(connection, server.client);
    const onError = (error: unknown): void => compositor.display.reportFault(error, null);
    const context = { connection, compositor, onError, atoms: await connection.atoms(ATOM_NAMES) };
    await bridgeSelections(context, compositor.seat);
    const manager = new X11WindowManager(context, matcher, await createPidFinder(connection));
    const [keys, motions] = [new UnreadInput(context, warn), new UnreadInput(context, warn)];
    // An X11 program looks a key up in the keymap that the server has when the program gets round to that key.
    connection.onDestroy(compositor.seat.onInput("key", () => manager.focused && keys.add(manager.focused)));
    server.holdsKeys = () => keys.remains();
    const isDragBehind = bridgeDrags(context, server.client, manager, motions);
    server.isBehind = () => isUnconfirmed() || isDragBehind();
    sendFirstKey(compositor.seat, server.client);
    publishDesktop(context);
    await takeOverRoot(context, manager.window);
    return connection.destroyed ? null : context;
  } catch (error) {
    // How the server ended says more than what that did to us.
    if (connection?.destroyed ?? (error instanceof WltkError && error.code === "x11-connect")) return null;
    throw error;
  }
}
