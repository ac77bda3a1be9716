import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { until } from "../support/run";
import { DESKTOP, staged } from "../support/stage";
import { refusedWith } from "./refusal";

const KEY_A = 30;

/** A client that has asked to lock, and has a configured surface on the first output. */
async function locker(stage) {
  const actor = await stage.join();
  const lock = actor.ext_session_lock_manager_v1.lock();
  const log = record(lock);
  const cover = async (output = actor.wl_output) => {
    const surface = actor.surface();
    const role = lock.getLockSurface(surface, output);
    const heard = record(role);
    await stage.sync();
    const draw = (color = 0xff0000ff) => {
      const [serial, width, height] = heard.last.configure;
      role.ackConfigure(serial);
      actor.draw(surface, width, height, color);
      return stage.sync();
    };
    return { surface, role, heard, draw };
  };
  await until(() => log.last.locked ?? log.last.finished);
  return { actor, lock, log, cover };
}

test(
  "a lock hides the desktop and keeps all input from it, until it is unlocked",
  staged(async (stage, c) => {
    const window = await c.window(400, 300);
    await c.layer({ setSize: [50, 50], setKeyboardInteractivity: [1] }, 3).map(50, 50);
    const below = record(c.wl_seat.getKeyboard(), c.wl_seat.getPointer(), c.wl_seat.getTouch());
    await stage.input({ type: "touchDown", id: 0, position: { x: 9, y: 9 } });
    await stage.moveTo(10, 10);
    await stage.press();
    below.take();
    const { actor, lock, log, cover } = await locker(stage);
    await stage.sync();
    expect([log.take(), stage.colorAt(5, 5), stage.colorAt(200, 150)]).toEqual([["locked"], DESKTOP, DESKTOP]);
    expect(below.take(/^(leave|cancel)/).sort()).toEqual(["cancel", "leave wl_surface", "leave wl_surface"]);

    const above = record(actor.wl_seat.getKeyboard(), actor.wl_seat.getPointer());
    await (await cover()).draw();
    await stage.release();
    // Neither a new window nor a menu gets past it.
    await c.window(400, 300);
    const menu = c.popup(window);
    menu.role.grab(c.wl_seat, 0);
    await stage.click(20, 20);
    await stage.type(KEY_A);
    expect([stage.colorAt(200, 150), menu.log.take(), below.take()]).toEqual(["0000ff", ["popupDone"], []]);
    expect(above.take(/^(key|button) /)).toEqual(["button 272 1", "button 272 0", "key 30 1", "key 30 0"]);

    lock.unlockAndDestroy();
    await stage.type(KEY_A);
    expect([stage.colorAt(200, 150), below.take(/^key /)]).toEqual(["ff0000", ["key 30 1", "key 30 0"]]);
  }),
);

test(
  "the session stays locked if the locker dies, until another takes over",
  staged(async (stage, c) => {
    await c.window(400, 300);
    const first = await locker(stage);
    await (await first.cover()).draw();
    expect((await locker(stage)).log.take()).toEqual(["finished"]);
    const keys = record(c.wl_seat.getKeyboard());
    first.actor.connection.destroy();
    await stage.click(5, 5);
    await stage.type(KEY_A);
    expect([stage.compositor.locked, stage.colorAt(5, 5), keys.take(/^(key|enter) /)]).toEqual([true, DESKTOP, []]);
    (await locker(stage)).lock.unlockAndDestroy();
    await stage.sync();
    expect(stage.colorAt(5, 5)).toBe("ff0000");
  }),
);

test(
  "a lock that is withdrawn at once leaves the session as it was",
  staged(async (stage, c) => {
    c.ext_session_lock_manager_v1.lock().destroy();
    await stage.sync();
    expect(stage.compositor.locked).toBe(false);
    (await locker(stage)).actor.connection.destroy();
    await stage.sync();
    c.ext_session_lock_manager_v1.lock().destroy();
    await stage.sync();
    expect(stage.compositor.locked).toBe(true);
  }),
);

test(
  "each output has its own lock surface, which follows its size",
  staged(async (stage) => {
    const second = stage.screens.add({ width: 200, height: 100, scale: 2 });
    const { actor, cover } = await locker(stage);
    const [left, right] = [await cover(actor.outputs()[0]), await cover(actor.outputs()[1])];
    expect([left.heard.take(), right.heard.take()]).toEqual([["configure 400 300"], ["configure 100 50"]]);
    await right.draw(0xff00ff00);
    await stage.click(410, 10);
    expect(stage.colorAt(5, 5, { output: 1 })).toBe("00ff00");
    expect(stage.seat.keyboard.focus).toBe(actor.served(right.surface));
    stage.screens.remove(second);
    expect(stage.seat.keyboard.focus).toBe(actor.served(left.surface));
  }),
);

test(
  "an input method and the compositor's shortcuts get no keys while it is locked, and the clipboard stays",
  staged(async (stage, c) => {
    const grab = record(c.zwp_input_method_manager_v2.getInputMethod(c.wl_seat).grabKeyboard());
    const shortcuts = [];
    stage.seat.addShortcutFilter((event) => shortcuts.push(event) > 0);
    const { actor, cover } = await locker(stage);
    const keys = record(actor.wl_seat.getKeyboard());
    await cover();
    c.wl_data_device_manager.getDataDevice(c.wl_seat).setSelection(c.wl_data_device_manager.createDataSource(), 0);
    await stage.type(KEY_A);
    expect([grab.take(/^key /), shortcuts, stage.seat.selection.source]).toEqual([[], [], null]);
    expect(keys.take(/^key /)).toHaveLength(2);
  }),
);

const covered = (c) => {
  const [lock, surface] = [c.ext_session_lock_manager_v1.lock(), c.surface()];
  const role = lock.getLockSurface(surface, c.wl_output);
  role.on("configure", (serial) => role.ackConfigure(serial));
  return { lock, surface, role };
};
const MISTAKES = {
  "ext_session_lock_v1.invalid_destroy": async (c) => {
    const { lock } = covered(c);
    await new Promise((resolve) => lock.on("locked", resolve));
    lock.destroy();
  },
  "ext_session_lock_v1.invalid_unlock": (c) => covered(c).lock.unlockAndDestroy(),
  "ext_session_lock_v1.role": (c) =>
    c.ext_session_lock_manager_v1.lock().getLockSurface(c.toplevel().surface, c.wl_output),
  "ext_session_lock_v1.duplicate_output": (c) => covered(c).lock.getLockSurface(c.surface(), c.wl_output),
  "ext_session_lock_v1.already_constructed": (c) => {
    const surface = c.surface();
    c.draw(surface);
    c.ext_session_lock_manager_v1.lock().getLockSurface(surface, c.wl_output);
  },
  "ext_session_lock_surface_v1.commit_before_first_ack": (c) => c.draw(covered(c).surface, 400, 300),
  "ext_session_lock_surface_v1.null_buffer": async (c) => {
    const { surface } = covered(c);
    await c.sync();
    surface.commit();
  },
  "ext_session_lock_surface_v1.dimensions_mismatch": async (c) => {
    const { surface } = covered(c);
    await c.sync();
    c.draw(surface, 400, 299);
  },
  "ext_session_lock_surface_v1.invalid_serial": (c) => covered(c).role.ackConfigure(99_999),
};
for (const [error, misbehave] of Object.entries(MISTAKES)) test(error, refusedWith(error, misbehave));
