// Clients that are killed at the worst moment, and objects that go in the worst order.

import { expect } from "bun:test";
import { readSync } from "node:fs";
import { createPipe, duplicate } from "../../src/lib/ffi/fd";
import { cleanEnv, until } from "../support/run";
import * as acts from "./acts";
import { survives } from "./arena";
import { Disconnected } from "./wire-client";

/** Points, in fractions of the output, that only the healthy window and only the second window cover. */
const [ON_HEALTHY, ON_SECOND] = [
  [0.01, 0.01],
  [0.18, 0.24],
];

function kill(client, arena) {
  client[Symbol.dispose]();
  return arena.clear();
}

/** Has the healthy client's mouse go down on `owner`'s surface. Returns the mouse and the serial that `owner` is told. */
function press({ healthy }, owner, point) {
  const [pointer, mouse] = [owner.use("wl_seat").getPointer(), acts.newMouse(healthy)];
  owner.roundtrip();
  acts.moveMouse(mouse, ...point);
  acts.setButton(mouse, true);
  healthy.roundtrip();
  return { mouse, serial: pointer.take("button")[0] };
}

/** No grab is left: a click reaches the healthy window, which has the keyboard. */
function expectInput(arena, mouse) {
  acts.setButton(mouse, false);
  acts.setButton(press(arena, arena.healthy, ON_HEALTHY).mouse, false);
  expect(arena.healthy.use("wl_seat").getKeyboard().take("enter")[1]).toBe(arena.window.surface);
}

/** Puts text on the clipboard, and returns its source with the offer that `reader` gets. */
function copyFor(reader, writer) {
  const source = acts.newDataSource(writer);
  acts.newDataDevice(writer).setSelection(source, 0);
  writer.roundtrip();
  const device = reader.use("ext_data_control_manager_v1").getDataDevice(reader.use("wl_seat"));
  return { source, device, offer: device.take("selection")[0] };
}

/** Returns the reading end of the pipe. */
function paste(offer) {
  const [reading, writing] = createPipe();
  offer.receive(acts.TEXT, writing);
  writing.close();
  return reading;
}

/** Keeps the pipe of each paste open. */
function hoardPipes(client) {
  const pipes = new DisposableStack();
  client.onEvent = (_, { key }, args) => key === "send" && pipes.use(duplicate(args[1].number));
  return pipes;
}

function* orders(items) {
  if (items.length === 0) yield [];
  for (const item of items) for (const rest of orders(items.filter((other) => other !== item))) yield [item, ...rest];
}

survives("a client that is killed after any of its requests", async (first, arena) => {
  const life = (client) => {
    const { surface, xdgSurface } = acts.openWindow(client);
    acts.addSubsurface(client, surface);
    acts.openPopup(client, xdgSurface, { grab: true });
    acts.openLayer(client, { anchor: 1, zone: 30 });
    acts.newDataDevice(client).setSelection(acts.newDataSource(client), 0);
    acts.newKeyboard(client).key(0, 30, 1);
    acts.setButton(acts.newMouse(client), true);
    acts.colorAt(client, 0, 0);
  };
  life(first);
  for (let last = 2; last < first.requests; last++) {
    using client = arena.connect();
    client.onRequest = () => {
      if (client.requests < last) return;
      client.onRequest = null;
      client.roundtrip();
      throw new Disconnected();
    };
    expect(() => life(client)).toThrow(Disconnected);
    arena.draw();
  }
});

survives("a real program that gets SIGKILL", async (_, arena) => {
  const list = arena.healthy.use("ext_foreign_toplevel_list_v1");
  list.take("toplevel");
  const env = cleanEnv({ WAYLAND_DISPLAY: arena.socket });
  await using foot = Bun.spawn(["foot", "--config=/dev/null", "cat"], { env, stderr: "ignore" });
  const [window] = list.take("toplevel");
  foot.kill("SIGKILL");
  window.take("closed");
});

survives("the source of a drag is killed over its target", async (client, arena) => {
  const device = acts.newDataDevice(arena.healthy);
  const { surface } = acts.openWindow(client);
  const { mouse, serial } = press(arena, client, ON_SECOND);
  acts.startDrag(client, surface, serial);
  client.roundtrip();
  acts.moveMouse(mouse, ...ON_HEALTHY);
  acts.acceptDrag(device.take("enter")[4]);
  await kill(client, arena);
  device.take("leave");
  expectInput(arena, mouse);
});

for (const moment of ["before", "after"]) {
  survives(`the target of a drag is killed ${moment} the drop`, async (client, arena) => {
    const device = acts.newDataDevice(client);
    acts.openWindow(client);
    client.roundtrip();
    const { mouse, serial } = press(arena, arena.healthy, ON_HEALTHY);
    const source = acts.startDrag(arena.healthy, arena.window.surface, serial);
    acts.moveMouse(mouse, ...ON_SECOND);
    arena.healthy.roundtrip();
    acts.acceptDrag(device.take("enter")[4]);
    client.roundtrip();
    if (moment === "after") {
      acts.setButton(mouse, false);
      source.take("dndDropPerformed");
    }
    await kill(client, arena);
    expectInput(arena, mouse);
    source.take("cancelled");
  });
}

const GRABS = {
  "a menu": (client, { xdgSurface }) => acts.openPopup(client, xdgSurface, { grab: true }),
  "a move": (client, { toplevel }, serial) => toplevel.move(client.use("wl_seat"), serial),
  "a resize": (client, { toplevel }, serial) => toplevel.resize(client.use("wl_seat"), serial, 10),
  "a pointer lock": (client, { surface }) =>
    client
      .use("zwp_pointer_constraints_v1")
      .lockPointer(surface, client.use("wl_seat").getPointer(), null, 2)
      .take("locked"),
  "an input method's grab": (client) =>
    client.use("zwp_input_method_manager_v2").getInputMethod(client.use("wl_seat")).grabKeyboard(),
};

