// What headless sway cannot be made to do, from a compositor that only recites bytes.

import { expect, test } from "bun:test";
import { readSync, writeSync } from "node:fs";
import { WlOutput } from "../../protocols/wayland";
import { connect, watchOutputs, watchSeats } from "../../src/lib/client/index";
import { createSocketPair } from "../../src/lib/ffi/socket";
import { FdWatch } from "../../src/lib/ffi/watcher";

const word = (value) => Buffer.from(Int32Array.of(value).buffer);
const text = (value) =>
  Buffer.concat([word(value.length + 1), Buffer.from(value), Buffer.alloc(4 - (value.length % 4))]);

/** Offers `[interface, version, greet]` globals, named from 1. `greet` sends the first events of a bound one. */
async function scripted(globals) {
  const [ours, theirs] = createSocketPair();
  const ids = { registry: 0, bound: [], xdg: 0 };
  const send = (id, opcode, ...args) => {
    const body = Buffer.concat(args.map((arg) => (typeof arg === "string" ? text(arg) : word(arg))));
    writeSync(ours.number, Buffer.concat([word(id), word(((body.length + 8) << 16) | opcode), body]));
  };
  const handle = (id, opcode, args) => {
    if (id === 1 && opcode === 0) send(args[0], 0, 0);
    else if (id === 1) {
      ids.registry = args[0];
      for (const [index, [name, version]] of globals.entries()) send(ids.registry, 0, index + 1, name, version);
    } else if (id === ids.registry) {
      ids.bound[args[0]] = args.at(-1);
      globals[args[0] - 1][2]?.((...event) => send(args.at(-1), ...event));
    } else if (opcode === 1) {
      // zxdg_output_manager_v1.get_xdg_output
      ids.xdg = args[0];
      for (const event of [[0, 10, 20], [1, 1280, 720], [3, "DP-1"], [2]]) send(ids.xdg, ...event);
    }
  };
  const words = new Int32Array(1024);
  const watch = new FdWatch(ours.number, () => {
    const end = readSync(ours.number, words) / 4;
    for (let at = 0; at < end; at += words[at + 1] >> 18) {
      handle(words[at], words[at + 1] & 0xffff, words.slice(at + 2, at + (words[at + 1] >> 18)));
    }
  });
  const connection = await connect({ fd: theirs.take() });
  connection.onDestroy(() => {
    watch.destroy();
    ours.close();
  });
  return { connection, send, ids };
}

const greetOutput = (version) => (send) => {
  send(0, 5, 6, 600, 340, 0, "Make", "Model", 0);
  send(1, 3, 1920, 1080, 59_940);
  if (version >= 2) send(2);
};

test("an output of version 1, which has no done event and no name", async () => {
  const { connection, send, ids } = await scripted([["wl_output", 1, greetOutput(1)]]);
  using _ = connection;
  const [output] = await watchOutputs(connection);
  expect(output.state).toMatchObject({ name: "output-1", x: 5, y: 6, width: 1920, height: 1080, scale: 1 });
  send(ids.bound[1], 1, 1, 800, 600, 60_000);
  expect((await new Promise((resolve) => output.on("change", resolve))).modes).toEqual([
    { width: 1920, height: 1080, refresh: 59.94, current: false, preferred: true },
    { width: 800, height: 600, refresh: 60, current: true, preferred: false },
  ]);
});

test("a change that ends with two done events, as before xdg-output 3, shows once and whole", async () => {
  const { connection, send, ids } = await scripted([
    ["wl_output", 2, greetOutput(2)],
    ["zxdg_output_manager_v1", 2],
  ]);
  using _ = connection;
  const [output] = await watchOutputs(connection);
  expect(output.state).toMatchObject({ name: "DP-1", x: 10, y: 20, width: 1280, scale: 1.5 });
  const changed = new Promise((resolve) => output.on("change", resolve));
  send(ids.bound[1], 1, 1, 3840, 2160, 60_000);
  send(ids.bound[1], 2);
  send(ids.xdg, 1, 1920, 1080);
  send(ids.xdg, 2);
  expect(await changed).toMatchObject({ width: 1920, scale: 2 });
});

test("outputs and seats that are removed are reported and destroyed", async () => {
  const { connection, send, ids } = await scripted([
    ["wl_output", 2, greetOutput(2)],
    ["wl_seat", 1, (send) => send(0, 5)],
  ]);
  using _ = connection;
  const [outputs, seats] = await Promise.all([watchOutputs(connection), watchSeats(connection)]);
  const [[output], [seat]] = [outputs, seats];
  expect(seat.state).toEqual({ name: "seat-2", capabilities: ["pointer", "touch"] });
  const heard = [];
  connection.registry.onAnnounce(WlOutput, (global) => heard.push(`announced ${global.name}`));
  connection.registry.onRemove(WlOutput, (global) => heard.push(`removed ${global.name}`));
  for (const set of [outputs, seats]) set.on("remove", ({ state }) => heard.push(state.name));
  send(ids.registry, 1, 1);
  send(ids.registry, 1, 2);
  await connection.roundtrip();
  expect(heard).toEqual(["announced 1", "output-1", "removed 1", "seat-2"]);
  expect([output.proxy.destroyed, seat.destroyed, outputs.all, connection.registry.globals]).toEqual([
    true,
    true,
    [],
    [],
  ]);
});

test("garbage from the compositor ends the connection with an error", async () => {
  const { connection, send, ids } = await scripted([]);
  send(ids.registry, 99);
  await expect(connection.roundtrip()).rejects.toThrow("lost the connection to the compositor");
});
