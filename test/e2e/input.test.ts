import { describe, expect, test } from "bun:test";
import { DESKTOPS, serveDesktop, swayDesktop } from "../support/desktops";
import { until, WLTK } from "../support/run";

/** Opens wev. The result gives what it has heard of keys, buttons, the wheel and touch, in short. */
async function openViewer(desktop) {
  const wev = await desktop.open(["stdbuf", "-oL", "wev"], "wev");
  const events = () => {
    let position = "";
    const serials = new Set();
    return wev.output.split(/\n(?=\[)/).flatMap((event) => {
      // wev binds its devices once more at each change of the seat, and then hears everything twice.
      const [, serial] = /\] (?:key|button): serial: (\d+)/.exec(event) ?? [];
      if (serial && serials.size === serials.add(serial).size) return [];
      const [, x, y] = /x, y: ([-\d.]+), ([-\d.]+)/.exec(event) ?? [];
      if (x) position = `${Number(x)},${Number(y)}`;
      const [, key, state, keysym] = /\] key: .* key: (\d+); state: (\d).*\s+sym: (\S+)/.exec(event) ?? [];
      const [, button, pressed] = /\] button: .*\((\w+)\), state: (\d)/.exec(event) ?? [];
      const [, axis, value] = /\] axis: .*\((\w+)\), value: ([-\d.]+)/.exec(event) ?? [];
      if (key) return `${"-+"[state]}${keysym}:${key - 8}`;
      if (button) return `${"-+"[pressed]}${button}@${position}`;
      if (axis) return `${axis} ${Number(value)}`;
      return /wl_touch\] down/.test(event) ? `touch@${position}` : [];
    });
  };
  return async (expected) => {
    await until(() => events().length >= expected.split(", ").length, expected, 10_000).catch(() => {});
    expect(events().join(", ")).toBe(expected);
  };
}

describe.each(DESKTOPS)("on %s", (_, startDesktop) => {
  async function startViewer() {
    const desktop = await startDesktop();
    const expectEvents = await openViewer(desktop);
    await desktop.ok("windows", "fullscreen", "wev");
    await desktop.ok("wait", "idle", "--for", "100ms");
    return Object.assign(desktop, { expectEvents });
  }

  test("shortcuts come with their real keycodes", async () => {
    await using desktop = await startViewer();
    await desktop.ok("input", "key", "CTRL+2", "key", "ctrl+shift+t", "keydown", "alt", "key", "PgUp", "keyup", "alt");
    await desktop.expectEvents(
      "+Control_L:29, +2:3, -2:3, -Control_L:29, +Control_L:29, +Shift_L:42, +T:20, -T:20, -Shift_L:42, -Control_L:29, " +
        "+Alt_L:56, +Prior:104, -Prior:104, -Alt_L:56",
    );
  });

  test("each pointer action arrives, and what is left held is released", async () => {
    await using desktop = await startViewer();
    const script =
      "click 200,80\ndoubleclick right 10.5,700\nmoveby 5,-100\nclick middle\nscroll -1,2\ndrag 1,2 300,400\ndown\n";
    expect(await desktop.wltk(["input", "--file", "-"], { stdin: script })).toMatchObject({ status: 0, stderr: "" });
    await desktop.expectEvents(
      "+left@200,80, -left@200,80, +right@10.5,700, -right@10.5,700, +right@10.5,700, -right@10.5,700, " +
        "+middle@15.5,600, -middle@15.5,600, horizontal -15, vertical 15, vertical 15, " +
        "+left@1,2, -left@300,400, +left@300,400, -left@300,400",
    );
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s releases what is held", async (signal, status) => {
    await using desktop = await startViewer();
    const input = desktop.start([WLTK, "input", "move", "5,5", "down", "keydown", "shift", "sleep", "5m"]);
    await desktop.expectEvents("+left@5,5, +Shift_L:42");
    input.kill(signal);
    expect(await input.exited).toBe(status);
    await desktop.expectEvents("+left@5,5, +Shift_L:42, -Shift_L:42, -left@5,5");
  });

  test("nothing is sent if any action is wrong", async () => {
    await using desktop = await startViewer();
    expect((await desktop.wltk(["input", "key", "a", "key", "nonsense"])).status).toBe(2);
    expect(await desktop.wltk(["input", "key", "a", "click", "1280,0"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("1280,0 is outside every output"),
    });
    await desktop.ok("input", "key", "b");
    await desktop.expectEvents("+b:48, -b:48");
  });

  test("-w focuses the window", async () => {
    await using desktop = await startDesktop();
    const expectEvents = await openViewer(desktop);
    await desktop.terminal("other");
    await desktop.ok("input", "-w", "wev", "type", "x");
    await expectEvents("+x:45, -x:45");
  });
});

test("positions are logical across outputs, and may be negative", async () => {
  const config = "output HEADLESS-1 pos -700 -100 scale 2\noutput HEADLESS-2 pos 0 0";
  await using desktop = await swayDesktop({ outputs: 2, config });
  await desktop.message("focus output HEADLESS-1");
  const expectEvents = await openViewer(desktop);
  await desktop.ok("input", "click", "-700,-100", "click", "-61,259");
  await expectEvents("+left@0,0, -left@0,0, +left@639,359, -left@639,359");
  expect((await desktop.wltk(["input", "click", "-30,0"])).stderr).toContain("outside every output");
});

test("under serve, -w counts from the window's corner, and tap touches", async () => {
  await using desktop = await serveDesktop("--size", "1600x1200@2");
  const expectEvents = await openViewer(desktop);
  await desktop.ok("windows", "move", "wev", "70,50");
  await desktop.ok("input", "-w", "wev", "click", "10,20", "tap", "30,40");
  await expectEvents("+left@10,20, -left@10,20, touch@30,40");
});

test("elsewhere, both say that they need serve", async () => {
  await using desktop = await swayDesktop();
  await desktop.terminal("one");
  for (const args of [
    ["tap", "1,1"],
    ["-w", "one", "click", "1,1"],
  ]) {
    const { status, stderr } = await desktop.wltk(["input", ...args]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining("lacks wltk_control_v1; run the program under wltk serve"),
    ]);
  }
});
