import type { Seat, SeatPolicy } from "../server/index";
import type { Layers } from "./layers";

/**
 * Decides who may open a menu, and with it take the keyboard. Nobody takes it from an overlay that insists on it.
 * With `needsInput`, a client in the background must be answering a click; by default it need not, since a program
 * under test often acts by itself.
 */
export function seatPolicy(seat: Seat, layers: Layers, { needsInput }: { needsInput: boolean }): SeatPolicy {
  return {
    grantPopupGrab: ({ surface: { client }, serial }) => {
      const overlay = layers.exclusiveSurface;
      if (overlay) return overlay.client === client;
      return !needsInput || seat.keyboard.focus?.client === client || seat.isPressSerial(client, serial);
    },
  };
}
