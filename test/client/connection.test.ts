import { afterAll, beforeAll, expect, test } from "bun:test";
import { openSync } from "node:fs";
import { WpColorManagerV1 } from "../../protocols/color-management-v1";
import { WlCompositor, WlDataDeviceManager, WlOutput, WlSeat, WlShm } from "../../protocols/wayland";
import { ZwlrDataControlManagerV1 } from "../../protocols/wlr-data-control-unstable-v1";
import { XdgWmBase } from "../../protocols/xdg-shell";
import { ConnectionError, connect, MissingGlobalError, ProtocolError, TimeoutError } from "../../src/lib/client/index";
import { createMemoryFile, createPipe } from "../../src/lib/ffi/fd";
import { connectSocket, createSocketPair } from "../../src/lib/ffi/socket";
import { failureOf } from "../support/probe";
import { ROOT, run, until, watchFds } from "../support/run";
import { startSway } from "../support/sway";

let sway: Awaited<ReturnType<typeof startSway>>;
beforeAll(async () => {
  sway = await startSway();
});
afterAll(() => sway[Symbol.asyncDispose]());

const open = () => connect({ display: sway.display });

test("connects by path, name, descriptor and WAYLAND_SOCKET, and sees what wayland-info sees", async () => {
  const { stdout } = await run(["wayland-info"], { env: sway.env });
  const expected = [...stdout.matchAll(/interface: '(\w+)',\s+version:\s+(\d+), name:\s+(\d+)/g)].map(
    ([, iface, version, name]) => ({ name: Number(name), interface: iface, version: Number(version) }),
  );
  expect(expected.length).toBeGreaterThan(20);
  for (const options of [
    { display: sway.display },
    { env: sway.env },
    { fd: connectSocket(sway.display).take() },
    { env: { WAYLAND_SOCKET: String(connectSocket(sway.display).take()), WAYLAND_DISPLAY: "absent" } },
  ]) {
    using connection = await connect(options);
    expect(connection.registry.globals).toEqual(expected);
  }
});

test("a compositor that is absent, silent or gone is a typed error, and costs no descriptor", async () => {
  (await open()).destroy();
  const newFds = watchFds();
  const [ours, theirs] = createSocketPair();
  const [broken, closed] = createSocketPair();
  closed.close();
  const absent = await failureOf(() => connect({ display: `${sway.display}-absent` }));
  expect(absent).toBeInstanceOf(ConnectionError);
  expect(absent.message).toEndWith("-absent: no such file or directory");
  expect((await failureOf(() => connect({ env: {} }))).message).toContain("XDG_RUNTIME_DIR is not set");
  expect(await failureOf(() => connect({ fd: ours.take(), timeout: 20 }))).toBeInstanceOf(TimeoutError);
  expect(await failureOf(() => connect({ fd: broken.take() }))).toBeInstanceOf(ConnectionError);
  expect((await failureOf(() => connect({ fd: openSync(import.meta.path, "r") }))).code).toBe("system");
  theirs.close();
  expect(newFds()).toEqual([]);
});

test("binds at the highest version that both sides know", async () => {
  using connection = await open();
  const { registry } = connection;
  const [offered] = registry.list(WlCompositor);
  expect(registry.bind(WlCompositor).version).toBe(Math.min(offered.version, WlCompositor.version));
  expect(registry.bind(WlCompositor, { maxVersion: 2 }).createSurface().version).toBe(2);
  expect(() => registry.bind(WlCompositor, { minVersion: 99 })).toThrow("lacks wl_compositor version 99");
  expect(() => registry.bind(WpColorManagerV1)).toThrow(MissingGlobalError);
});

test("refuses a wrong request before libwayland sees it, and carries on", async () => {
  using connection = await open();
  using other = await open();
  const surface = connection.registry.bind(WlCompositor, { maxVersion: 2 }).createSurface();
  const source = connection.registry.bind(WlDataDeviceManager).createDataSource();
  const foreign = other.registry.bind(WlCompositor).createRegion();
  expect(() => surface.setBufferScale(2)).toThrow("needs version 3");
  expect(surface.supports("setBufferScale")).toBe(false);
  expect(() => surface.damage(0.5, 0, 1, 1)).toThrow("x must be a 32-bit integer");
  expect(() => surface.setInputRegion(foreign)).toThrow("of the same connection");
  expect(() => surface.attach(surface, 0, 0)).toThrow("a live wl_buffer");
  expect(() => source.offer(null)).toThrow("must be a string");
  expect(() => source.offer("x".repeat(5000))).toThrow("the limit is 4096");
  surface.destroy();
  surface.destroy();
  expect(() => surface.commit()).toThrow("used after it was destroyed");
  await connection.roundtrip();
});

