import { expect, test } from "bun:test";
import { failureOf } from "../support/probe";
import { launcher, lines, puppet } from "./support";

const launch = launcher();

test("a real terminal is typed into, shot and left", async () => {
  await using app = await launch(["foot", "-o", "colors.background=102030", "sh"], { size: "800x600" });
  const window = await app.window("foot");
  await window.type("printf '\\033]2;%s\\007' héllo-$((6*7))\n");
  expect(await app.window("title=héllo-42")).toBe(window);
  await window.idle();
  const image = await window.screenshot();
  expect(image.pixel(image.width - 5, image.height - 5)).toEqual([0x10, 0x20, 0x30, 255]);
  await window.press("ctrl+d");
  expect(await app.exited).toBe(0);
});

test("windows are found by text or predicate, and their properties stay up to date", async () => {
  await using app = await launch(puppet("first"));
  const first = await app.window();
  await app.launch(puppet("second"));
  const second = await app.window(({ title }) => title === "second");
  expect(app.windows).toEqual([first, second]);
  expect(await app.window("SECO")).toBe(second);
  expect(await app.window("app_id=org.wltk.puppet")).toBe(first);
  expect([second.id, second.appId, second.states]).toEqual([2, "org.wltk.puppet", ["activated"]]);
  expect(second.geometry).toEqual({ x: 32, y: 32, width: 200, height: 100 });
  await first.type("t");
  expect(await app.window("renamed")).toBe(first);
  expect([first.states, second.states]).toEqual([["activated"], []]);
});

test("pointer and touch count from the window's corner, and reach it although it was covered", async () => {
  await using app = await launch(puppet("under"));
  const window = await app.window();
  await app.launch(puppet("over"));
  await app.window("over");
  await window.move({ x: 40, y: 30 });
  await window.click();
  await window.click({ x: 3, y: 4 }, { button: "middle", count: 2 });
  await window.drag({ x: 10, y: 10 }, { x: 60, y: 20 });
  await window.scroll({ y: -2 });
  await window.tap({ x: 7, y: 8 });
  await window.hover({ x: 1, y: 2 });
  expect(await lines(app, 11)).toEqual([
    ...["down 0 100,50", "up 0 100,50", "down 2 3,4", "up 2 3,4", "down 2 3,4", "up 2 3,4"],
    ...["down 0 10,10", "up 0 60,20", "axis 0 -15", "axis 0 -15", "touch 7,8"],
  ]);
  expect(app.messages("wl_pointer.motion").at(-1).args).toMatchObject({ surface_x: 1, surface_y: 2 });
});

test("text is typed whatever the layout, and key codes follow it", async () => {
  await using app = await launch(puppet(), { layout: "de" });
  const window = await app.window();
  await window.pressCodes(21);
  await window.type("y€\n");
  await window.keyDown("shift");
  await window.press("h");
  await window.keyUp("shift");
  await window.pressCodes(39);
  const keys = (await lines(app, 7)).map((line) => line.slice(4));
  expect(keys).toEqual(["z", "y", "U20AC", "Return", "Shift_L", "H", "odiaeresis"]);
});

test("input to two windows at once does not mix", async () => {
  await using app = await launch(puppet("one"));
  const other = await app.launch(puppet("two"));
  const [one, two] = [await app.window("one"), await app.window("two")];
  await Promise.all([one.type("1".repeat(200)), two.type("2".repeat(200))]);
  expect(await lines(app, 200)).toEqual(Array(200).fill("key 1"));
  expect(await lines(app, 200, other)).toEqual(Array(200).fill("key 2"));
});

test("resizing, maximizing and restoring resolve once the program has drawn", async () => {
  await using app = await launch(puppet(), { size: "640x480" });
  const window = await app.window();
  await window.resize("300x150");
  expect(await window.screenshot()).toMatchObject({ width: 300, height: 150 });
  await window.maximize();
  expect([window.geometry, window.states]).toEqual([
    { x: 0, y: 0, width: 640, height: 480 },
    ["activated", "maximized"],
  ]);
  await window.fullscreen();
  expect(window.states).toContain("fullscreen");
  await window.restore();
  expect(window.geometry).toMatchObject({ width: 300, height: 150 });
  await window.close();
  await window.gone();
  expect([window.closed, window.title, app.windows, await app.exited]).toEqual([true, "puppet", [], 0]);
});

test("a popup is awaited, shot and clicked", async () => {
  await using app = await launch(puppet(), { scale: 2 });
  const window = await app.window();
  await window.click({ x: 189, y: 49 }, { button: "right" });
  const popup = await window.popup();
  expect(window.popups).toEqual([popup]);
  expect(popup.geometry).toEqual({ x: 170, y: 40, width: 40, height: 20 });
  const image = await popup.screenshot();
  expect([image.width, image.pixel(79, 39)]).toEqual([80, [255, 255, 0, 255]]);
  await popup.click({ x: 35, y: 5 });
  expect(await lines(app, 4)).toContain("down 0 35,5");
});

test("the next frame is the first since the last action, whether it came before the wait or comes after", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  await window.press("y");
  await lines(app, 1);
  await window.press("y");
  expect((await failureOf(() => window.nextFrame({ timeout: 50 }))).code).toBe("timeout");
  await window.press("l");
  await window.nextFrame();
  expect((await window.screenshot()).pixel(50, 50)).toEqual([255, 255, 255, 255]);
  await window.press("r");
  await app.waitFor(async () => (await window.screenshot()).pixel(50, 50)[1] === 0);
  await window.nextFrame();
  expect((await failureOf(() => window.nextFrame({ timeout: 50 }))).code).toBe("timeout");
});

test("a window that keeps drawing is not idle", async () => {
  await using app = await launch(puppet("moving", "a"));
  const window = await app.window();
  const error = await failureOf(() => window.idle({ quiet: 30_000, timeout: 200 }));
  expect(error.message).toContain(`timed out after 200 ms waiting for window 1 "moving"`);
  app.kill("SIGSTOP");
  await app.launch(puppet("still"));
  await (await app.window("still")).idle({ quiet: 20 });
});

test("bad input is refused by name, and sends nothing", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  for (const [action, message] of [
    [() => window.click({ x: 5000, y: 1 }), "5000,1 is outside every output"],
    [() => window.click({ x: 1 }), "a point is { x, y }"],
    [() => window.click(undefined, { button: "top" }), `not "top"`],
    [() => window.scroll({ y: 0.5 }), "whole notches"],
    [() => window.press("ctrl+nokey"), "nokey"],
    [() => window.type(`${"y".repeat(100)}\0`), "no key types U+0000"],
    [() => window.resize("big"), `"big" is not WxH`],
    [() => window.idle({ timeout: "5s" }), "timeout is a number of milliseconds"],
  ]) {
    expect((await failureOf(action)).message).toContain(message);
  }
  expect(app.messages("wl_pointer.button, wl_pointer.axis, wl_keyboard.key")).toEqual([]);
});
