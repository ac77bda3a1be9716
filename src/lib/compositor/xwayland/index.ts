import { messageOf, WltkError } from "../../base/errors.ts";
import { withTimeout } from "../../base/time.ts";
import { X11Connection } from "../../ffi/x11/connection.ts";
import type { Compositor } from "../compositor.ts";
import type { Host } from "../host.ts";
import { ATOM_NAMES } from "./atoms.ts";
import { bridgeSelections } from "./clipboard/bridge.ts";
import { X11WindowManager } from "./manager.ts";
import { takeOverRoot } from "./root.ts";
import { XwaylandServer } from "./server.ts";
import { SurfaceMatcher } from "./surface-matcher.ts";

const START_MILLISECONDS = 30_000;

/** Starts Xwayland and its window manager, and gives the host's programs a DISPLAY. Throws `xwayland`. */
export async function startXwayland(host: Host): Promise<AsyncDisposable> {
  await using undo = new AsyncDisposableStack();
  const server = undo.use(new XwaylandServer(host.compositor.display));
  const matcher = undo.use(new SurfaceMatcher(server.client, host.compositor.surfaces));
  const ended = server.exited.then((status) => `Xwayland ended with status ${status}`);

  let connection: X11Connection;
  try {
    const failed = ended.then((problem) => Promise.reject(new Error(`${problem} as it started`)));
    const managed = manage(server, matcher, host.compositor).then((made) => made ?? failed);
    connection = undo.use(await withTimeout(Promise.race([managed, failed]), START_MILLISECONDS, "Xwayland to start"));
  } catch (cause) {
    throw new WltkError("xwayland", server.explain(messageOf(cause)), { cause });
  }

  const parts = undo.move();
  host.env = { ...host.env, DISPLAY: server.name };
  // Without its window manager, the server could show nothing more.
  connection.on("lost", () => server.client.destroy());
  void ended.then(async (problem) => {
    if (parts.disposed) return;
    host.env = { ...host.env, DISPLAY: undefined };
    host.warn(server.explain(`${problem}, so only Wayland programs carry on`));
    await parts.disposeAsync();
  });
  return parts;
}

/** Resolves with the connection that everything on the X11 side ends with, or with null if the server has gone. */
async function manage(
  server: XwaylandServer,
  matcher: SurfaceMatcher,
  compositor: Compositor,
): Promise<X11Connection | null> {
  const connection = new X11Connection(await server.ready);
  try {
    const context = { connection, compositor, atoms: await connection.atoms(ATOM_NAMES) };
    await bridgeSelections(context);
    await takeOverRoot(context, new X11WindowManager(context, matcher).window);
    return connection.destroyed ? null : connection;
  } catch (error) {
    if (connection.destroyed) return null;
    connection.destroy();
    throw error;
  }
}
