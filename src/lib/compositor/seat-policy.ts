import type { Seat, SeatPolicy } from "../server/index";
import type { Layers } from "./layers";

/**
 * Decides who may open a menu, and with it take the keyboard. Nobody takes it from the lock screen, or from an
 * overlay that insists on it.
 * With `needsInput`, a client in the background must be answering a click; by default it need not, since a program
 * under test often acts by itself. While the session is locked, only a clipboard manager may set a clipboard.
 */
export function seatPolicy(seat: Seat, layers: Layers, { needsInput }: { needsInput: boolean }): SeatPolicy {
  return {
    grantSelection: ({ serial }) => !seat.locked || serial === null,
    grantPopupGrab: ({ surface: { client }, serial }) => {
      if (seat.locked) return false;
      const overlay = layers.exclusiveSurface;
      if (overlay) return overlay.client === client;
      return !needsInput || seat.keyboard.focus?.client === client || seat.isPressSerial(client, serial);
    },
  };
}
