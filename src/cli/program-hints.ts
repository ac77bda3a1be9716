// Likely causes of a program's failure that the compositor can see, and the program's own message would not name.

import type { Compositor } from "../lib/compositor/index";

/** Watches from before the program starts. The result gives the hint, if there is one, once it has failed. */
export type Hint = () => string | undefined;

/** What a shell has run is anybody's guess. */
const SHELL = /(^|\/)(ba|da|z)?sh$/;

/** For a program that was started without an X server. */
export function xwaylandHint({ display }: Compositor, [name = ""]: readonly string[]): Hint {
  let hasConnected = false;
  display.once("client", () => (hasConnected = true));
  return () =>
    hasConnected || SHELL.test(name)
      ? undefined
      : "it never connected to Wayland; if it is an X11 program, add --xwayland";
}

/** For a program that was handed one connection, and has no socket for another. */
export function socketHint({ display, windows }: Compositor): Hint {
  let [hasConnected, hasShown] = [false, false];
  // A filter hears of each client that asks what there is.
  display.addGlobalFilter(() => (hasConnected = true));
  windows.once("add", () => (hasShown = true));
  return () =>
    hasConnected && !hasShown
      ? "--socketpair allows one connection; if the program makes a second, as SDL 3 does, add --socket NAME"
      : undefined;
}
