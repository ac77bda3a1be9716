import type { Client, Seat } from "../server/index";

/** evdev's KEY_UNKNOWN, which has no keysym. */
const UNKNOWN_KEY = 240;

/**
 * The X server makes Xwayland's keyboard its core keyboard at the first key, and takes over its group without telling
 * anyone. Qt would read that key in the wrong group, so the first is a blank one, before any program is there to get it.
 */
export function sendFirstKey(seat: Seat, xwayland: Client): void {
  for (const state of [1, 0]) seat.keyboard.sendTo(xwayland, "key", seat.display.nextSerial(), 0, UNKNOWN_KEY, state);
}
