import { expect, test } from "bun:test";
import { DataDevices, Display, InputMethods, Seat, Shm } from "../../src/lib/server/public";
import { record } from "../support/actor";
import { staged } from "../support/stage";

/** Whether a menu on `window` stays open. */
async function opensMenu(actor, window, serial = 0) {
  const menu = actor.popup(window);
  menu.role.grab(actor.wl_seat, serial);
  await actor.sync();
  if (!menu.log.last.popupDone) await menu.map(40, 30);
  return menu.log.last.popupDone === undefined;
}

test(
  "a menu does not take the keyboard from another client's exclusive overlay",
  staged(async (stage, c) => {
    const window = await c.window();
    const launcher = await stage.join();
    const overlay = await launcher.layer({ setSize: [50, 50], setKeyboardInteractivity: [1] }, 3).map(50, 50);
    expect(await opensMenu(c, window)).toBe(false);
    expect(stage.seat.keyboard.focus).toBe(launcher.served(overlay.surface));
  }),
);

test.each([
  [{}, true],
  [{ strict: true }, false],
  [{ restrict: true }, false],
])("with %j, a menu from the background opens: %p", (options, opens) =>
  staged(async (stage, c) => {
    const window = await c.window();
    const front = await stage.join();
    const focused = await front.window();
    expect(await opensMenu(c, window)).toBe(opens);
    expect(await opensMenu(front, focused)).toBe(true);
  }, options)(),
);

test(
  "under strict, a bar that takes no keyboard opens a menu in answer to a click",
  staged(
    async (stage, c) => {
      const bar = await c.layer().map();
      const pointer = record(c.wl_seat.getPointer());
      await stage.click(200, 150);
      const menu = c.popup(null);
      bar.role.getPopup(menu.role);
      menu.role.grab(c.wl_seat, pointer.last.button[0]);
      await menu.map(40, 30);
      expect(stage.seat.keyboard.focus).toBe(c.served(menu.surface));
    },
    { strict: true },
  ),
);

test(
  "the submenu of a menu that was refused is closed too, and is no violation",
  staged(async (stage, c) => {
    stage.seat.policy = { grantPopupGrab: () => false };
    const menu = c.popup(await c.window());
    const submenu = c.popup(menu);
    for (const { role } of [menu, submenu]) role.grab(c.wl_seat, 0);
    await c.sync();
    expect([menu.log.take(), submenu.log.take()]).toEqual([["popupDone"], ["popupDone"]]);
  }),
);

test(
  "a source that the policy refuses is cancelled",
  staged(async (stage, c) => {
    stage.seat.policy = { grantSelection: ({ serial }) => serial === 7 };
    const device = c.wl_data_device_manager.getDataDevice(c.wl_seat);
    const logs = [7, 8].map((serial) => {
      const source = c.wl_data_device_manager.createDataSource();
      device.setSelection(source, serial);
      return record(source);
    });
    await c.sync();
    expect(logs.map((log) => log.take())).toEqual([[], ["cancelled"]]);
  }),
);

test(
  "clients get each event's own time",
  staged(async (stage, c) => {
    await c.window();
    const log = record(c.wl_seat.getPointer(), c.wl_seat.getKeyboard(), c.wl_seat.getTouch());
    await stage.moveTo(1, 1);
    await stage.input(
      { type: "motion", position: { x: 2, y: 2 }, time: 11 },
      { type: "touchDown", id: 0, position: { x: 2, y: 2 }, time: 22 },
    );
    stage.seat.keyboard.device.key(30, true, 33);
    await c.sync();
    expect([log.last.motion[0], log.last.down[1], log.last.key[1]]).toEqual([11, 22, 33]);
  }),
);

test(
  "a new kind of event passes the filters to its own handler",
  staged(({ seat }) => {
    const turns = [];
    seat.onInput("knob", ({ turn }) => turns.push(turn));
    seat.addFilter((event) => event.turn === 2);
    seat.input({ type: "knob", turn: 1 }, { type: "knob", turn: 2 });
    expect(turns).toEqual([1]);
  }),
);

test("a global that is given the wrong thing says what it wants", () => {
  using display = new Display();
  const seat = new Seat(display);
  expect(() => new DataDevices(display)).toThrow("new DataDevices() takes a Seat as its first argument, not a Display");
  expect(() => new Shm(seat)).toThrow("new Shm() takes a Display as its first argument, not a Seat");
  expect(() => new Seat()).toThrow("new Seat() takes a Display as its first argument, not undefined");
  expect(() => new InputMethods(seat)).toThrow("takes a TextInputs");
});
