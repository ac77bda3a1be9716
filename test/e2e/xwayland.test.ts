import { describe, expect, test } from "bun:test";
import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { launch } from "wltk/testing";
import { X11Connection } from "../../src/lib/ffi/x11/connection";
import { rawRequest } from "../../src/lib/ffi/x11/raw-request";
import { startProgram } from "../../src/lib/process/program";
import { DisplayClaim } from "../../src/lib/xwayland/display-claim";
import { cleanEnv, ROOT, run, tempFolder, until, WLTK, wltk } from "../support/run";
import { displayOf, isRunning, xwaylandDesktop, xwaylandOf } from "../support/xwayland";

const LIST_HOSTS = 110;

const socketOf = (display) => `/tmp/.X11-unix/X${display.slice(1)}`;

/** What a server has left of its display. A later server may have taken the number, and that does not count. */
function leftovers(display, pid) {
  if (existsSync(`/tmp/.X${display.slice(1)}-lock`)) return displayOf(pid) ? ["lock"] : [];
  const sockets = readFileSync("/proc/net/unix", "utf8");
  return [existsSync(socketOf(display)) && "socket", sockets.includes(`@${socketOf(display)}\n`) && "abstract"].filter(
    Boolean,
  );
}

/** Starts `wltk serve --xwayland`, and resolves once it has printed two lines. */
async function serve(...args) {
  const printed = { stdout: "", stderr: "" };
  const note = (name) => (bytes) => (printed[name] += Buffer.from(bytes));
  const stdio = ["ignore", note("stdout"), note("stderr")];
  const program = startProgram([WLTK, "serve", "--xwayland", ...args], { env: cleanEnv(), stdio, detached: true });
  const [, wayland, x11] = await until(() => /^(.*)\n(.*)\n/.exec(printed.stdout), "two lines", 90_000);
  return Object.assign(program, { printed, wayland, x11, xwayland: xwaylandOf(program.pid) });
}

describe("real programs", () => {
  test("xterm takes non-ASCII text, and shows in a shot of its window", async () => {
    await using desktop = await xwaylandDesktop();
    const file = desktop.file("typed");
    const xterm = desktop.x11("xterm", "-T", "térm ✓", "-bg", "#204060", "-e", "sh", "-c", `cat > ${file}`);
    await desktop.open(xterm, "app_id=XTerm");
    await desktop.ok("input", "type", "Grüße, привет ✓ 日本\n");
    expect(await until(() => existsSync(file) && readFileSync(file, "utf8"))).toBe("Grüße, привет ✓ 日本\n");

    await desktop.ok("input", ..."12345".split("").flatMap((digit) => ["paste", digit]), "key", "enter");
    await until(() => readFileSync(file, "utf8").endsWith("\n12345\n"));

    const { width, height } = await desktop.window("térm ✓");
    const shot = await desktop.shot("-w", "xterm");
    expect(shot).toMatchObject({ width, height });
    expect(shot.pixel(width - 20, height - 20)).toEqual([0x20, 0x40, 0x60, 255]);
    await desktop.ok("windows", "close", "xterm");
    await desktop.ok("wait", "gone", "xterm");
  });

  test("GTK opens a menu at the pointer, and copies to and pastes from Wayland programs", async () => {
    await using desktop = await xwaylandDesktop();
    const zenity = await desktop.open(desktop.x11("zenity", "--entry", "--title", "ask"), "title=ask");
    await desktop.ok("windows", "move", "ask", "300,200");
    await desktop.ok("wait", "idle");
    await desktop.ok("input", "type", "über ✓", "key", "ctrl+a", "key", "ctrl+c");
    await until(async () => (await desktop.run(["wl-paste", "-n"])).stdout === "über ✓");

    const { width, height } = await desktop.window("ask");
    const pointer = { x: 300 + (width >> 1), y: 200 + Math.floor(height * 0.45) };
    // Below the window, the menu's left edge stands out against the background.
    const edge = async () => {
      const row = await desktop.shot("-g", `0,${200 + height + 20} 1280x1`);
      return Array.from({ length: row.width }, (_, x) => row.pixel(x, 0)[0]).findIndex((red) => red > 128);
    };
    await desktop.ok("input", "click", "right", `${pointer.x},${pointer.y}`);
    await until(async () => (await edge()) >= 0);
    expect(Math.abs((await edge()) - pointer.x)).toBeLessThanOrEqual(2);
    await desktop.ok("input", "key", "esc");
    await until(async () => (await edge()) < 0);

    desktop.start(["wl-copy", "--foreground", "déjà ✓"]);
    await until(async () => (await desktop.run(desktop.x11("xclip", "-o", "-sel", "clip"))).stdout === "déjà ✓");
    await desktop.ok("input", "key", "ctrl+a", "key", "ctrl+v");
    await desktop.ok("wait", "idle");
    await desktop.ok("input", "key", "enter");
    await zenity.exited;
    expect(zenity.output).toBe("déjà ✓\n");
  });

  test("wltk/testing drives an X11 program", async () => {
    const script = String.raw`read line; printf '\033]2;%s\a' "$line"; sleep 1000`;
    await using app = await launch(["xterm", "-bg", "#204060", "-e", "sh", "-c", script], {
      xwayland: true,
      timeout: 60_000,
    });
    const window = await app.window("app_id=XTerm");
    await window.type("typed\n");
    expect(await app.window("title=typed")).toBe(window);
    const image = await window.screenshot();
    expect(image.pixel(image.width - 20, image.height - 20)).toEqual([0x20, 0x40, 0x60, 255]);
  });

  test("Qt takes typed text", async () => {
    await using desktop = await xwaylandDesktop();
    const qml = desktop.x11("/usr/lib/qt6/bin/qml", `${ROOT}/test/fixtures/entries/entry.qml`);
    await desktop.open(qml, "title=entry");
    await desktop.ok("wait", "idle");
    await desktop.ok("input", "type", "naïve ✓", "key", "ctrl+a", "key", "ctrl+c");
    await until(async () => (await desktop.run(["wl-paste", "-n"])).stdout === "naïve ✓");
  });
});

