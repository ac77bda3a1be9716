// What input and pictures are aimed at: windows, popups and layer surfaces.

import { expect, test } from "bun:test";
import { Image } from "wltk/testing";
import { failureOf } from "../support/probe";
import { ROOT, run, tempFolder } from "../support/run";
import { launcher, lines, puppet } from "./support";

const launch = launcher();

test("a press that would miss its window is refused, and nothing is sent", async () => {
  await using app = await launch(puppet("near"));
  const near = await app.window();
  await app.launch(puppet("far"));
  await (await app.window("far")).move({ x: 500, y: 0 });
  const there = { x: 600, y: 50 };
  for (const action of [
    () => near.click(there),
    () => near.tap(there),
    () => near.scroll({ y: 1 }, there),
    () => near.drag(there, { x: 1, y: 1 }),
  ]) {
    expect((await failureOf(action)).message).toStartWith(
      '600,50 is outside window 1 "near" (org.wltk.puppet), which is 200x100; window 2 "far" (org.wltk.puppet) is there',
    );
  }
  expect((await failureOf(() => near.click({ x: 300, y: 300 }))).code).toBe("wrong-target");
  expect(app.messages("wl_pointer.button, wl_pointer.axis, wl_touch.down")).toEqual([]);
});

test("a busy X11 program gets each key with the meaning that it was sent with", async () => {
  await using app = await launch(["wish", `${ROOT}/test/fixtures/entries/busy.tcl`], { xwayland: true, layout: "de" });
  const window = await app.window();
  await window.idle({ quiet: 100 });
  await window.press("F1");
  await window.type("héllö");
  await window.type("ñ");
  await window.pressCodes(21, 28);
  expect([await app.exited, app.stdout]).toEqual([0, "héllöñz\n"]);
});

test("the very first key that a Qt 5 program gets through X11 may be beyond ASCII", async () => {
  using home = tempFolder();
  const env = { QT_QPA_PLATFORM: "xcb", HOME: home.path };
  await using app = await launch(["featherpad", "--standalone"], { xwayland: true, env });
  const window = await app.window();
  await window.idle({ quiet: 100 });
  await window.type("é日");
  await window.press("ctrl+a");
  await window.press("ctrl+c");
  expect(await app.waitFor(() => app.clipboard.read())).toBe("é日");
});

test("a launcher is waited for, shot and typed into, and keys for the window beneath are refused", async () => {
  await using app = await launch(["sh", "-c", "printf 'apple\\nbanana\\n' | fuzzel --dmenu -b 102030ff"]);
  const menu = await app.window();
  expect([menu.kind, menu.namespace, app.layers, app.windows]).toEqual(["layer", "launcher", [menu], []]);
  const image = await menu.screenshot();
  expect([image.width, image.pixel(image.width >> 1, image.height - 20)]).toEqual([
    menu.geometry.width,
    [16, 32, 48, 255],
  ]);

  await app.launch(puppet());
  const beneath = await app.window("puppet");
  expect(await app.window("namespace=launcher")).toBe(menu);
  expect((await failureOf(() => beneath.type("x"))).message).toContain(`${menu} has the keyboard`);
  await menu.type("ban\n");
  await menu.gone();
  expect([await app.exited, app.stdout]).toEqual([0, "banana\n"]);
});

test("a wallpaper does not stand in for the window of another program", async () => {
  await using app = await launch(["swaybg", "-c", "#102030"]);
  await app.window("wallpaper");
  const program = await app.launch(puppet());
  const window = await app.window();
  expect([window.title, window.pid, window.parent]).toEqual(["puppet", program.pid, null]);
  await window.minimize();
  expect((await app.screenshot()).pixel(50, 50)).toEqual([16, 32, 48, 255]);
});

test("a menu waits for its submenu", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  await window.click({ x: 50, y: 50 }, { button: "right" });
  const menu = await window.popup();
  const coming = menu.popup();
  await menu.click({ x: 35, y: 10 }, { button: "right" });
  const submenu = await coming;
  expect([window.popups, menu.popups, submenu.popups]).toEqual([[menu, submenu], [submenu], []]);
  await submenu.click({ x: 30, y: 2 });
  expect((await lines(app, 6)).at(-1)).toBe("up 0 30,2");
});

test("a screenshot is saved where path says", async () => {
  using folder = tempFolder();
  await using app = await launch(puppet(), { size: "320x240" });
  const window = await app.window();
  for (const [subject, name, width] of [
    [window, "new/window.png", 200],
    [app, "all.jpg", 320],
    [app.outputs[0], "one.png", 320],
  ]) {
    await subject.screenshot({ path: folder.file(name) });
    expect((await Image.load(folder.file(name))).width).toBe(width);
  }
  expect((await Bun.file(folder.file("all.jpg")).bytes())[0]).toBe(0xff);
});

test("an unknown option is named in a warning", async () => {
  const script = `import { launch } from "wltk/testing";
    await using app = await launch(${JSON.stringify(puppet())}, { timeout: 60000 });
    const window = await app.window(undefined, { timout: 1 });
    await window.click(undefined, { clickCount: 2 });
    await window.screenshot({ fullPage: true });`;
  const { status, stderr } = await run([process.execPath, "-e", script], { cwd: ROOT });
  expect([status, ...stderr.trim().split("\n")]).toEqual([
    0,
    "wltk: warning: window has no option timout; did you mean timeout?",
    "wltk: warning: click has no option clickCount",
    "wltk: warning: screenshot has no option fullPage",
  ]);
});

test("a wrong argument says what is wanted, and internals are out of reach", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  for (const [call, message] of [
    [
      () => app.window({ title: "foot" }),
      'a window is picked by a text such as "foot" or "title=foot", or by a function, not { title: "foot" }',
    ],
    [() => app.window(/foot/), "a window is picked by"],
    [() => app.window("puppet", 500), "the options of window are an object, not 500"],
    [() => app.waitFor(true), "waitFor takes a function, not true"],
    [() => app.step("name"), "step takes a name and a function"],
    [() => app.addOutput(), "an output is"],
    [() => app.message(), "a filter is a string"],
    [() => app.clipboard.write(5), "what to write is a string, not 5"],
    [() => app.clipboard.read("secondary"), 'a selection is one of clipboard, primary, not "secondary"'],
    [() => window.screenshot("a.png"), 'the options of screenshot are an object, not "a.png"'],
    [() => window.click(null), "a point is { x, y }, not null"],
    [() => window.click(undefined, null), "the options of click are an object, not null"],
    [() => window.click("button=Save"), "a point is { x, y }"],
    [() => window.drag({ x: 1, y: 1 }, { x: 2, y: 2 }, { onto: "foot" }), 'onto is a window or a popup, not "foot"'],
    [() => window.type("a", { delay: "5ms" }), "delay is a number of milliseconds"],
  ]) {
    expect(await failureOf(call)).toMatchObject({ name: "UsageError", message: expect.stringContaining(message) });
  }
  expect([app.stage, window.stage, Object.keys(window)]).toEqual([undefined, undefined, []]);
});
