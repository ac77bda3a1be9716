import { expect, test } from "bun:test";
import { existsSync, realpathSync } from "node:fs";
import { startSession } from "wltk/testing";
import { failureOf, isAlive } from "../support/probe";
import { ROOT, run, tempFolder, watchFds } from "../support/run";
import { launcher, lines, puppet } from "./support";

const launch = launcher();

test("a program gets its variables, its folder and its outputs", async () => {
  using folder = tempFolder();
  await using app = await launch(["sh", "-c", `echo "$GREETING $PWD $DISPLAY$HOME"; wayland-info`], {
    env: { GREETING: "hello", HOME: undefined },
    cwd: folder.path,
    outputs: ["640x480", { width: 800, height: 600, scale: 2, name: "side" }],
  });
  expect(await app.exited).toBe(0);
  expect(app.stdout).toStartWith(`hello ${realpathSync(folder.path)} \n`);
  expect(app.stdout).toContain("logical_x: 640, logical_y: 0\n\t\tlogical_width: 400, logical_height: 300");
  expect(app.outputs.map(({ name, scale }) => [name, scale])).toEqual([
    ["HEADLESS-1", 1],
    ["side", 2],
  ]);
});

test("hidden globals are hidden from the programs, and not from the session", async () => {
  const hide = ["wp_viewporter", "zwp_virtual_keyboard_manager_v1"];
  await using app = await launch(puppet(), { hide });
  await (await app.window()).type("y");
  const announced = app.messages("wl_registry.global").map(({ args }) => args.interface);
  expect(announced).toContain("wl_shm");
  expect(announced.filter((name) => hide.includes(name))).toEqual([]);
  expect(await lines(app, 1)).toEqual(["key y"]);
});

test("outputs are added, changed and removed", async () => {
  await using app = await launch(puppet(), { size: "400x300" });
  const window = await app.window();
  const [first] = app.outputs;
  const second = await app.addOutput("600x400@2");
  expect(second.geometry).toEqual({ x: 400, y: 0, width: 300, height: 200 });
  expect(app.messages("wl_registry.global(interface=wl_output)")).toHaveLength(2);
  await window.move({ x: 450, y: 0 });
  await window.click({ x: 5, y: 6 });
  await second.update({ scale: 1 });
  await window.click({ x: 7, y: 8 });
  expect(await lines(app, 4)).toEqual(["down 0 5,6", "up 0 5,6", "down 0 7,8", "up 0 7,8"]);
  expect((await second.screenshot()).pixel(60, 50)).toEqual([0x44, 0x44, 0x44, 255]);
  await second.remove();
  expect(await app.screenshot()).toMatchObject({ width: 400, height: 300 });
  expect(window.geometry.x).toBeLessThan(400);
  expect((await failureOf(() => first.remove())).message).toBe("the last output cannot be removed");
  expect((await failureOf(() => second.update("10x10"))).message).toContain("has been removed");
});

test("the clipboard goes both ways", async () => {
  await using session = await startSession({ timeout: 60_000 });
  expect(await session.clipboard.read()).toBeNull();
  await session.clipboard.write("from the test ✓");
  const paste = await session.launch(["wl-paste", "-n"]);
  expect([await paste.exited, paste.stdout]).toEqual([0, "from the test ✓"]);
  await session.launch(["wl-copy", "--primary", "from a program"]);
  expect(await session.waitFor(() => session.clipboard.read("primary"))).toBe("from a program");
});

test("the messages so far can be filtered and awaited, and a misspelt filter is an error", async () => {
  await using app = await launch(puppet());
  const renaming = app.message("xdg_toplevel.set_title(title=renamed)");
  await (await app.window()).press("t");
  expect(await renaming).toMatchObject({ direction: "request", interface: "xdg_toplevel", pid: app.pid });
  expect(app.messages(".set_title").map(({ args }) => args.title)).toEqual(["puppet", "renamed"]);
  expect(app.messages()[0].message).toBe("get_registry");
  expect(() => app.messages("xdg_toplevel.set_titel")).toThrow("did you mean .set_title?");
});

test("sessions do not touch each other, in one process or in several", async () => {
  const script = `import { launch } from "wltk/testing";
    await using app = await launch(${JSON.stringify(puppet("elsewhere"))}, { timeout: 60000 });
    await app.window();
    console.log(app.windows.length, await app.clipboard.read());`;
  await using one = await launch(puppet("one"));
  await using two = await launch(puppet("two"));
  await one.clipboard.write("one's");
  const elsewhere = run([process.execPath, "-e", script], { cwd: ROOT, env: one.env });
  await Promise.all([(await one.window()).type("1"), (await two.window()).type("2")]);
  expect([await lines(one, 1), await lines(two, 1)]).toEqual([["key 1"], ["key 2"]]);
  expect(await two.clipboard.read()).toBeNull();
  expect((await elsewhere).stdout).toBe("1 null\n");
  expect(one.messages(".set_title")).toHaveLength(1);
});

test("nothing is left after a failed test, not even a daemon of a stopped program", async () => {
  let seen = {};
  await failureOf(async () => {
    await using app = await launch(["sh", "-c", `setsid sleep 1000 >&- 2>&- & echo $!; exec "$@"`, "-", ...puppet()]);
    await (await app.window()).keyDown("shift");
    seen = { pids: [app.pid, Number((await lines(app, 1))[0])], folder: app.env.XDG_RUNTIME_DIR };
    app.kill("SIGSTOP");
    throw new Error("the test failed");
  });
  expect(seen.pids.filter(isAlive)).toEqual([]);
  expect(existsSync(seen.folder)).toBe(false);
});

test("a launch that fails says why, and leaves nothing", async () => {
  await (await launch(["true"])).close();
  const newFds = watchFds();
  for (const [argv, options, message] of [
    [["no-such-program"], {}, "cannot run no-such-program: no such program"],
    ["foot", {}, "a program is a list of words"],
    [[], {}, "no program was given"],
    [["true"], { size: "big" }, `"big" is not a size`],
    [["true"], { scale: 0 }, "scale is 0.25 to 8"],
    [["true"], { size: "1x1", outputs: ["1x1"] }, "either outputs, or size"],
    [["true"], { clock: "fake" }, "clock is one of real, manual"],
    [["true"], { report: true }, "report is one of"],
    [["true"], { layout: "nowhere" }, "nowhere"],
    [["true"], { hide: ["wp_viewporer"] }, "did you mean wp_viewporter?"],
    [["true"], { cwd: "/no/such/folder" }, "there is no folder"],
  ]) {
    expect((await failureOf(() => launch(argv, options))).message).toContain(message);
  }
  expect(newFds()).toEqual([]);
});