test("a protocol error names the object, the code and the message", async () => {
  using connection = await open();
  const surface = connection.registry.bind(WlCompositor).createSurface();
  const { id } = surface;
  const heard = [];
  connection.on("error", (error) => heard.push(error));
  surface.setBufferScale(-1);
  const error = await failureOf(() => connection.roundtrip());
  expect(error).toBeInstanceOf(ProtocolError);
  expect(error).toMatchObject({ interfaceName: "wl_surface", objectId: id, errorCode: 0, errorName: "invalid_scale" });
  expect(error.reason).toMatch(/scale/i);
  expect(heard).toEqual([error]);
  expect([connection.destroyed, surface.destroyed, connection.error]).toEqual([true, true, error]);
  expect(() => surface.commit()).toThrow(error);
});

test("a compositor that dies rejects what is waiting", async () => {
  await using doomed = await startSway();
  using connection = await connect({ display: doomed.display });
  const waiting = connection.registry.bind(XdgWmBase).next("ping");
  process.kill(doomed.pid, "SIGKILL");
  expect(await failureOf(() => waiting)).toBeInstanceOf(ConnectionError);
});

test("a burst of 100,000 requests loses none, also while the compositor stands still", async () => {
  using connection = await open();
  let answered = 0;
  let inOrder = true;
  process.kill(sway.pid, "SIGSTOP");
  for (let index = 0; index < 100_000; index++) {
    connection.display.sync().on("done", () => (inOrder &&= answered++ === index));
  }
  await Bun.sleep(50);
  process.kill(sway.pid, "SIGCONT");
  await connection.roundtrip();
  expect([answered, inOrder]).toEqual([100_000, true]);
});

test("a burst of descriptors arrives although the caller has closed them", async () => {
  using connection = await open();
  const shm = connection.registry.bind(WlShm);
  const newFds = watchFds();
  for (let index = 0; index < 300; index++) {
    using file = createMemoryFile("test", 4096);
    using pool = shm.createPool(file.number, 4096);
    pool.createBuffer(0, 32, 32, 128, WlShm.Format.argb8888).destroy();
  }
  await connection.roundtrip();
  expect(newFds()).toEqual([]);
});

test("events bring objects and descriptors", async () => {
  using connection = await open();
  const manager = connection.registry.bind(ZwlrDataControlManagerV1);
  const device = manager.getDataDevice(connection.registry.bind(WlSeat));
  await connection.roundtrip();
  const source = manager.createDataSource();
  source.offer("text/plain");
  source.on("send", (_type, file) => require("node:fs").writeSync(file.number, "héllo"));
  device.setSelection(source);
  const [offer] = await device.next("selection");
  const [reading, writing] = createPipe();
  offer.receive("text/plain", writing.number);
  writing.close();
  // The end of the text shows that the listener's descriptor was closed for it.
  expect(await Bun.file(reading.number).text()).toBe("héllo");
  reading.close();
});

test("a listener may destroy the connection", async () => {
  const newFds = watchFds();
  const connection = await open();
  connection.registry.bind(WlOutput).on("geometry", () => connection.destroy());
  await until(() => connection.destroyed);
  expect([connection.error, newFds()]).toEqual([null, []]);
});

test("a separate queue holds its events, and those of its objects' children, until it is dispatched", async () => {
  using connection = await open();
  const queue = connection.createQueue();
  const heard = [];
  queue.on("pending", () => heard.push("pending"));
  const registry = queue.add(connection.display.getRegistry());
  const [{ name }] = connection.registry.list(WlOutput);
  registry.once("global", () => heard.push("global"));
  registry.bind(name, WlOutput, 2).on("done", () => heard.push("done"));
  await connection.roundtrip();
  expect(heard).toEqual(["pending"]);
  queue.dispatch();
  expect(heard).toEqual(["pending", "global", "done"]);

  queue.add(connection.display.sync()).on("done", () => heard.push("held"));
  await queue.roundtrip();
  expect(heard.at(-1)).toBe("held");

  queue.add(connection.display.sync()).on("done", () => queue.destroy());
  queue.add(connection.display.sync()).on("done", () => heard.push("last"));
  await queue.roundtrip();
  expect(heard.at(-1)).toBe("last");
  await registry.bind(name, WlOutput, 2).next("done");
});

test("dispatch() serves a loop that never yields", async () => {
  using connection = await open();
  let answered = 0;
  for (let index = 0; index < 2000; index++) connection.display.sync().on("done", () => answered++);
  for (const deadline = performance.now() + 30_000; answered < 2000 && performance.now() < deadline; ) {
    connection.dispatch();
  }
  expect(answered).toBe(2000);
});

test("a listener's exception is uncaught, and a connection keeps the process alive only while it is open", async () => {
  const script = `
    const connection = await (await import("wltk/client")).connect();
    process.on("uncaughtException", (error) => console.log(error.message));
    connection.display.sync().on("done", () => { throw new Error("from the listener"); });
    setTimeout(async () => { await connection.roundtrip(); console.log("alive"); connection.destroy(); }, 50).unref();`;
  const { status, stdout } = await run([process.execPath, "-e", script], { env: sway.env, cwd: ROOT });
  expect([status, stdout]).toEqual([0, "from the listener\nalive\n"]);
});
