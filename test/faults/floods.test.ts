// Clients that send too much or read too little. The arena's cap on CPU fails work that grows faster than the requests.

import { expect } from "bun:test";
import { createMemoryFile } from "../../src/lib/ffi/fd";
import { LIMITS } from "../../src/lib/server/core/limits";
import { until } from "../support/run";
import * as acts from "./acts";
import { refuses, repeat, survives } from "./arena";

/** Sends what is queued as fast as the server takes it, and reads nothing. The healthy client draws meanwhile. */
function pour(client, arena) {
  do arena.draw();
  while (!client.push());
  arena.draw();
}

survives("a client that asks and never reads is disconnected", (client, arena) => {
  repeat(LIMITS.unreadBytes / 20, () => client.display.sync());
  pour(client, arena);
  client.verdict();
});

refuses("a client that neither reads nor asks, under a moving pointer", /unread events/, async (client, arena) => {
  repeat(100, () => client.use("wl_seat").getPointer());
  acts.openWindow(client);
  client.roundtrip();
  const mouse = acts.newMouse(arena.healthy);
  repeat(LIMITS.unreadBytes / 2000, (index) => acts.moveMouse(mouse, 0.1 + (index % 2) / 100, 0.1));
  arena.healthy.roundtrip();
  await until(async () => (await arena.usage()).clients === 1);
});

refuses("a client that piles up unread keymaps", /unread descriptors/, async (client, arena) => {
  const seat = client.use("wl_seat");
  repeat(2000, () => seat.getKeyboard());
  pour(client, arena);
  await until(async () => (await arena.usage()).clients === 1);
});

survives("a client that pauses loses nothing", (client, arena) => {
  const pointer = client.use("wl_seat").getPointer();
  acts.openWindow(client);
  client.roundtrip();
  const mouse = acts.newMouse(arena.healthy);
  for (let step = 0; step <= 300; step++) {
    acts.moveMouse(mouse, 0.1 + (step % 2) / 100, 0.1);
    arena.healthy.roundtrip();
  }
  client.roundtrip();
  expect(pointer.last.motion[1]).toBe(32);
});

survives("a flood of input reaches a client that reads, whole", (client, arena) => {
  let keys = 0;
  arena.healthy.onEvent = (_, { key }) => (keys += Number(key === "key"));
  repeat(99, () => arena.healthy.use("wl_seat").getKeyboard());
  arena.healthy.roundtrip();
  const keyboard = acts.newKeyboard(client);
  repeat(4000, (index) => keyboard.key(0, 30, 1 - (index % 2)));
  // That is twice what a socket holds, and the reader gives it a head start.
  client.flush();
  Bun.sleepSync(LIMITS.catchUpMilliseconds / 4);
  client.roundtrip();
  arena.healthy.roundtrip();
  expect(keys).toBe(400_000);
});

survives("a flood of commits lets others draw", (client, arena) => {
  const { surface } = acts.openWindow(client);
  client.roundtrip();
  repeat(100_000, (index) => (index % 2 ? surface.commit() : surface.damage(index % 97, index % 89, 3, 3)));
  pour(client, arena);
  client.roundtrip();
});

survives("a flood of connections", (_, arena) => {
  for (const client of repeat(500, () => arena.connect())) client.flush();
  arena.draw();
});

const HEAPS = {
  "objects that follow one output": (client) => {
    const [manager, output] = [client.use("zxdg_output_manager_v1"), client.use("wl_output")];
    repeat(100_000, () => manager.getXdgOutput(output));
  },
  "windows, each the dialog of the last": (client) => {
    const buffer = acts.solidBuffer(client, 10, 10);
    let parent = null;
    for (let count = 0; count < 1000; count++) parent = acts.openWindow(client, buffer, parent).toplevel;
  },
  "subsurfaces that commit by themselves": (client) => {
    const [{ surface }, buffer] = [acts.openWindow(client), acts.solidBuffer(client, 10, 10)];
    const children = repeat(500, () => acts.addSubsurface(client, surface, buffer));
    for (const { subsurface } of children) subsurface.setDesync();
    repeat(5000, (index) => children[index % children.length].surface.commit());
  },
  "subsurfaces that cross each other": (client) => {
    const { surface } = acts.openWindow(client);
    const bars = [acts.solidBuffer(client, 4000, 1), acts.solidBuffer(client, 1, 4000)];
    acts.colorAt(client, 0, 0);
    for (let index = 0; index < 1000; index++) {
      const child = acts.newSurface(client);
      const subsurface = client.use("wl_subcompositor").getSubsurface(child, surface);
      subsurface.setPosition(index % 2 ? index % 600 : 0, index % 2 ? 0 : index % 440);
      acts.show(child, bars[index % 2]);
    }
    surface.commit();
  },
  "damage that crosses itself": (client) => {
    using file = createMemoryFile("client-pixels", 2000 * 2000 * 4);
    const { surface } = acts.openWindow(client, acts.bufferIn(client, file, 2000, 2000));
    acts.colorAt(client, 0, 0);
    for (let line = 0; line < 1000; line += 2) {
      surface.damage(line, 0, 1, 2000);
      surface.damage(0, line, 2000, 1);
      if (line % 64 === 62) surface.commit();
    }
  },
};

for (const [name, heap] of Object.entries(HEAPS)) {
  survives(`a heap of ${name}`, (client) => {
    heap(client);
    acts.colorAt(client, 0, 0);
  });
}
