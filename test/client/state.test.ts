import { expect, test } from "bun:test";
import { ZwpVirtualKeyboardManagerV1 } from "../../protocols/virtual-keyboard-unstable-v1";
import { WlCompositor, WlSeat, WlShm } from "../../protocols/wayland";
import { XdgWmBase } from "../../protocols/xdg-shell";
import { connect, Keyboard, ShmBuffer, ShmPool, watchOutputs, watchSeats } from "../../src/lib/client/index";
import { createSealedFile } from "../../src/lib/ffi/fd";
import { Keymap } from "../../src/lib/keymap/keymap";
import { until, watchFds } from "../support/run";
import { startSway } from "../support/sway";

async function openWindow(connection) {
  const surface = connection.registry.bind(WlCompositor).createSurface();
  const xdgSurface = connection.registry.bind(XdgWmBase).getXdgSurface(surface);
  xdgSurface.getToplevel();
  surface.commit();
  xdgSurface.ackConfigure(...(await xdgSurface.next("configure")));
  return surface;
}

test("outputs present whole states, and follow changes and hot-plugging", async () => {
  await using sway = await startSway({
    outputs: 2,
    config: "output HEADLESS-1 position 0 0\noutput HEADLESS-2 position 5000 7",
  });
  using connection = await connect({ display: sway.display });
  const outputs = await watchOutputs(connection);
  const named = (name) => outputs.all.find(({ state }) => state.name === name);
  expect(named("HEADLESS-2").state).toMatchObject({
    ...{ x: 5000, y: 7, width: 1280, height: 720, scale: 1, transform: 0 },
    modes: [{ width: 1280, height: 720, current: true }],
  });

  const first = named("HEADLESS-1");
  for (const scale of [2, 1.5, 1.25, 1.3, 1.75, 0.5]) {
    await sway.message(`output HEADLESS-1 scale ${scale}`);
    await connection.roundtrip();
    expect(first.state).toMatchObject({ scale, bufferScale: Math.ceil(scale), width: Math.floor(1280 / scale) });
  }
  await sway.message("output HEADLESS-1 scale 2 transform 90 mode 800x600");
  await connection.roundtrip();
  expect(first.state).toMatchObject({ scale: 2, width: 300, height: 400 });
  expect(first.state.modes.filter(({ current }) => current)).toMatchObject([{ width: 800, height: 600 }]);

  const added = Promise.withResolvers();
  outputs.on("add", ({ state }) => added.resolve(state));
  await sway.message("create_output");
  expect(await added.promise).toMatchObject({ name: "HEADLESS-3", width: 1920 });

  outputs.destroy();
  expect(first.proxy.destroyed).toBe(true);
  await connection.roundtrip();
});

test("a pool reuses released buffers, and drops those of an old size", async () => {
  await using sway = await startSway();
  using connection = await connect({ display: sway.display });
  const surface = await openWindow(connection);
  const pool = new ShmPool(connection.registry.bind(WlShm));
  const size = { width: 64, height: 64 };
  const newFds = watchFds();
  const used = new Set();
  for (let frame = 0; frame < 30; frame++) {
    const buffer = pool.acquire(size);
    used.add(buffer);
    surface.attach(buffer.proxy, 0, 0);
    surface.damage(0, 0, 64, 64);
    const drawn = surface.frame().next("done");
    surface.commit();
    await drawn;
  }
  expect(used.size).toBeLessThanOrEqual(3);
  expect(newFds()).toEqual([]);

  const [one, another] = [pool.acquire(size), pool.acquire(size)];
  expect(one).not.toBe(another);
  pool.recycle(one);
  const larger = pool.acquire({ width: 100, height: 64 });
  expect([one.destroyed, another.destroyed, larger.data.length]).toEqual([true, false, 25_600]);
  pool.destroy();
  expect([larger.destroyed, larger.data.length, pool.size]).toEqual([true, 0, 0]);
  await connection.roundtrip();
});

test("a keyboard gives keysyms and text, composes, repeats, and follows the seat", async () => {
  await using sway = await startSway({ config: "input * repeat_delay 600000" });
  using connection = await connect({ display: sway.display });
  const { registry } = connection;
  const [seat] = await watchSeats(connection);
  expect(seat.state).toEqual({ name: "seat0", capabilities: [] });
  const keyboard = new Keyboard(seat);
  const surface = await openWindow(connection);
  surface.attach(new ShmBuffer(registry.bind(WlShm), { width: 64, height: 64 }).proxy, 0, 0);
  surface.commit();

  using keymap = Keymap.fromLayout("de");
  using file = createSealedFile("keymap", Buffer.from(`${keymap.text}\0`));
  const device = registry.bind(ZwpVirtualKeyboardManagerV1).createVirtualKeyboard(registry.bind(WlSeat));
  device.keymap(1, file.number, Buffer.byteLength(keymap.text) + 1);
  await until(() => keyboard.focus === surface);
  expect(seat.state.capabilities).toEqual(["keyboard"]);

  const presses = [];
  keyboard.on("press", (key) => presses.push(key));
  const [Y, E, ENTER, ACUTE, APOSTROPHE] = [21, 18, 28, 13, 40];
  const tap = (...codes) => {
    for (const code of codes) for (const state of [1, 0]) device.key(0, code, state);
  };
  tap(Y, ACUTE, E, ENTER);
  device.modifiers(1, 0, 0, 0);
  tap(APOSTROPHE);
  device.modifiers(0, 0, 0, 0);
  await connection.roundtrip();
  expect(presses.map(({ name, text, modifiers }) => [name, text, modifiers.shift])).toEqual([
    ["z", "z", false],
    ["dead_acute", "", false],
    ["e", "é", false],
    ["Return", "", false],
    ["Adiaeresis", "Ä", true],
  ]);

  await sway.message("input * repeat_delay 1; input * repeat_rate 500");
  await connection.roundtrip();
  device.key(0, E, 1);
  await until(() => presses.filter(({ repeat, text }) => repeat && text === "e").length >= 3);
  device.destroy();
  await until(() => keyboard.focus === null);
  const count = presses.length;
  await Bun.sleep(20);
  expect(presses.length).toBe(count);
});
