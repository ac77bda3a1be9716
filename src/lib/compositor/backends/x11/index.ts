import { withTimeout } from "../../../base/time.ts";
import { X11Connection } from "../../../ffi/x11/connection.ts";
import { dialAside } from "../../../ffi/x11/dial.ts";
import type { Backend } from "../backend.ts";
import { lostHost, START_MILLISECONDS, windowSpecs } from "../windowed.ts";
import { HostKeyboard } from "./keyboard.ts";
import { surveyServer } from "./server.ts";
import { HostWindow } from "./window.ts";

/** Shows each output in a window of an X server, such as `:0`. */
export function x11Backend(display: string): Backend {
  return {
    async start(context) {
      const ended = new AbortController();
      context.onDestroy(() => ended.abort());
      const open = async (): Promise<void> => {
        const connection = new X11Connection(await dialAside(display, ended.signal));
        context.onDestroy(() => connection.destroy());
        connection.on("lost", () => context.end(lostHost("X server", `the connection to ${display} was closed`)));
        const server = await surveyServer(connection);
        const keyboard = await HostKeyboard.open(connection, context.addKeyboard());
        // Side by side, where no window manager places them.
        let x = 0;
        for (const spec of windowSpecs(context, "X11")) {
          new HostWindow(context, server, keyboard, { ...spec, x, y: 0 });
          x += spec.width;
        }
        await connection.roundtrip();
      };
      await withTimeout(open(), START_MILLISECONDS, `the X11 display ${display} to answer`);
    },
  };
}
