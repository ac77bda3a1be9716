import { expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { fstatSync } from "node:fs";
import { createMemoryFile, createPipe, createSealedFile, pollReadable } from "../../src/lib/ffi/fd";
import { stopSending } from "../../src/lib/ffi/messages";
import { Keymap } from "../../src/lib/keymap/keymap";
import { countFds, until } from "../support/run";
import { encode, raw, tracedPair, words } from "./wire";

const REGISTRY = encode("wl_display#1.get_registry", 2);
const bind = (name, id) => encode("wl_registry#2.bind", 1, name, 1, id);
const announce = (name, iface, version) => encode("wl_registry#2.global", name, iface, version);
const inode = (fd) => fstatSync(fd.number).ino;
const DIRECTIONS = [
  ["client", "compositor"],
  ["compositor", "client"],
];

/** Writes `data` until neither the sockets nor the tracer take more, and returns how much went. */
async function fill(tracer, writer, data) {
  let sent = 0;
  for (let before = -1; sent > before && sent < data.length; await tracer.drain()) {
    before = sent;
    sent += writer.send(data.subarray(sent));
  }
  return sent;
}

test("bytes pass one at a time, and fds before, with or after their message", async () => {
  const stream = Buffer.concat([REGISTRY, bind("wl_shm", 3), encode("wl_shm#3.create_pool", 4, 64), raw(4, 1)]);
  for (const at of [0, stream.length - 20, stream.length - 1]) {
    using pair = tracedPair();
    using file = createMemoryFile("pool", 64);
    for (const [index, byte] of stream.entries()) {
      pair.client.send(Buffer.of(byte), index === at ? [file] : []);
      await pair.tracer.drain();
    }
    expect(await pair.compositor.take(stream.length)).toEqual(stream);
    expect(pair.compositor.fds.map(inode)).toEqual([inode(file)]);
    expect(pair.messages.map(({ message }) => message)).toEqual(["get_registry", "bind", "create_pool", "destroy"]);
  }
});

test("an fd is not held, so a pipe ends when its last writer closes it", async () => {
  using pair = tracedPair();
  const [reading, writing] = createPipe();
  pair.client.send(Buffer.of(1), [writing]);
  await pair.compositor.take(1);
  for (const fd of [writing, ...pair.compositor.fds]) fd.close();
  expect(pollReadable(reading.number, 0)).toBe(true);
  reading.close();
});

test.each(DIRECTIONS)("a %s is held up by a %s that does not read, and nothing is lost", async (from, to) => {
  using pair = tracedPair({ observer: { message() {} } });
  const data = randomBytes(4 * 2 ** 20);
  let sent = await fill(pair.tracer, pair[from], data);
  expect(sent).toBeLessThan(2 ** 20);
  pair[to].send(REGISTRY);
  expect(await pair[from].take(REGISTRY.length)).toEqual(REGISTRY);
  await until(() => {
    if (sent < data.length) sent += pair[from].send(data.subarray(sent));
    return pair[to].read().bytes.length === data.length;
  });
  expect(pair[to].bytes.equals(data)).toBe(true);
});

test.each(DIRECTIONS)("the last words of a %s reach a slow %s, and then the end", async (from, to) => {
  using pair = tracedPair({ observer: { message() {} } });
  const data = randomBytes(2 ** 20);
  const sent = await fill(pair.tracer, pair[from], data);
  pair[from].socket.close();
  pair[to].send(REGISTRY);
  await until(() => pair[to].read().ended);
  expect(pair[to].bytes.equals(data.subarray(0, sent))).toBe(true);
});

test("a client that has stopped sending still gets its answers", async () => {
  using pair = tracedPair();
  stopSending(pair.client.socket.number);
  await until(() => pair.compositor.read().ended);
  pair.compositor.send(raw(1, 1, 5));
  expect(await pair.client.take(12)).toEqual(raw(1, 1, 5));
});

test("fds keep their order under back-pressure, and none is left open", async () => {
  tracedPair()[Symbol.dispose]();
  await Bun.sleep(0);
  const before = countFds();
  {
    using pair = tracedPair({ observer: { message() {} } });
    const files = Array.from({ length: 28 * 3 }, () => createMemoryFile("file", 0));
    let total = await fill(pair.tracer, pair.client, Buffer.alloc(2 ** 20));
    for (let group = 0; group < 3; group++) {
      await until(
        () => pair.client.send(Buffer.of(0), files.slice(28 * group, 28 * (group + 1))) || !pair.compositor.read(),
      );
      total++;
    }
    await pair.compositor.take(total);
    expect(pair.compositor.fds.map(inode)).toEqual(files.map(inode));
    for (const file of files) file.close();
  }
  // The watcher's thread may have started meanwhile, with one fd of its own.
  expect(countFds()).toBeLessThanOrEqual(before + 1);
});

test("neither garbage nor an observer that throws stops forwarding", async () => {
  using pair = tracedPair({ observer: { message: () => JSON.parse("!") } });
  for (const bytes of [REGISTRY, words(1, 0, 7), REGISTRY]) {
    pair.client.send(bytes);
    expect(await pair.compositor.take(bytes.length)).toEqual(bytes);
  }
  expect(pair.faults).toEqual([expect.stringContaining("JSON"), expect.stringContaining("no later request")]);
});

test("keys are named by the keymap that was sent, and stay numbers under a broken one", async () => {
  using pair = tracedPair();
  using german = Keymap.fromLayout("de");
  pair.client.send(Buffer.concat([REGISTRY, bind("wl_keyboard", 3)]));
  await pair.tracer.drain();
  for (const text of [german.text, "xkb_keymap { broken"]) {
    using file = createSealedFile("keymap", Buffer.from(text));
    pair.compositor.send(announce(1, "wl_seat", 1), [file]);
    pair.compositor.send(encode("wl_keyboard#3.keymap", 1, text.length));
    pair.compositor.send(encode("wl_keyboard#3.enter", 1, 9, words(21, 42)));
    pair.compositor.send(encode("wl_keyboard#3.modifiers", 2, 1, 0, 0, 0));
    pair.compositor.send(encode("wl_keyboard#3.key", 3, 0, 39, 1));
  }
  await pair.tracer.drain();
  const keys = pair.messages.filter(({ message }) => message === "enter" || message === "key");
  expect(keys.map(({ keysyms }) => keysyms)).toEqual([["z", "Shift_L"], ["Odiaeresis"], undefined, undefined]);
  expect(keys[0].args.keys).toEqual([21, 42]);
  expect(pair.faults).toEqual([]);
});

test("a global is hidden or lowered however its event is cut, and fds sent with it still arrive", async () => {
  using pair = tracedPair({ limits: new Map(Object.entries({ wl_shm: 0, wl_seat: 4, wl_output: 9 })) });
  using file = createMemoryFile("file", 0);
  pair.client.send(REGISTRY);
  await pair.compositor.take(REGISTRY.length);
  const remove = (name) => encode("wl_registry#2.global_remove", name);
  const sent = [announce(1, "wl_shm", 1), announce(2, "wl_seat", 7), announce(3, "wl_output", 2), remove(1), remove(2)];
  for (const [index, byte] of Buffer.concat(sent).entries()) {
    pair.compositor.send(Buffer.of(byte), index < 2 ? [file] : []);
    await pair.tracer.drain();
  }
  expect(pair.client.read().bytes).toEqual(Buffer.concat([announce(2, "wl_seat", 4), sent[2], remove(2)]));
  expect(pair.client.fds).toHaveLength(2);
});
