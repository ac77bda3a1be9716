import { expect, test } from "bun:test";
import { LIMITS } from "../../src/lib/server/index";
import * as acts from "../faults/acts";
import { WireClient } from "../faults/wire-client";
import { until } from "../support/run";
import { staged } from "../support/stage";

/** More than any socket holds. */
const KEYS = LIMITS.unreadBytes / 24;

/** A client with a window that reads only when told to, and a flood of keys that it has not read. */
function flooded({ display, seat }) {
  const client = new WireClient(display.connect(), () => display.dispatch());
  const keyboard = client.use("wl_seat").getKeyboard();
  acts.openWindow(client);
  client.roundtrip();
  const served = [...display.clients].at(-1);
  for (let index = 0; index < KEYS; index++) seat.keyboard.device.key(30, index % 2 === 0);
  return { client, keyboard, served };
}

test(
  "a client that is behind holds up nobody, and then gets everything in order",
  staged(async (stage, other) => {
    const { client, keyboard, served } = flooded(stage);
    using _ = client;
    const heard = [];
    client.onEvent = (_, { key }) => heard.push(key);
    // An object that is destroyed meanwhile, a descriptor, and a round trip all keep their places.
    keyboard.release();
    client.use("wl_seat").getKeyboard();
    const barrier = client.display.sync();
    client.flush();
    await other.window();
    expect([served.destroyed, served.hasUnreadEvents]).toEqual([false, true]);

    await until(() => {
      client.read();
      return barrier.last.done;
    });
    const firstAfterKeys = heard.findIndex((name) => name !== "key");
    expect(firstAfterKeys).toBe(Math.ceil(KEYS));
    expect(heard.slice(firstAfterKeys, heard.indexOf("done"))).toEqual([
      "deleteId",
      "keymap",
      "repeatInfo",
      "enter",
      "modifiers",
    ]);
  }),
);
