import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connectSocket, listenSocket } from "../../src/lib/ffi/socket";
import { Listener } from "../../src/lib/process/listener";
import { ROOT, run, tempFolder } from "../support/run";

async function expectToAccept(listener) {
  const accepted = new Promise((resolve) => listener.once("connection", resolve));
  using _client = connectSocket(listener.path);
  using socket = await accepted;
  expect(socket.number).toBeGreaterThan(2);
}

test("takes the first free name, for its owner alone, and leaves nothing", async () => {
  using folder = tempFolder();
  const env = { XDG_RUNTIME_DIR: folder.path };
  {
    using first = new Listener({ env });
    using second = new Listener({ env });
    expect([first.name, second.name]).toEqual(["wltk-1", "wltk-2"]);
    expect(first.env).toEqual({ ...env, WAYLAND_DISPLAY: "wltk-1" });
    expect(statSync(first.path).mode & 0o777).toBe(0o600);
    await expectToAccept(second);
  }
  expect(readdirSync(folder.path)).toEqual([]);
});

test("replaces a stale socket, but not a live one or a file", async () => {
  using folder = tempFolder();
  const listen = (socket) => new Listener({ socket, env: { XDG_RUNTIME_DIR: folder.path } });
  listenSocket(folder.file("stale")).close();
  using listener = listen("stale");
  await expectToAccept(listener);
  expect(() => listen("stale")).toThrow("stale is in use");
  await expectToAccept(listener);

  using _unlocked = listenSocket(folder.file("live"));
  expect(() => listen(folder.file("live"))).toThrow("live is in use");
  writeFileSync(folder.file("notes"), "mine");
  expect(() => listen("notes")).toThrow("notes exists and is not a socket");
  expect(readFileSync(folder.file("notes"), "utf8")).toBe("mine");
  expect(() => listen(folder.file("no/such"))).toThrow("no such file or directory");
  expect(() => listen(folder.file("x".repeat(120)))).toThrow("too long for a socket");
  expect(readdirSync(folder.path).sort()).toEqual(["live", "notes", "stale", "stale.lock"]);
});

test("makes a private folder if XDG_RUNTIME_DIR is unset, relative, missing, a file or too long", async () => {
  using folder = tempFolder();
  const long = folder.file("x".repeat(100));
  mkdirSync(long);
  for (const XDG_RUNTIME_DIR of [undefined, "", ".", folder.file("absent"), import.meta.path, long]) {
    const listener = new Listener({ env: { XDG_RUNTIME_DIR, TMPDIR: long } });
    expect(listener.name).toBe(`${listener.env.XDG_RUNTIME_DIR}/wltk-1`);
    expect(statSync(listener.env.XDG_RUNTIME_DIR).mode & 0o777).toBe(0o700);
    await expectToAccept(listener);
    listener.destroy();
    expect(existsSync(listener.env.XDG_RUNTIME_DIR)).toBe(false);
  }
});

test("waits out a lack of descriptors without spinning, and cleans up at exit", async () => {
  using folder = tempFolder();
  const script = `
    import { duplicate } from "./src/lib/ffi/fd";
    import { connectSocket } from "./src/lib/ffi/socket";
    import { Listener } from "./src/lib/process/listener";
    const listener = new Listener();
    const accepted = () => new Promise((resolve) => listener.once("connection", resolve));
    connectSocket(listener.path);
    await accepted();
    connectSocket(listener.path);
    const hoard = [];
    try { for (;;) hoard.push(duplicate(1)); } catch {}
    const before = process.cpuUsage();
    await Bun.sleep(500);
    const { user, system } = process.cpuUsage(before);
    for (const fd of hoard) fd.close();
    await accepted();
    console.log(user + system);
    process.exit();`;
  const limited = ["prlimit", "--nofile=64:64", process.execPath, "-e", script];
  const { status, stdout, stderr } = await run(limited, { cwd: ROOT, env: { XDG_RUNTIME_DIR: folder.path } });
  expect([status, stderr]).toEqual([0, ""]);
  expect(Number(stdout)).toBeLessThan(200_000);
  expect(readdirSync(folder.path)).toEqual([]);
});
