// A program reaches neither the desktop's bus nor another session's.

import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { PrivateBus } from "../../src/lib/dbus/private-bus";
import { launch } from "../../src/lib/testing/index";
import { isAlive, lineReader } from "../support/probe";
import { cleanEnv, ROOT, run, tempFolder, until, WLTK, wltk } from "../support/run";

const ask = (method) =>
  `dbus-send --session --print-reply=literal --dest=org.freedesktop.DBus / org.freedesktop.DBus.${method}`;
const BUS_ID = `${ask("GetId")} 2>/dev/null || echo none`;

/** A bus that stands for the desktop's, or for CI's. */
async function outerBus() {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const { address } = stack.use(new PrivateBus(folder.path, { env: () => ({}), warn: console.error }));
  const env = { DBUS_SESSION_BUS_ADDRESS: address, XDG_CURRENT_DESKTOP: undefined };
  const id = (await run(["sh", "-c", BUS_ID], { env })).stdout.trim();
  const nameOf = (text) => (text.includes(id) ? "outer" : /[0-9a-f]{32}/.test(text) ? "private" : text.trim());
  return Object.assign(stack, { folder, env, nameOf });
}

test("which bus a program gets", async () => {
  await using bus = await outerBus();
  const desktop = { WAYLAND_DISPLAY: "absent-0" };
  const login = { DBUS_SESSION_BUS_ADDRESS: undefined, XDG_RUNTIME_DIR: bus.folder.path };
  for (const [command, env, expected] of [
    [["serve"], {}, "outer"],
    [["serve"], desktop, "private"],
    [["serve"], { DISPLAY: ":987" }, "private"],
    [["serve"], login, "private"],
    [["serve"], { DBUS_SESSION_BUS_ADDRESS: undefined }, "none"],
    [["serve", "--dbus", "private"], {}, "private"],
    [["serve", "--dbus", "none"], login, "none"],
    [["serve", "--dbus", "inherit"], desktop, "outer"],
    [["serve", "--dbus", "inherit", "--temp-home"], login, "outer"],
    [["trace"], { DISPLAY: ":987" }, "private"],
    [["shot", bus.folder.file("out.png")], desktop, "private"],
  ]) {
    const { stdout, stderr } = await wltk([...command, "--", "sh", "-c", `${BUS_ID}; exit 1`], {
      env: { ...bus.env, ...env },
    });
    expect([command, env, bus.nameOf(command[0] === "shot" ? stderr : stdout)]).toEqual([command, env, expected]);
  }
});

test("a bus that one session is using is not given to a second", async () => {
  await using bus = await outerBus();
  await using first = Bun.spawn([WLTK, "serve", "--", "sh", "-c", `${BUS_ID}; echo; exec sleep 600`], {
    env: cleanEnv(bus.env),
  });
  expect(bus.nameOf(await lineReader(first.stdout)())).toBe("outer");
  const second = await wltk(["serve", "--", "sh", "-c", BUS_ID], { env: bus.env });
  expect([bus.nameOf(second.stdout), second.stderr]).toEqual(["private", expect.stringContaining("--dbus inherit")]);
});

test("two sessions on one bus each get a mousepad of their own", async () => {
  await using bus = await outerBus();
  const source = `
    import { launch } from "${ROOT}/src/lib/testing/index";
    await using one = await launch(["mousepad"], { tempHome: true, timeout: 60000, report: "never" });
    await one.window();
    await using other = await launch(["mousepad"], { tempHome: true, timeout: 60000, report: "never" });
    console.log((await other.window()).title);`;
  const { stdout } = await run([process.execPath, "-e", source], { env: bus.env });
  expect(stdout).toContain("Untitled 1");
});

test("a private bus has no daemon until it is used, starts a program's services in the session, and leaves nothing", async () => {
  using data = tempFolder();
  using temporary = tempFolder();
  mkdirSync(data.file("dbus-1/services"), { recursive: true });
  writeFileSync(
    data.file("service"),
    `wayland-info >/dev/null && echo $$ $PPID >"${data.file("pids")}"; exec sleep 600`,
  );
  for (const name of ["org.example.Service", "org.freedesktop.portal.Desktop"]) {
    const entry = `[D-BUS Service]\nName=${name}\nExec=/bin/sh ${data.file("service")}\n`;
    writeFileSync(data.file(`dbus-1/services/${name}.service`), entry);
  }
  const script = `
    ls "$XDG_RUNTIME_DIR"; ${ask("ListActivatableNames")}
    dbus-send --session --print-reply --dest=org.example.Service / org.example.Call &
    until [ -s "${data.file("pids")}" ]; do sleep 0.02; done`;
  const env = { XDG_DATA_HOME: data.path, TMPDIR: temporary.path };
  const { stdout } = await wltk(["serve", "--dbus", "private", "--timeout", "60", "--", "sh", "-c", script], { env });
  expect(stdout).toStartWith("bus\nwltk-1\n");
  expect([stdout.includes("org.example.Service"), stdout.includes("portal")]).toEqual([true, false]);
  const pids = (await Bun.file(data.file("pids")).text()).trim().split(" ");
  expect([pids.map(isAlive), readdirSync(temporary.path)]).toEqual([[false, false], []]);
});

test("without dbus-daemon, a private bus is an error that names the package, and the default is no bus", async () => {
  using folder = tempFolder();
  symlinkSync(process.execPath, folder.file("bun"));
  const env = { PATH: folder.path, DISPLAY: ":987", DBUS_SESSION_BUS_ADDRESS: `unix:path=${folder.file("absent")}` };
  const program = ["--", "/bin/sh", "-c", "echo $DBUS_SESSION_BUS_ADDRESS"];
  expect((await wltk(["serve", ...program], { env })).stdout).toBe("disabled:\n");
  const refused = await wltk(["serve", "--dbus", "private", ...program], { env });
  expect(refused).toMatchObject({ status: 125, stderr: expect.stringContaining("install dbus-daemon (Debian") });
});

test.each(["exit", "SIGKILL"])("a temporary home is empty, and gone after %s", async (ending) => {
  using own = tempFolder();
  const script = 'find "$HOME" "$XDG_CONFIG_HOME" -type f; mkdir -p ~/a/b; chmod 500 ~/a; echo "$HOME"; read _';
  writeFileSync(own.file("settings"), "");
  const env = cleanEnv({ HOME: own.path, XDG_CONFIG_HOME: own.path });
  await using serve = Bun.spawn([WLTK, "serve", "--temp-home", "--", "sh", "-c", script], { env, stdin: "pipe" });
  const home = await lineReader(serve.stdout)();
  expect([home.startsWith(own.path), existsSync(`${home}/a/b`)]).toEqual([false, true]);
  if (ending === "exit") serve.stdin.write("\n");
  else serve.kill("SIGKILL");
  await until(() => !existsSync(home));
});

test("a test session takes the same options", async () => {
  await using app = await launch(["sh", "-c", `echo "$HOME"; ${BUS_ID}`], { dbus: "private", tempHome: true });
  await app.exited;
  expect(app.stdout).toMatch(/^\S*\/wltk-\w+\n +[0-9a-f]{32}/);
  await expect(launch(["true"], { dbus: "privat" })).rejects.toThrow(
    'dbus is one of private, inherit, none, not "privat"',
  );
});
