// Pools, sizes, cycles, bytes and keymaps that are wrong.

import { expect } from "bun:test";
import { ftruncateSync, openSync } from "node:fs";
import { createMemoryFile, createPipe, Fd } from "../../src/lib/ffi/fd";
import { Random } from "../fuzz/random";
import { raw, words } from "../trace/wire";
import * as acts from "./acts";
import { refuses, repeat, survives } from "./arena";

const [INT_MIN, INT_MAX] = [-(2 ** 31), 2 ** 31 - 1];
const SIZE = 100 * 100 * 4;

/** Opens a window, and then takes its memory away. */
function truncatedWindow(client) {
  using file = createMemoryFile("client-pixels", SIZE);
  const window = acts.openWindow(client, acts.bufferIn(client, file, 100, 100));
  client.roundtrip();
  ftruncateSync(file.number, 0);
  return window;
}

refuses("a pool that is longer than its file", /too short/, (client) => {
  using file = createMemoryFile("client-pixels", 100);
  acts.openWindow(client, acts.bufferIn(client, file, 100, 100));
});

refuses("a pool that is truncated under a screenshot", /too short/, (client, arena) => {
  truncatedWindow(client);
  arena.expectHealth();
});

refuses("a truncated buffer that is destroyed while shown", /too short/, (client) => {
  truncatedWindow(client).buffer.destroy();
});

refuses("a capture into a truncated pool", /too short/, (client) => {
  const { frame, width, height } = acts.newCapture(client);
  using file = createMemoryFile("client-pixels", 4096);
  frame.copy(acts.bufferIn(client, file, width, height));
});

const UNMAPPABLE = {
  "a pipe": () => {
    const [reading, writing] = createPipe();
    writing.close();
    return reading;
  },
  "a folder": () => new Fd(openSync(import.meta.dir, "r")),
  "a read-only file": () => new Fd(openSync(import.meta.path, "r")),
};

for (const [name, open] of Object.entries(UNMAPPABLE)) {
  refuses(`a pool in ${name}`, /^wl_shm: cannot map/, (client) => {
    using file = open();
    client.use("wl_shm").createPool(file, SIZE);
  });
}

refuses("a pool of negative size", /cannot be -1 bytes/, (client) => {
  using file = createMemoryFile("client-pixels", SIZE);
  client.use("wl_shm").createPool(file, -1);
});

refuses("a pool that shrinks", /cannot shrink/, (client) => acts.newPool(client, SIZE).resize(100));

survives("offsets, sizes and strides that overflow", (_, arena) => {
  const layouts = [
    [-4, 10, 10, 40],
    [INT_MAX, 10, 10, 40],
    [0, 2 ** 30, 1, 0],
    [0, 1, 2 ** 16, 2 ** 16],
    [0, 10, 10, -40],
    [0, 10, 10, 39],
    [0, 1, 2, INT_MAX],
    [0, INT_MIN, INT_MIN, INT_MIN],
  ];
  for (const layout of layouts) {
    const client = arena.connect();
    acts.newPool(client, SIZE).createBuffer(...layout, 0);
    expect(client.verdict()).toMatch(/does not fit/);
  }
});

survives("positions and sizes at the ends of their range are drawn and hit-tested", (client, arena) => {
  const { surface, xdgSurface } = acts.openWindow(client);
  const child = acts.addSubsurface(client, surface);
  const [viewport, mouse] = [client.use("wp_viewporter").getViewport(child.surface), acts.newMouse(client)];
  client.use("wl_seat").getPointer();
  for (const position of [INT_MIN, -(2 ** 30), 0, INT_MAX]) {
    const positioner = acts.newPositioner(client);
    positioner.setSize(INT_MAX, INT_MAX);
    positioner.setOffset(position, position);
    acts.openPopup(client, xdgSurface, { positioner });
    viewport.setDestination(INT_MAX, INT_MAX);
    child.subsurface.setPosition(position, position);
    child.surface.damageBuffer(position, position, INT_MAX, INT_MAX);
    child.surface.commit();
    surface.offset(position, position);
    surface.commit();
    acts.moveMouse(mouse, 0.9, 0.9);
    acts.colorAt(client, 0, 0);
    arena.draw();
  }
});

survives("cycles of subsurfaces", (_, arena) => {
  for (const length of [1, 2, 10]) {
    const client = arena.connect();
    const ring = repeat(length, () => acts.newSurface(client));
    for (const surface of ring) {
      client.use("wl_subcompositor").getSubsurface(surface, ring[(ring.indexOf(surface) + 1) % length]);
    }
    expect(client.verdict()).toMatch(/its own ancestor/);
  }
});

refuses("a popup that is its own parent", /has no role/, (client) => {
  const xdgSurface = client.use("xdg_wm_base").getXdgSurface(acts.newSurface(client));
  xdgSurface.getPopup(xdgSurface, acts.newPositioner(client));
});

