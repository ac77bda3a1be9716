import { expect, test } from "bun:test";
import { Tablet, TabletPad, TabletTool } from "../../src/lib/server/index";
import { record } from "../support/actor";
import { staged } from "../support/stage";
import { refusedWith } from "./refusal";

const STYLUS = 0x14b;

function plugPen({ seat }) {
  const tablet = seat.addDevice(new Tablet({ name: "Slate", id: { vendor: 1, product: 2 }, bus: 3 }));
  const tool = seat.addDevice(new TabletTool({ type: "pen", axes: ["pressure", "tilt"], serial: 2n ** 32n + 5n }));
  return {
    tablet,
    tool,
    at: (x, y, axes = {}) => ({ type: "toolMotion", tool, tablet, position: { x, y }, ...axes }),
    tip: (pressed) => ({ type: "toolTip", tool, pressed }),
    button: (pressed) => ({ type: "toolButton", tool, button: STYLUS, pressed }),
    leave: { type: "toolLeave", tool },
  };
}

async function listen(c, version = 2) {
  const log = record(c.bind("zwp_tablet_manager_v2", version).getTabletSeat(c.wl_seat));
  await c.sync();
  return log;
}

test(
  "devices are described to early and late clients alike, and removed",
  staged(async (stage, c) => {
    const early = await listen(c);
    const { tablet, tool } = plugPen(stage);
    const late = await listen(c);
    const description = [
      ...["tabletAdded zwp_tablet_v2", "name Slate", "id 1 2", "bustype 3", "done"],
      ...["toolAdded zwp_tablet_tool_v2", "type 320", "hardwareSerial 1 5", "capability 2", "capability 1", "done"],
    ];
    expect([early.take(), late.take()]).toEqual([description, description]);
    tool.destroy();
    tablet.destroy();
    await c.sync();
    expect(late.take()).toEqual(["removed", "removed"]);
  }),
);

test(
  "a stroke has pressure, activates its window and stays with it",
  staged(async (stage, c) => {
    const window = await c.window();
    await (await stage.join()).window(20, 20);
    stage.windows.active.moveTo({ x: 200, y: 200 });
    const pen = plugPen(stage);
    const log = await listen(c);
    const pointer = record(c.wl_seat.getPointer());
    log.take();
    await stage.input(
      pen.at(10, 20, { pressure: 0 }),
      pen.tip(true),
      pen.at(205, 205, { pressure: 0.5, tilt: { x: 30, y: 0 } }),
      pen.button(true),
      pen.leave,
    );
    expect(log.take().join(", ").split(", frame")).toEqual([
      "proximityIn zwp_tablet_v2 wl_surface, motion 10 20, pressure 0",
      ", down",
      ", motion 205 205, pressure 32768, tilt 30 0",
      ", button 331 1",
      ", button 331 0, up, proximityOut",
      "",
    ]);
    expect([stage.seat.keyboard.focus, pointer.take()]).toEqual([c.served(window.surface), []]);
  }),
);

test(
  "over a client without tablets, the pen is the pointer",
  staged(async (stage, c) => {
    await c.window();
    const pointer = record(c.wl_seat.getPointer());
    const pen = plugPen(stage);
    await stage.input(pen.at(10, 20), pen.tip(true), pen.at(30, 40), pen.leave);
    expect(pointer.take(/^(button|motion 30)/)).toEqual(["button 272 1", "motion 30 40", "button 272 0"]);
  }),
);

test(
  "a pen moves a window, and shapes the cursor",
  staged(async (stage, c) => {
    const window = await c.window();
    const pen = plugPen(stage);
    const log = await listen(c);
    await stage.input(pen.at(10, 10));
    c.wp_cursor_shape_manager_v1.getTabletToolV2(log.made.zwp_tablet_tool_v2[0]).setShape(0, 8);
    await stage.input(pen.tip(true));
    expect([stage.seat.pointer.cursorShape, stage.seat.pointer.position]).toEqual(["crosshair", { x: 10, y: 10 }]);
    window.role.move(c.wl_seat, log.last.down[0]);
    await stage.input(pen.at(60, 40), pen.tip(false), pen.at(300, 290));
    expect([stage.layout(), stage.seat.pointer.cursorShape]).toEqual([["50,30 100x100"], null]);
  }),
);

test(
  "a lock takes the pen away in the middle of a stroke",
  staged(async (stage, c) => {
    await c.window();
    const pen = plugPen(stage);
    const log = await listen(c);
    await stage.input(pen.at(10, 10), pen.tip(true));
    log.take();
    c.ext_session_lock_manager_v1.lock();
    await stage.input(pen.at(20, 20), pen.tip(false), pen.tip(true));
    expect(log.take()).toEqual(["up", "proximityOut", "frame"]);
  }),
);

test.each([1, 2])("a pad follows the keyboard, at version %d", (version) =>
  staged(async (stage, c) => {
    const { tablet } = plugPen(stage);
    const groups = [{ buttons: [0, 1], rings: [0], strips: [0], dials: [0], modes: 2 }];
    const pad = stage.seat.addDevice(new TabletPad({ tablet, buttons: 2, groups }));
    const log = await listen(c, version);
    expect(log.take(/^(group|buttons|ring|strip|dial|modes)/).map((line) => line.split(" zwp")[0])).toEqual([
      "buttons 2",
      "group",
      "buttons [0,1]",
      "ring",
      "strip",
      ...(version > 1 ? ["dial"] : []),
      "modes 2",
    ]);
    await c.window();
    await stage.input(
      { type: "padButton", pad, button: 1, pressed: true },
      { type: "padRing", pad, ring: 0, degrees: 90, finger: true },
      { type: "padStrip", pad, strip: 0, position: null },
      { type: "padMode", pad, group: 0, mode: 1 },
      { type: "padDial", pad, dial: 0, value120: -120 },
    );
    tablet.destroy();
    await c.sync();
    expect(log.take()).toEqual([
      ...[
        "enter zwp_tablet_v2 wl_surface",
        "modeSwitch 0",
        "button 1 1",
        "source 1",
        "angle 90",
        "frame",
        "stop",
        "frame",
      ],
      ...["modeSwitch 1", ...(version > 1 ? ["delta -120", "frame"] : []), "leave wl_surface", "removed", "removed"],
    ]);
  })(),
);

test(
  "a tool that was not plugged in is a mistake",
  staged((stage) => {
    const { at } = plugPen(stage);
    expect(() => stage.seat.input({ ...at(1, 1), tool: new TabletTool({ type: "pen", axes: [] }) })).toThrow(
      "seat.addDevice",
    );
  }),
);

test(
  "a tool's cursor has no other role",
  refusedWith("zwp_tablet_tool_v2.role", async (c, stage) => {
    plugPen(stage);
    (await listen(c)).made.zwp_tablet_tool_v2[0].setCursor(0, c.toplevel().surface, 0, 0);
  }),
);
