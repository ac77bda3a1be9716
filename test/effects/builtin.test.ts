import { expect, test } from "bun:test";
import { Image } from "../../src/lib/image/image";
import { Button } from "../../src/lib/server/index";
import { DESKTOP, withEffects } from "../support/effects";

const ORANGE = [200, 100, 50, 255];
const [SUPER, EQUAL, MINUS, ZERO] = [125, 13, 12, 11];

test("invert gives 255 minus each channel, also after a redraw, and goes without a trace", async () => {
  await using t = await withEffects({ names: ["invert"] });
  const window = await t.open();
  expect(t.shot().pixel(200, 150)).toEqual([55, 155, 205, 255]);
  await window.draw(0xff010203);
  expect(t.shot().pixel(200, 150)).toEqual([254, 253, 252, 255]);
  expect(t.shot().pixel(0, 0)).toEqual([207, 199, 191, 255]);
  t.effects.unload("invert");
  expect(t.feed.read().damage.bounds).toEqual({ x: 0, y: 0, width: 400, height: 300 });
  expect(t.shot().pixel(0, 0)).toEqual(DESKTOP);
});

test("invert keeps the alpha of a window's own picture", async () => {
  await using t = await withEffects({ names: ["invert"] });
  await t.open(0x80800000);
  const { renderer, windows } = t.compositor;
  using feed = renderer.open(windows.handleOf(windows.active), { cursor: false });
  expect(Image.from(feed.read().pixels).pixel(5, 5)).toEqual([0, 255, 255, 128]);
});

// Pure red's column of each matrix, encoded as sRGB.
test.each([
  ["protanopia", [109, 95, 0, 255]],
  ["deuteranopia", [163, 144, 0, 255]],
  ["tritanopia", [255, 0, 15, 255]],
])("colorblind shows red as with %s, and leaves grey alone", async (kind, seen) => {
  await using t = await withEffects({ names: ["colorblind"], config: `[effect-colorblind]\nkind = "${kind}"` });
  const window = await t.open(0xffff0000);
  expect(t.shot().pixel(200, 150)).toEqual(seen);
  await window.draw(0xff777777);
  expect(t.shot().pixel(200, 150)).toEqual([119, 119, 119, 255]);
});

test("outline marks surfaces, subsurfaces and both regions, each of which can be turned off", async () => {
  await using t = await withEffects({ names: ["outline"] });
  const window = await t.open();
  window.surface.setOpaqueRegion(window.region(10, 10, 20, 20));
  window.surface.setInputRegion(window.region(40, 10, 20, 20));
  await window.addSubsurface(0xff000000, { x: 50, y: 50, width: 30, height: 30 });
  const marks = () =>
    [
      [150, 150],
      [200, 165],
      [162, 120],
      [194, 120],
      [170, 170],
    ].map((at) => t.shot().pixel(...at));
  const [red, yellow, green, blue] = [
    [255, 0, 0, 255],
    [255, 255, 0, 255],
    [0, 255, 0, 255],
    [0, 128, 255, 255],
  ];
  expect(marks()).toEqual([red, yellow, green, blue, ORANGE]);
  await t.configure("[effect-outline]\nopaque = false");
  expect(marks()).toEqual([red, yellow, ORANGE, blue, ORANGE]);
});

test("showclicks rings a click in its button's colour, and a touch, until their time is up", async () => {
  await using t = await withEffects({ names: ["showclicks"] });
  await t.open();
  for (const [button, x] of [
    [Button.left, 200],
    [Button.right, 50],
  ]) {
    t.move(x, 150);
    t.compositor.seat.input(...[true, false].map((pressed) => ({ type: "button", button, pressed })));
  }
  t.compositor.seat.input({ type: "touchDown", id: 0, position: { x: 300, y: 150 } });
  const row = () => [200, 214, 64, 314].map((x) => t.shot().pixel(x, 150));
  expect(row()).toEqual([ORANGE, [255, 0, 0, 255], [0, 96, 255, 255], [255, 192, 0, 255]]);
  t.clock.step(2000);
  expect(row()).toEqual([ORANGE, ORANGE, DESKTOP, DESKTOP]);
  expect(t.clock.requested).toBe(false);
});