for (const [name, grab] of Object.entries(GRABS)) {
  survives(`a client is killed during ${name}`, async (client, arena) => {
    const window = acts.openWindow(client);
    const { mouse, serial } = press(arena, client, ON_SECOND);
    grab(client, window, serial);
    client.roundtrip();
    await kill(client, arena);
    expectInput(arena, mouse);
  });
}

survives("a client is killed with a key down, which comes up", async (client, arena) => {
  const keyboard = arena.healthy.use("wl_seat").getKeyboard();
  arena.healthy.roundtrip();
  acts.newKeyboard(client).key(0, 30, 1);
  client.roundtrip();
  expect(keyboard.take("key").slice(2)).toEqual([30, 1]);
  await kill(client, arena);
  expect(keyboard.take("key").slice(2)).toEqual([30, 0]);
});

survives("the source of a paste is killed, and the reader sees the end", async (client, arena) => {
  const { offer, device } = copyFor(arena.healthy, client);
  using pipe = paste(offer);
  arena.healthy.roundtrip();
  await kill(client, arena);
  expect(device.take("selection")).toEqual([null]);
  expect(readSync(pipe.number, Buffer.alloc(1))).toBe(0);
});

survives("the reader of a paste is killed", async (client, arena) => {
  const { source, offer } = copyFor(client, arena.healthy);
  paste(offer).close();
  client.roundtrip();
  await kill(client, arena);
  expect(source.take("send")[0]).toBe(acts.TEXT);
});

survives("a source never closes its pipes, and the server holds none of them", async (client, arena) => {
  using pipes = hoardPipes(client);
  const { offer } = copyFor(arena.healthy, client);
  const { fds } = await arena.usage();
  for (let count = 0; count < 50; count++) pipes.use(paste(offer));
  arena.draw();
  client.roundtrip();
  await until(async () => (await arena.usage()).fds === fds);
});

survives("a client is killed while its captures wait", async (client, arena) => {
  acts.colorAt(client, 0, 0);
  const { frame, width, height } = acts.newCapture(client);
  frame.copyWithDamage(acts.solidBuffer(client, width, height));
  const source = client.use("ext_output_image_capture_source_manager_v1").createSource(client.use("wl_output"));
  const session = client.use("ext_image_copy_capture_manager_v1").createSession(source, 0);
  for (const waits of [false, true]) {
    const next = session.createFrame();
    next.attachBuffer(acts.solidBuffer(client, width, height));
    next.capture();
    client.roundtrip();
    expect(next.last.ready === undefined).toBe(waits);
    if (!waits) next.destroy();
  }
  await kill(client, arena);
});

survives("a client is killed while its window is captured", async (client, arena) => {
  const { healthy } = arena;
  const list = healthy.use("ext_foreign_toplevel_list_v1");
  list.take("toplevel");
  acts.openWindow(client);
  client.roundtrip();
  const source = healthy
    .use("ext_foreign_toplevel_image_capture_source_manager_v1")
    .createSource(list.take("toplevel")[0]);
  const session = healthy.use("ext_image_copy_capture_manager_v1").createSession(source, 0);
  session.take("done");
  await kill(client, arena);
  session.take("stopped");
});

survives("activation tokens outlive their clients, and keep nothing of them", (_, arena) => {
  let name = "";
  for (let count = 0; count < 128; count++) {
    using client = arena.connect();
    const token = client.use("xdg_activation_v1").getActivationToken();
    token.setSurface(acts.openWindow(client).surface);
    token.commit();
    [name] = token.take("done");
  }
  const keyboard = arena.healthy.use("wl_seat").getKeyboard();
  const second = acts.openWindow(arena.healthy);
  arena.healthy.use("xdg_activation_v1").activate(name, arena.window.surface);
  arena.healthy.roundtrip();
  expect(keyboard.last.enter[1]).toBe(arena.window.surface);
  for (const part of ["toplevel", "xdgSurface", "surface", "buffer"]) second[part].destroy();
});

const FAMILIES = {
  "a window": (client) => {
    const window = acts.openWindow(client);
    return [...Object.values(window), client.use("wp_viewporter").getViewport(window.surface)];
  },
  "a menu": (client) => {
    const { toplevel, xdgSurface } = acts.openWindow(client);
    return [toplevel, xdgSurface, ...Object.values(acts.openPopup(client, xdgSurface, { grab: true }))];
  },
  "a layer surface's subsurface": (client) => {
    const layer = acts.openLayer(client);
    return [...Object.values(layer), ...Object.values(acts.addSubsurface(client, layer.surface))];
  },
};

for (const [name, create] of Object.entries(FAMILIES)) {
  survives(`the objects of ${name} are destroyed in every order`, (first, arena) => {
    let survivors = 0;
    for (const order of orders([...create(first).keys()])) {
      using client = arena.connect();
      // Up to this version a surface may go before its role object.
      client.use("wl_compositor", 5);
      const objects = create(client);
      for (const index of order) objects[index].destroy();
      const done = client.display.sync();
      client.waitFor(() => done.last.done || client.ended);
      if (client.error) expect(client.error).toMatch(/destroyed before/);
      else survivors++;
      arena.draw();
    }
    expect(survivors).toBeGreaterThan(0);
  });
}
