import { describe, expect, test } from "bun:test";
import { readFileSync, writeSync } from "node:fs";
import { createPipe } from "../../src/lib/ffi/fd";
import { record } from "../support/actor";
import { DESKTOP, staged } from "../support/stage";

const [COPY, MOVE, ASK] = [1, 2, 4];

function offering(source, text) {
  source.offer("text/plain");
  source.on("send", (_, fd) => writeSync(fd.number, text));
  return source;
}

async function receive(c, offer) {
  const [output, input] = createPipe();
  using _output = output;
  offer.receive("text/plain", input.number);
  input.close();
  await c.sync();
  await c.sync();
  return readFileSync(output.number, "utf8");
}

const control = (name, set, event) => (c) => {
  const device = c[name].getDataDevice(c.wl_seat);
  return { device, event, source: () => c[name].createDataSource(), set: (source) => device[set](source) };
};
const focused = (name, getDevice, createSource) => (c) => {
  const device = c[name][getDevice](c.wl_seat);
  const set = (source) => device.setSelection(source, 0);
  return { device, event: "selection", source: () => c[name][createSource](), set };
};
const CLIPBOARDS = {
  clipboard: {
    core: focused("wl_data_device_manager", "getDataDevice", "createDataSource"),
    wlr: control("zwlr_data_control_manager_v1", "setSelection", "selection"),
    ext: control("ext_data_control_manager_v1", "setSelection", "selection"),
  },
  "primary selection": {
    core: focused("zwp_primary_selection_device_manager_v1", "getDevice", "createSource"),
    wlr: control("zwlr_data_control_manager_v1", "setPrimarySelection", "primarySelection"),
    ext: control("ext_data_control_manager_v1", "setPrimarySelection", "primarySelection"),
  },
};

describe.each(Object.entries(CLIPBOARDS))("the %s", (_, ways) => {
  const pairs = Object.keys(ways).flatMap((from) => Object.keys(ways).map((to) => [from, to]));
  test.each(pairs)("carries data from %s to %s, until it is replaced or its owner goes", (from, to) =>
    staged(async (stage, owner) => {
      const reader = await stage.join();
      const [giver, taker] = [ways[from](owner), ways[to](reader)];
      const log = record(taker.device);
      const offer = () => log.last[taker.event][0];
      await owner.window();
      const first = offering(giver.source(), "first");
      const fate = record(first);
      giver.set(first);
      await reader.window();
      const stale = offer();
      expect(await receive(reader, stale)).toBe("first");
      giver.set(offering(giver.source(), "second"));
      await stage.sync();
      expect([await receive(reader, stale), await receive(reader, offer())]).toEqual(["", "second"]);
      expect(fate.take()).toEqual(["send text/plain", "cancelled"]);
      owner.connection.destroy();
      await stage.sync();
      expect(offer()).toBeNull();
    })(),
  );

  test(
    "is not shown to a client without focus",
    staged(async (stage, owner) => {
      const log = record(ways.core(await stage.join()).device);
      await owner.window();
      const giver = ways.core(owner);
      giver.set(offering(giver.source(), "secret"));
      await stage.sync();
      expect(log.take()).toEqual([]);
    }),
  );
});

describe("a drag", () => {
  /** From a window at 0,0 to another client's at 32,32, which it has just entered. */
  async function dragging(stage, c, { actions = COPY | MOVE, version = 3, touch = false } = {}) {
    const target = await stage.join();
    const { surface } = await c.window();
    await target.window();
    const taken = record(target.bind("wl_data_device_manager", version).getDataDevice(target.wl_seat));
    const input = record(c.wl_seat.getPointer(), c.wl_seat.getTouch());
    const at = (x, y) => ({ id: 0, position: { x, y } });
    await (touch ? stage.input({ type: "touchDown", ...at(5, 5) }) : stage.moveTo(5, 5).then(stage.press));
    const source = offering(c.wl_data_device_manager.createDataSource(), "dragged");
    const [given, icon] = [record(source), c.surface()];
    source.setActions(actions);
    const [serial] = input.last[touch ? "down" : "button"];
    c.wl_data_device_manager.getDataDevice(c.wl_seat).startDrag(source, surface, icon, serial);
    c.draw(icon, 20, 20, 0xff00ff00);
    await stage.input({ type: touch ? "touchMotion" : "motion", ...at(122, 112) });
    const drop = () => (touch ? stage.input({ type: "touchUp", id: 0 }) : stage.release());
    return { target, source, given, taken, drop, offer: taken.made.wl_data_offer[0] };
  }

  test.each([false, true])("agrees on an action, shows its icon and delivers (by touch: %p)", (touch) =>
    staged(async (stage, c) => {
      const { target, given, taken, offer, drop } = await dragging(stage, c, { touch });
      expect(stage.colorAt(141, 131)).toBe("00ff00");
      offer.accept(0, "text/plain");
      offer.setActions(COPY | MOVE, MOVE);
      await drop();
      expect(await receive(target, offer)).toBe("dragged");
      offer.finish();
      await stage.sync();
      expect(taken.take(/^(?!selection|motion)/).join("|")).toBe(
        "dataOffer wl_data_offer|offer text/plain|sourceActions 3|enter wl_surface 90 80 wl_data_offer|action 2|drop|leave",
      );
      expect(given.take().join("|")).toBe("target text/plain|action 2|dndDropPerformed|send text/plain|dndFinished");
      expect(stage.colorAt(141, 131)).toBe(DESKTOP);
    })(),
  );

  test.each(
    Object.entries({
      "no type is accepted": ({ offer }) => offer.setActions(COPY, COPY),
      "no action is shared": ({ offer }) => [offer.accept(0, "text/plain"), offer.setActions(ASK, ASK)],
      "it ends over nothing": (_, stage) => stage.moveTo(300, 200),
      "the target goes": ({ target }) => target.connection.destroy(),
    }),
  )("is cancelled if %s", (_, spoil) =>
    staged(async (stage, c) => {
      const drag = await dragging(stage, c);
      await spoil(drag, stage);
      await drag.drop();
      expect([drag.given.take().at(-1), drag.taken.last.drop, stage.seat.drag]).toEqual(["cancelled", undefined, null]);
    })(),
  );

  test(
    "ends with its source",
    staged(async (stage, c) => {
      const { source, taken } = await dragging(stage, c);
      source.destroy();
      await stage.sync();
      expect([taken.take().at(-1), stage.seat.drag]).toEqual(["leave", null]);
    }),
  );

  test(
    "that asks is settled after the drop",
    staged(async (stage, c) => {
      const { given, offer, drop } = await dragging(stage, c, { actions: MOVE | ASK });
      offer.accept(0, "text/plain");
      offer.setActions(MOVE | ASK, ASK);
      await drop();
      offer.setActions(MOVE, MOVE);
      offer.finish();
      await stage.sync();
      expect(given.take().slice(1)).toEqual(["action 4", "dndDropPerformed", "action 2", "dndFinished"]);
    }),
  );

  test(
    "copies to a client that knows no actions",
    staged(async (stage, c) => {
      const { target, given, offer, drop } = await dragging(stage, c, { version: 2 });
      await drop();
      expect(await receive(target, offer)).toBe("dragged");
      offer.destroy();
      await stage.sync();
      expect(given.take()).toEqual(["action 1", "dndDropPerformed", "send text/plain", "dndFinished"]);
    }),
  );
});
