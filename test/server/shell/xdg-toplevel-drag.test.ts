import { expect, test } from "bun:test";
import { record } from "../../support/actor";
import { staged } from "../../support/stage";
import { refusedWith } from "../refusal";

function newDrag(c) {
  const source = c.wl_data_device_manager.createDataSource();
  return { source, drag: c.xdg_toplevel_drag_manager_v1.getXdgToplevelDrag(source) };
}

/** Presses at 5,5 of a new window, and starts a drag there. `prepare` runs just before that. */
async function dragging(stage, c, prepare = () => {}) {
  const window = await c.window(200, 200);
  const pointer = record(c.wl_seat.getPointer());
  const device = c.wl_data_device_manager.getDataDevice(c.wl_seat);
  const log = record(device);
  await stage.moveTo(5, 5);
  await stage.press();
  const { source, drag } = newDrag(c);
  prepare(drag, window);
  device.startDrag(source, window.surface, null, pointer.last.button[0]);
  return { window, drag, log, fate: record(source) };
}

test(
  "a torn-off window opens under the pointer, follows it, is no target, and stays where it is let go",
  staged(async (stage, c) => {
    const { window, drag, log, fate } = await dragging(stage, c);
    await stage.moveTo(100, 100);
    const tab = c.toplevel();
    drag.attach(tab.role, 10, 20);
    await tab.map(50, 50);
    expect(stage.layout()[1]).toBe("90,80 50x50");
    await stage.moveTo(150, 120);
    expect(stage.layout()[1]).toBe("140,100 50x50");
    expect([log.take(/^enter/).length, log.last.enter[1]]).toEqual([1, window.surface]);
    await stage.release();
    expect(fate.take()).toEqual(["dndDropPerformed", "cancelled"]);
    drag.destroy();
    await stage.moveTo(160, 130);
    expect(stage.layout()[1]).toBe("140,100 50x50");
    expect(stage.seat.pointer.focus).toBe(c.served(tab.surface));
  }),
);

test(
  "a window that is attached beforehand moves, and one that is unmapped makes room for another",
  staged(async (stage, c) => {
    const { window, drag } = await dragging(stage, c, (drag, { role }) => drag.attach(role, 5, 5));
    await stage.moveTo(50, 60);
    expect(stage.layout()).toEqual(["45,55 200x200"]);
    window.surface.attach(null, 0, 0);
    window.surface.commit();
    drag.attach((await c.window(20, 20)).role, 0, 0);
    await stage.moveTo(70, 70);
    expect(stage.layout()).toEqual(["70,70 20x20"]);
  }),
);

test(
  "a source has one drag",
  refusedWith("xdg_toplevel_drag_manager_v1.invalid_source", (c) =>
    c.xdg_toplevel_drag_manager_v1.getXdgToplevelDrag(newDrag(c).source),
  ),
);

test(
  "its source is not for the clipboard",
  refusedWith("xdg_toplevel_drag_manager_v1.invalid_source", async (c) => {
    await c.window();
    c.wl_data_device_manager.getDataDevice(c.wl_seat).setSelection(newDrag(c).source, 0);
  }),
);

test(
  "a drag has one window",
  refusedWith("xdg_toplevel_drag_v1.toplevel_attached", (c) => {
    const { drag } = newDrag(c);
    drag.attach(c.toplevel().role, 0, 0);
    drag.attach(c.toplevel().role, 0, 0);
  }),
);

test(
  "its object must outlast the drag",
  refusedWith("xdg_toplevel_drag_v1.ongoing_drag", async (c, stage) => (await dragging(stage, c)).drag.destroy()),
);