survives("a popup that is made again as the child of its child is dismissed", (client) => {
  const first = acts.openPopup(client, acts.openWindow(client).xdgSurface);
  const second = acts.openPopup(client, first.xdgSurface);
  first.popup.destroy();
  first.xdgSurface.getPopup(second.xdgSurface, acts.newPositioner(client)).take("popupDone");
});

refuses("a cycle of dialogs", /its own ancestor/, (client) => {
  const { toplevel } = acts.openWindow(client);
  toplevel.setParent(acts.openWindow(client, undefined, toplevel).toplevel);
});

survives("garbage", (_, arena) => {
  const random = new Random(1);
  for (let round = 0; round < 50; round++) {
    using client = arena.connect();
    acts.openWindow(client);
    // Half the time it starts as a message would.
    if (round % 2) client.write(words(random.between(1, 8), (64 << 16) | random.between(0, 3)));
    client.write(Buffer.from(repeat(2 ** 16, () => random.between(0, 255))));
    client.verdict();
  }
});

survives("a message that is too long", (client) => {
  client.write(raw(client.registry.id, 0, Buffer.alloc(10_000)));
  client.verdict();
});

refuses("a request to no object", /invalid object/, (client) => client.write(raw(999, 0)));
refuses("a request of no opcode", /invalid method/, (client) => client.write(raw(1, 99)));
refuses("a message of no length", /invalid arguments/, (client) => client.write(words(1, 0)));
refuses("an id that is in use", /invalid arguments/, (client) => client.write(raw(1, 0, client.registry.id)));

refuses("a string without its end", /invalid arguments/, (client) => {
  client.write(raw(client.registry.id, 0, 1, Buffer.from("wl_shm!!"), 1, 3));
});

survives("half a message holds up nobody, and the rest may follow", (client, arena) => {
  client.roundtrip();
  const message = raw(client.use("xdg_wm_base").id, 3, 0);
  for (const byte of message) {
    client.write(Buffer.of(byte));
    client.flush();
    arena.draw();
  }
  client.roundtrip();
  client.write(message.subarray(0, 9));
  client.flush();
});

refuses("a missing descriptor", /invalid arguments/, (client) => client.use("wl_shm").createPool(null, SIZE));

survives("surplus descriptors", (client, arena) => {
  using file = createMemoryFile("client-pixels", 0);
  const pong = raw(client.use("xdg_wm_base").id, 3, 0);
  for (const count of [1, 28, 250, ...repeat(60, () => 28)]) client.write(pong, Array(count).fill(file));
  arena.draw();
});

const withKeys = (extra) => acts.KEYMAP.replace("<A> = 38;", `<A> = 38; ${extra}`);
const withType = (body) =>
  acts.KEYMAP.replace("xkb_types { }", `xkb_types { type "T" { modifiers = Shift; ${body} }; }`);
const BROKEN_KEYMAPS = {
  "is empty": "\0",
  "is garbage": "\xff\x01 not a keymap",
  "is cut short": acts.KEYMAP.slice(0, 60),
  "includes what is not there": acts.KEYMAP.replace("xkb_types { }", 'xkb_types { include "absent" }'),
  // libxkbcommon would end the process over these.
  "has a huge key code": withKeys("<B> = 4294967294;"),
  "has a huge key code after a comment": withKeys("<B> = // ;\n 0xfffffffe;"),
  "maps to a huge level": withType("map[Shift] = 2000000000;"),
  "names a huge level": withType('level_name[2000 * 1000 * 1000] = "x";'),
  "has a huge key code with a long name": withKeys(`<${"B".repeat(65)}> = 4294967290;`),
  "includes a file from elsewhere": acts.KEYMAP.replace(
    "xkb_types { }",
    'xkb_types { include "../../../../../dev/zero" }',
  ),
  // No look at the text finds these two. Only x86 traps on the division.
  ...(process.arch === "x64" && {
    "overflows a division": acts.KEYMAP.replace(
      "key <A> {",
      "key <A> { symbols[(0 - 2147483647 - 1) / (0 - 1)] = [ a ],",
    ),
  }),
  "takes minutes to compile": acts.KEYMAP.replace(
    "xkb_types { }",
    `xkb_types { ${'include "complete" '.repeat(200_000)} }`,
  ),
  "has an endless sum": withKeys(`maximum = ${"1+".repeat(10 ** 6)}1;`),
};

for (const [name, text] of Object.entries(BROKEN_KEYMAPS)) {
  refuses(`a keymap that ${name}`, /keymap/, (client) => acts.newKeyboard(client, Buffer.from(text, "latin1")));
}

survives("a keymap that is not terminated, or shorter than it claims, still types", (client, arena) => {
  const keyboard = arena.healthy.use("wl_seat").getKeyboard();
  arena.healthy.roundtrip();
  for (const size of [acts.KEYMAP.length, 2 ** 20]) {
    const typist = acts.newKeyboard(client, Buffer.from(acts.KEYMAP), size);
    typist.key(0, 30, 1);
    typist.destroy();
    client.roundtrip();
    arena.healthy.roundtrip();
    expect(keyboard.take("key")[2]).toBe(30);
  }
});