test("showfps counts the frames in which a client drew, and then lets the clock rest", async () => {
  await using t = await withEffects({ names: ["showfps"] });
  const window = await t.open();
  const digit = () => {
    const image = t.shot();
    const dot = (column, row) => (image.pixel(313 + 4 * column, 13 + 4 * row)[0] === 255 ? "#" : ".");
    return [0, 1, 2, 3, 4].map((row) => [0, 1, 2].map((column) => dot(column, row)).join("")).join(" ");
  };
  for (let frame = 0; frame < 20; frame++) {
    await window.draw(0xff000000 + frame);
    t.clock.step(125);
    t.clock.step(125);
  }
  expect(digit()).toBe("#.# #.# ### ..# ..#");
  t.clock.step(1000);
  expect(digit()).toBe("### #.# #.# #.# ###");
  expect(t.clock.requested).toBe(false);
});

test("showpaint marks the last frame's changes, or on request all of its damage", async () => {
  await using t = await withEffects({ names: ["showpaint"] });
  const window = await t.open();
  const isTinted = (x, y, color) => !Bun.deepEquals(t.shot().pixel(x, y), color);
  expect([isTinted(155, 105, ORANGE), isTinted(0, 0, DESKTOP)]).toEqual([true, false]);
  t.clock.step(16);
  await window.addSubsurface(0xff000000, { x: 50, y: 50, width: 30, height: 30 });
  t.clock.step(16);
  await window.draw(0xffc86432);
  expect([isTinted(155, 105, ORANGE), isTinted(210, 160, [0, 0, 0, 255])]).toEqual([false, true]);
  await t.configure('[effect-showpaint]\nmode = "damage"');
  await window.draw(0xffc86432);
  expect(isTinted(155, 105, ORANGE)).toBe(true);
});

test("zoom magnifies around the pointer, and follows its shortcuts", async () => {
  await using t = await withEffects({ names: ["zoom"] });
  await t.open();
  const span = () => {
    const image = t.shot();
    const inside = Array.from({ length: 400 }, (_, x) => image.pixel(x, 150)[0] === 200);
    return [inside.indexOf(true), inside.lastIndexOf(true) + 1];
  };
  expect(span()).toEqual([100, 300]);
  t.move(160, 150);
  expect(span()).toEqual([140, 340]);
  t.press(SUPER, EQUAL);
  expect(span()).toEqual([120, 400]);
  t.press(SUPER, MINUS);
  expect(span()).toEqual([140, 340]);
  t.press(SUPER, ZERO);
  expect(span()).toEqual([150, 250]);
});

test("with every effect on, a picture kept up to date equals a fresh one, and a still one has no damage", async () => {
  const names = ["showpaint", "showfps", "outline", "showclicks", "invert", "colorblind", "zoom", "fade", "slide"];
  await using t = await withEffects({ names, outputs: [{ width: 600, height: 450, scale: 1.5 }] });
  const window = await t.open();
  const steps = [
    () => window.draw(0x80402010),
    () => t.move(170, 120),
    () => t.compositor.seat.input({ type: "button", button: Button.left, pressed: true }),
    () => t.open(0xff00ff00),
    () => window.sync(window.toplevel.destroy()),
    () => t.effects.unload("zoom"),
    () => t.compositor.screens.add({ width: 100, height: 100 }),
  ];
  for (const step of steps) {
    await step();
    t.clock.step(70);
    using fresh = t.compositor.renderer.openDesktop();
    expect(Buffer.compare(t.shot().data, Image.from(fresh.read().pixels).data)).toBe(0);
    expect(t.feed.read().damage.isEmpty).toBe(true);
  }
  expect(t.warnings).toEqual([]);
});