describe("sessions", () => {
  test("ten at once each get a display, show a window, and leave nothing", async () => {
    const script = `xlogo & "$0" wait --timeout 90 window xlogo && echo shown && echo $DISPLAY && wait`;
    await using sessions = new AsyncDisposableStack();
    const start = async () => sessions.use(await serve("--", "sh", "-c", script, WLTK));
    const all = await Promise.all(Array.from({ length: 10 }, start));
    expect(new Set(all.map(({ x11 }) => x11)).size).toBe(10);
    for (const session of all) expect(isRunning(session.xwayland)).toBe(true);
    for (const session of all) session.kill();
    await Promise.all(all.map(({ exited }) => exited));
    for (const { x11, pid, xwayland } of all) expect([isRunning(xwayland), leftovers(x11, pid)]).toEqual([false, []]);
  });

  test("SIGKILL leaves nothing either, not even a frozen Xwayland", async () => {
    await using session = await serve();
    expect(leftovers(session.x11, session.pid)).toEqual(["lock"]);
    process.kill(session.xwayland, "SIGSTOP");
    session.kill("SIGKILL");
    await until(() => !isRunning(session.xwayland) && leftovers(session.x11, session.pid).length === 0);
  });

  test("a display whose sockets are taken is passed over, and left as it is", () => {
    using first = DisplayClaim.firstFree();
    rmSync(`/tmp/.X${first.name.slice(1)}-lock`);
    using second = DisplayClaim.firstFree();
    expect(second.name).not.toBe(first.name);
    expect(existsSync(socketOf(first.name))).toBe(true);
  });

  test("a program that survives Ctrl-C keeps its X server", async () => {
    const script = `trap 'trap "" INT; xprop -root _NET_SUPPORTED; exit' INT; echo; echo; while :; do sleep 0.05; done`;
    await using session = await serve("--", "sh", "-c", script);
    process.kill(-session.pid, "SIGINT");
    await session.exited;
    expect(session.printed.stdout).toContain("_NET_ACTIVE_WINDOW");
  });

  test("--socketpair works too, and only Xwayland sees xwayland-shell", async () => {
    const script = "xprop -root _NET_SUPPORTED && wayland-info";
    const { status, stdout } = await wltk(["serve", "--xwayland", "--socketpair", "--", "sh", "-c", script]);
    expect(status).toBe(0);
    expect(stdout).toContain("xdg_wm_base");
    expect(stdout).not.toContain("xwayland_shell_v1");
  });

  test.each([
    [undefined, "1"],
    ["0", "0"],
  ])("_JAVA_AWT_WM_NONREPARENTING of %p reaches a program as %p", async (own, given) => {
    const env = { _JAVA_AWT_WM_NONREPARENTING: own };
    const { stdout } = await wltk(["serve", "--xwayland", "--", "printenv", "_JAVA_AWT_WM_NONREPARENTING"], { env });
    expect(stdout.trim()).toBe(given);
  });

  test("only the session's user may connect", async () => {
    await using session = await serve();
    const env = { DISPLAY: session.x11 };
    expect(statSync(socketOf(session.x11)).mode & 0o777).toBe(0o600);
    using connection = new X11Connection(session.x11);
    const hosts = await connection.ask(
      rawRequest({ opcode: LIST_HOSTS, detail: 0, body: new Uint8Array(), hasReply: true }),
    );
    // An entry's length comes just before it, and may count a closing NUL. The padding after it can hold anything.
    const users = [...hosts.toString("latin1").matchAll(/localuser\0/g)].map(({ 0: kind, index }) =>
      hosts.toString("latin1", index + kind.length, index + hosts.readUInt16LE(index - 2)).replace(/\0$/, ""),
    );
    const [enforced, entries] = [hosts.readUInt8(1), hosts.readUInt16LE(8)];
    expect({ enforced, entries }).toEqual({ enforced: 1, entries: users.length });
    const name = (await run(["id", "-un"])).stdout.trim();
    expect(users.filter((user) => user !== name)).toEqual([`#${process.geteuid()}`]);
    // Only root can be someone else.
    if (process.geteuid() !== 0) return;
    const stranger = await run(["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "xprop", "-root"], {
      env,
    });
    expect(stranger.stderr).toContain("Authorization required");
  });
});

