import { WlSeat } from "../../../../protocols/wayland";
import { withTimeout } from "../../base/time";
import { connect } from "../../client/index";
import type { Backend } from "../backend";
import { lostHost, START_MILLISECONDS, windowSpecs } from "../nested";
import { HostClipboards } from "./clipboard";
import { bindGlobals } from "./globals";
import { HostSeat } from "./seat";
import { HostWindow } from "./window";

/** From version 10 a host may repeat keys itself, and then tells no rate for our clients to repeat at. */
const MAX_SEAT_VERSION = 9;

/** Shows each output in a window of another compositor: that of `display`, or else of the environment. */
export function waylandBackend(display: string | undefined, { clipboard }: { clipboard: boolean }): Backend {
  return {
    async start(context) {
      const connection = await connect({ display, timeout: START_MILLISECONDS });
      context.onDestroy(() => connection.destroy());
      connection.on("error", (error) => context.end(lostHost("compositor", error)));

      const open = async (): Promise<void> => {
        const globals = await bindGlobals(connection);
        const windows: HostWindow[] = [];
        const seats = new Map<number, HostSeat>();
        connection.registry.onAnnounce(WlSeat, ({ name, bind }) => {
          const seat = bind({ maxVersion: MAX_SEAT_VERSION });
          // Each seat has clipboards of its own, and we have one pair.
          const shared = clipboard && seats.size === 0 ? new HostClipboards(context, connection, seat) : undefined;
          seats.set(name, new HostSeat(context, seat, globals, windows, shared));
        });
        connection.registry.onRemove(WlSeat, ({ name }) => {
          seats.get(name)?.destroy();
          seats.delete(name);
        });
        // One by one, since outputs are laid out in the order that they are added.
        for (const spec of windowSpecs(context, "WL")) {
          const window = new HostWindow(context, globals, spec);
          windows.push(window);
          await window.configured;
        }
        // The host's keymap, and the size that a tiling host gives, should be there before the first program.
        await connection.roundtrip();
      };
      await withTimeout(open(), START_MILLISECONDS, "the compositor to show a window");
    },
  };
}
