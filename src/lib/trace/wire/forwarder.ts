// A process that carries connections on, untraced, after the tracer has ended. It ends with the last of them.

import { helperCommand } from "../../base/installation";
import { Fd } from "../../ffi/fd";
import { Relay } from "./relay";

const FIRST_FD = 3;

/** Hands pairs of a client's and a compositor's socket to a new process, and closes them here. */
export function startForwarder(pairs: readonly [Fd, Fd][]): void {
  const sockets = pairs.flat();
  const stdio = ["ignore", "ignore", "ignore", ...sockets.map(({ number }) => number)];
  try {
    Bun.spawn(helperCommand("forward", String(pairs.length)), {
      // Bun takes further descriptors than the three that its types know.
      stdio: stdio as [number, number, number],
      cwd: "/",
      detached: true,
    }).unref();
  } finally {
    for (const socket of sockets) socket.close();
  }
}

export function runHelper([pairs]: string[]): void {
  for (let pair = 0; pair < Number(pairs); pair++) {
    new Relay(new Fd(FIRST_FD + 2 * pair), new Fd(FIRST_FD + 2 * pair + 1));
  }
}
