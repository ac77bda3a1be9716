import { DEFAULT_REFRESH } from "../../compositor/index";
import { xcbPresent } from "../../ffi/xcb-drawing";
import type { HostServer } from "./server";

const GENERIC_EVENT = 35;
const COMPLETE_NOTIFY_MASK = 2;

/** Returns a way to ask for `onFrame`, which comes once the server has dealt with all so far and has refreshed. */
export function framePacer({ connection, present }: HostServer, window: number, onFrame: () => void): () => void {
  if (!present)
    return () => void Promise.all([connection.roundtrip(), Bun.sleep(1000 / DEFAULT_REFRESH)]).then(onFrame);
  const subscription = connection.generateId();
  connection.send((c) => xcbPresent.xcb_present_select_input(c, subscription, window, COMPLETE_NOTIFY_MASK));
  connection.on("event", (event) => {
    if (event.type !== "other" || event.code !== GENERIC_EVENT) return;
    if (event.bytes.readUInt8(1) === present.opcode && event.bytes.readUInt32LE(12) === subscription) onFrame();
  });
  // With a divisor of 1, a count that has passed stands for the next refresh.
  return () => connection.send((c) => xcbPresent.xcb_present_notify_msc(c, window, 0, 0, 1, 0));
}
