// Running on a bare console: the session that gives access to its devices, and what the screens on it share.

import type { Backend, BackendContext } from "../backend";
import { Session } from "./session";

/** A kind of screen on the console. It is found first, so that a missing one leaves the console untouched. */
export type ConsoleScreen = (context: BackendContext) => (session: Session) => void | Promise<void>;

/** Takes over the console, shows the outputs on `screen`, and reads its input devices unless told not to. */
export function consoleBackend(screen: ConsoleScreen, { libinput }: { libinput: boolean }): Backend {
  return {
    async start(context) {
      const startScreen = screen(context);
      const session = await Session.open(context);
      await startScreen(session);
      session.on("resume", () => context.resume());
      if (libinput) (await import("../libinput/index")).startLibinput(context, session);
      // Last, so that the devices have released their keys by the time that input is ignored.
      session.on("pause", () => context.pause());
    },
  };
}
