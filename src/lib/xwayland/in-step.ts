import type { X11Connection } from "../ffi/x11/connection";
import type { XwaylandServer } from "./server";

/** Ties Xwayland's two connections together: they end as one, and input can wait for what went over the other. */
export function keepInStep(connection: X11Connection, server: XwaylandServer): void {
  const { client } = server;
  connection.destroyWith(client);
  // Without its window manager, the server could show nothing more.
  connection.on("lost", () => client.destroy());

  let [requested, confirming] = [false, false];
  const flush = (): void => void connection.flush();
  connection.on("request", () => {
    requested = true;
    // A click that gives focus thus comes after the focus does.
    client.display.defer(flush);
  });
  server.isBehind = (): boolean => {
    if (requested && !confirming) {
      void connection.roundtrip().then(() => (confirming = false));
      [requested, confirming] = [false, true];
    }
    return confirming;
  };
}
