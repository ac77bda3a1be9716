import { messageOf } from "../../base/errors";
import { withTimeout } from "../../base/time";
import { X11Connection } from "../../ffi/x11/connection";
import { dialAside } from "../../ffi/x11/dial";
import { bridgeSelections } from "../../x11-clipboard/bridge";
import { SELECTION_ATOMS } from "../../x11-clipboard/context";
import type { Backend, BackendContext } from "../backend";
import { lostHost, START_MILLISECONDS, windowSpecs } from "../nested";
import { HostKeyboard } from "./keyboard";
import { queryServer } from "./server";
import { HostWindow } from "./window";

/** Shows each output in a window of an X server, such as `:0`. */
export function x11Backend(display: string, { clipboard }: { clipboard: boolean }): Backend {
  return {
    async start(context) {
      const ended = new AbortController();
      context.onDestroy(() => ended.abort());
      const open = async (): Promise<void> => {
        const connection = new X11Connection(await dialAside(display, ended.signal));
        context.onDestroy(() => connection.destroy());
        connection.on("lost", () => context.end(lostHost("X server", `the connection to ${display} was closed`)));
        const server = await queryServer(connection);
        const keyboard = await HostKeyboard.open(connection, context.addKeyboard());
        if (clipboard) await shareClipboards(context, connection);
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

async function shareClipboards(context: BackendContext, connection: X11Connection): Promise<void> {
  const onError = (error: unknown): void => context.warn(`cannot share the clipboard: ${messageOf(error)}`);
  const atoms = await connection.atoms(SELECTION_ATOMS);
  await bridgeSelections({ connection, atoms, onError }, context.selections).catch(onError);
}
