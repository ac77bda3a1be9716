import { expect, test } from "bun:test";
import { XdgPositioner } from "../../protocols/xdg-shell";
import { record } from "../support/actor";
import { DESKTOP, staged } from "../support/stage";

const { Anchor, ConstraintAdjustment } = XdgPositioner;

// The window fills the output of 400x300, and the anchor rectangle is 20x20.
test.each([
  // adjustments, anchor and gravity, anchor rectangle's corner, size, result
  ["none", "bottomRight", [370, 270], [40, 30], "390 290 40 30"],
  ["flipX flipY slideX resizeY", "bottomRight", [100, 100], [40, 30], "120 120 40 30"],
  ["flipX", "bottomRight", [370, 270], [40, 30], "330 290 40 30"],
  ["flipY", "bottomRight", [370, 270], [40, 30], "390 240 40 30"],
  ["flipX flipY", "topLeft", [10, 10], [40, 30], "30 30 40 30"],
  ["flipX", "right", [190, 100], [300, 30], "210 95 300 30"],
  ["slideX", "bottomRight", [370, 270], [40, 30], "360 290 40 30"],
  ["slideY", "bottomRight", [370, 270], [40, 30], "390 270 40 30"],
  ["slideX slideY", "topLeft", [10, 10], [40, 30], "0 0 40 30"],
  ["slideX", "right", [100, 100], [500, 30], "0 95 500 30"],
  ["slideX", "left", [100, 100], [500, 30], "-100 95 500 30"],
  ["resizeX", "bottomRight", [370, 270], [40, 30], "390 290 10 30"],
  ["resizeY", "topLeft", [10, 10], [40, 30], "-30 0 40 10"],
  ["resizeX", "right", [380, 100], [40, 30], "400 95 40 30"],
  ["flipX slideX", "right", [370, 100], [40, 30], "330 95 40 30"],
  ["flipX slideX", "right", [190, 100], [300, 30], "100 95 300 30"],
  ["flipY slideY resizeY", "bottom", [100, 100], [40, 500], "90 0 40 300"],
])("%s places a popup at the %s of %j, %j", (adjustments, side, corner, setSize, expected) =>
  staged(async (_, c) => {
    const mask = adjustments.split(" ").reduce((bits, name) => bits | ConstraintAdjustment[name], 0);
    const popup = await c
      .popup(await c.window(400, 300), {
        setSize,
        setAnchorRect: [...corner, 20, 20],
        setAnchor: [Anchor[side]],
        setGravity: [Anchor[side]],
        setConstraintAdjustment: [mask],
      })
      .map();
    expect(popup.log.take()).toEqual([`configure ${expected}`]);
  })(),
);

test(
  "a popup is placed by both window geometries, and repositioned once it has answered",
  staged(async (stage, c) => {
    const window = c.toplevel();
    window.base.setWindowGeometry(10, 10, 80, 80);
    const popup = c.popup(await window.map());
    popup.base.setWindowGeometry(5, 5, 40, 30);
    const shadowed = (x, y) => (x < 5 || y < 5 ? 0 : 0xff00ff00);
    await popup.map(45, 35, shadowed);
    const corner = (x, y) => [stage.colorAt(x - 1, y - 1), stage.colorAt(x, y)];
    expect(corner(30, 30)).toEqual(["ff0000", "00ff00"]);
    popup.log.take();
    popup.role.reposition(c.positioner({ setOffset: [100, 7] }), 42);
    popup.surface.commit();
    await c.sync();
    expect(popup.log.take()).toEqual(["repositioned 42", "configure 130 37 40 30"]);
    expect(corner(30, 30)).toEqual(["ff0000", "00ff00"]);
    await popup.answer(45, 35, shadowed);
    expect([corner(30, 30)[1], ...corner(130, 37)]).toEqual(["ff0000", DESKTOP, "00ff00"]);
  }),
);

test(
  "only a reactive popup is constrained anew when its parent moves",
  staged(async (stage, c) => {
    const window = await c.window();
    const rules = { setConstraintAdjustment: [ConstraintAdjustment.slideX] };
    const popups = [await c.popup(window, rules).map(), await c.popup(window, { ...rules, setReactive: [] }).map()];
    stage.windows.active.moveTo({ x: 350, y: 0 });
    await c.sync();
    expect(popups.map(({ log }) => log.take().slice(1))).toEqual([[], ["configure 10 30 40 30"]]);
  }),
);

test(
  "a new popup lies above all older ones, whatever their parents",
  staged(async (stage, c) => {
    const window = await c.window();
    const first = await c.popup(window).map(90, 90, 0xff000001);
    await c.popup(window).map(90, 90, 0xff000002);
    await c.popup(first).map(90, 90, 0xff000003);
    expect([stage.colorAt(40, 40), stage.colorAt(70, 70)]).toEqual(["000002", "000003"]);
  }),
);

test(
  "menus have the keyboard, and a click on another client closes them, innermost first, and does no more",
  staged(async (stage, c) => {
    const other = await stage.join();
    await other.window(400, 300);
    const heard = record(other.wl_seat.getPointer());
    const [window, closed] = [await c.window(), []];
    let parent = window;
    for (const name of ["menu", "submenu"]) {
      parent = c.popup(parent);
      parent.role.grab(c.wl_seat, 0);
      parent.role.on("popupDone", () => closed.push(name));
      await parent.map(40, 30);
      expect(stage.seat.keyboard.focus).toBe(c.served(parent.surface));
    }
    await stage.click(40, 40);
    expect(closed).toEqual([]);
    await stage.click(300, 200);
    expect([closed, heard.take(/^button/)]).toEqual([["submenu", "menu"], []]);
    expect(stage.seat.keyboard.focus).toBe(c.served(window.surface));
  }),
);

test(
  "a popup without a grab outlasts a click on another window, but not one on the bare desktop",
  staged(async (stage, c) => {
    await (await stage.join()).window();
    const popup = await c.popup(await c.window()).map(40, 30);
    await stage.click(5, 5);
    expect(popup.log.last.popupDone).toBeUndefined();
    await stage.click(300, 200);
    expect(popup.log.last.popupDone).toEqual([]);
  }),
);

test(
  "the menu of a wallpaper opens above the windows",
  staged(async (stage, c) => {
    const wallpaper = await c.layer({ setAnchor: [15] }, 0).map(400, 300, 0xff0000ff);
    await c.window();
    const popup = c.popup(null);
    wallpaper.role.getPopup(popup.role);
    await popup.map(40, 30, 0xff00ff00);
    expect([stage.colorAt(29, 29), stage.colorAt(30, 30)]).toEqual(["ff0000", "00ff00"]);
  }),
);
