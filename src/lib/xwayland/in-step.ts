import type { X11Connection } from "../ffi/x11/connection";
import type { Client } from "../server/index";

/**
 * Ties Xwayland's two connections together, so that they end as one. The result tells whether it has yet to act on
 * what went over the X11 one, which input must not overtake.
 */
export function keepInStep(connection: X11Connection, client: Client): () => boolean {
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
  return (): boolean => {
    if (requested && !confirming) {
      void connection.roundtrip().then(() => (confirming = false));
      [requested, confirming] = [false, true];
    }
    return confirming;
  };
}