describe("faults", () => {
  /** Runs serve with only this script, or nothing, as Xwayland. */
  async function serveWith(script) {
    using folder = tempFolder();
    symlinkSync(process.execPath, folder.file("bun"));
    if (script) {
      writeFileSync(folder.file("Xwayland"), `#!/bin/sh\n${script}`);
      chmodSync(folder.file("Xwayland"), 0o755);
    }
    return await wltk(["serve", "--xwayland", "--", "/bin/echo", "started"], { env: { PATH: folder.path } });
  }

  test("a missing Xwayland is named with its package", async () => {
    const stderr = expect.stringContaining("cannot run Xwayland: no such program; install xwayland (Debian");
    expect(await serveWith(null)).toMatchObject({ status: 125, stdout: "", stderr });
  });

  test.each([
    ["before it is ready", `exec ${Bun.which("Xwayland")} -xkbdir /proc/absent "$@"`, "keyboard"],
    [
      "just after",
      "echo 1 >&3; echo out of luck >&2; exit 3",
      "status 3 as it started; its last output:\n  out of luck",
    ],
  ])("one that fails %s is quoted", async (_, script, words) => {
    expect(await serveWith(script)).toMatchObject({ status: 125, stdout: "", stderr: expect.stringContaining(words) });
  });

  test("when it dies, Wayland programs carry on", async () => {
    await using session = await serve();
    const env = { WAYLAND_DISPLAY: session.wayland, DISPLAY: session.x11 };
    const start = (argv) => startProgram(argv, { env: cleanEnv(env), stdio: ["ignore", "ignore", "ignore"] });
    const wait = async (...args) => expect((await wltk(["wait", "--timeout", "60", ...args], { env })).status).toBe(0);
    await using _foot = start(["foot", "sh", "-c", String.raw`read line; printf '\033]2;%s\a' "$line"; sleep 1000`]);
    await wait("window", "foot");
    await using _xlogo = start(["xlogo"]);
    await wait("window", "xlogo");

    process.kill(session.xwayland, "SIGKILL");
    await wait("gone", "xlogo");
    await wltk(["input", "type", "alive\n"], { env });
    await wait("window", "title=alive");
    await until(() => leftovers(session.x11, session.pid).length === 0);
    expect(session.printed.stderr).toContain("Xwayland ended with status 137, so only Wayland programs carry on");
  });
});
