import { describe, expect, test } from "bun:test";
import { DESKTOPS, serveDesktop, swayDesktop } from "../support/desktops";
import { lineReader } from "../support/probe";
import { cleanEnv, tempFolder, until, WLTK, wltk } from "../support/run";

const NEVER_STILL = "while :; do date +%N; sleep 0.02; done";

describe.each(DESKTOPS)("on %s", (_, startDesktop) => {
  test("windows lists, focuses, sets states and closes", async () => {
    await using desktop = await startDesktop();
    expect(await desktop.windows()).toEqual([]);
    await desktop.terminal("first");
    await desktop.terminal("second");
    const statesOf = async (wanted) => (await desktop.windows()).find(({ title }) => title === wanted).states.join();

    await desktop.ok("windows", "focus", "FIRST");
    expect([await statesOf("first"), await statesOf("second")]).toEqual(["activated", ""]);
    await desktop.ok("windows", "fullscreen", "first");
    await until(async () => (await statesOf("first")) === "activated,fullscreen");
    await desktop.ok("windows", "restore", "title=/^f/");
    await until(async () => (await statesOf("first")) === "activated");

    const gone = desktop.start([WLTK, "wait", "gone", "second", "--timeout", "60"]);
    const { id } = (await desktop.windows()).find(({ title }) => title === "second");
    await desktop.ok("windows", "close", `id=${id}`);
    expect(await gone.exited).toBe(0);
    expect(await desktop.windows()).toMatchObject([{ title: "first", appId: "foot" }]);
  });

  test("errors list the windows, with control characters escaped", async () => {
    await using desktop = await startDesktop();
    await desktop.terminal("plain");
    await desktop.terminal("red\x1b[31m");
    for (const [args, message] of [
      [["windows", "focus", "foot"], 'more than one window matches "foot"'],
      [["windows", "close", "other"], 'no window matches "other"'],
      [["wait", "window", "other", "--timeout", "1"], 'timed out after 1 s waiting for a window that matches "other"'],
      [["wait", "gone", "foot", "--timeout", "1"], 'waiting for each window that matches "foot" to go'],
    ]) {
      const { status, stderr } = await desktop.wltk(args);
      expect(status).toBe(1);
      for (const part of [message, '"plain" (foot)', '"red\\x1b[31m" (foot)']) expect(stderr).toContain(part);
    }
    expect((await desktop.ok("windows")).stdout).toContain("red\\x1b[31m");
  });

  test("wait window sees a title change", async () => {
    await using desktop = await startDesktop();
    await desktop.terminal("before", "000000", "read line; printf '\\033]2;after\\007'; sleep 1000");
    const waiting = desktop.start([WLTK, "wait", "window", "after", "--timeout", "60"]);
    await desktop.ok("input", "key", "enter");
    expect(await waiting.exited).toBe(0);
  });

  test("wait idle fails while a program draws, and returns once it has stopped", async () => {
    await using desktop = await startDesktop();
    const busy = await desktop.terminal("busy", "000000", NEVER_STILL);
    expect(await desktop.wltk(["wait", "idle", "--for", "1.5", "--timeout", "2"])).toMatchObject({
      status: 1,
      stderr: "wltk: timed out after 2 s waiting for the screen to stay the same for 1.5 s\n",
    });
    busy.kill("SIGSTOP");
    await desktop.ok("wait", "idle");
  });
});

test("serve tells geometry, and moves, resizes and maximizes", async () => {
  await using desktop = await serveDesktop("--size", "1280x720");
  const { pid } = await desktop.terminal("one");
  await desktop.ok("windows", "move", "one", "-10,20");
  await desktop.ok("windows", "resize", "one", "400x300");
  const placed = {
    id: 1,
    title: "one",
    appId: "foot",
    x: -10,
    y: 20,
    width: 400,
    height: 300,
    states: ["activated"],
    pid,
    parent: null,
    kind: "window",
  };
  expect(await desktop.windows()).toEqual([placed]);
  await desktop.ok("windows", "maximize", "one");
  expect(await desktop.windows()).toMatchObject([
    { x: 0, y: 0, width: 1280, height: 720, states: ["activated", "maximized"] },
  ]);
  await desktop.ok("windows", "restore", "one");
  expect(await desktop.windows()).toEqual([placed]);
});

test("a dialog names the window that it belongs to", async () => {
  await using desktop = await serveDesktop();
  const settings = [`HOME=${desktop.file("home")}`, "GSETTINGS_BACKEND=memory", "LC_ALL=C.UTF-8"];
  const { pid } = await desktop.open(["env", ...settings, "mousepad", "--disable-server"], "active=true");
  await desktop.ok("input", "key", "ctrl+o");
  await desktop.ok("wait", "window", "Open File");
  expect(await desktop.windows()).toMatchObject([
    { id: 1, pid, parent: null },
    { title: "Open File", pid, parent: 1 },
  ]);
});

test("wait idle -w waits for its window, and ignores the others", async () => {
  await using desktop = await serveDesktop();
  await desktop.terminal("busy", "000000", NEVER_STILL);
  const waiting = desktop.start([WLTK, "wait", "idle", "-w", "calm", "--timeout", "60"]);
  await desktop.terminal("calm");
  expect(await waiting.exited).toBe(0);
  expect((await desktop.wltk(["wait", "idle", "-w", "busy", "--for", "1.5", "--timeout", "2"])).status).toBe(1);
});

test("sway tells no geometry, and moving says that it needs serve", async () => {
  await using desktop = await swayDesktop();
  await desktop.terminal("one");
  expect(await desktop.windows()).toMatchObject([{ x: null, y: null, width: null, height: null }]);
  expect((await desktop.wltk(["windows", "move", "one", "0,0"])).stderr).toBe(
    "wltk: cannot move a window: the compositor lacks wltk_control_v1; run the program under wltk serve\n",
  );
});

test("wait waits for a compositor that is named and has yet to start, and says so if it never does", async () => {
  using folder = tempFolder();
  const env = cleanEnv({ XDG_RUNTIME_DIR: folder.path, WAYLAND_DISPLAY: "late" });
  const early = await wltk(["wait", "window", "foot", "--timeout", "100ms"], { env });
  expect(early).toMatchObject({ status: 1, stderr: expect.stringContaining("no compositor at") });

  await using waiting = Bun.spawn([WLTK, "wait", "window", "foot", "--timeout", "60", "--verbose"], {
    env,
    stderr: "pipe",
  });
  const nextLine = lineReader(waiting.stderr);
  while (!(await nextLine()).includes("connecting to late"));
  await using _serve = Bun.spawn([WLTK, "serve", "--socket", "late", "--", "foot"], { env, stderr: "ignore" });
  expect(await waiting.exited).toBe(0);
});
