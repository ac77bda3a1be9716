import { expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import * as fc from "fast-check";
import { connectSocket, createSocketPair } from "../../src/lib/ffi/socket";
import { Catalog } from "../../src/lib/trace/catalog";
import { jsonWriter, toJson } from "../../src/lib/trace/formats/json";
import { formatMessage } from "../../src/lib/trace/formats/text";
import { wireSize } from "../../src/lib/trace/message";
import { Relay } from "../../src/lib/trace/wire/relay";
import { cleanEnv, tempFolder } from "../support/run";
import { startSway } from "../support/sway";
import { messagesIn, written } from "./logs";
import { decodeAll, encode, raw, words } from "./wire";

const REGISTRY = ["request", encode("wl_display#1.get_registry", 2)];
const bind = (name, id, version = 1) => ["request", encode("wl_registry#2.bind", 1, name, version, id)];
const lastLine = (chunks, catalog = undefined) => formatMessage(decodeAll(chunks, catalog).at(-1)).slice(14);

/** All that foot and sway say to each other, as `[direction, bytes]`. */
async function recordFoot() {
  await using sway = await startSway();
  const chunks = [];
  const [theirs, ours] = createSocketPair();
  const tap = { fds() {}, bytes: (direction, bytes) => chunks.push([direction, Buffer.from(bytes)]) };
  using relay = new Relay(ours, connectSocket(sway.display), tap);
  const env = cleanEnv({ WAYLAND_SOCKET: "3" });
  const foot = Bun.spawn(["foot", "sleep", "0.2"], { env, stdio: ["ignore", "ignore", "ignore", theirs.number] });
  theirs.close();
  await foot.exited;
  relay.drain();
  return chunks;
}

const recording = await recordFoot();

test("a recorded stream gives the same messages wherever it is cut", () => {
  const whole = decodeAll(recording);
  expect(whole.map(({ type }) => type.fullName)).toContain("xdg_surface.get_toplevel");
  expect(whole.reduce((sum, message) => sum + wireSize(message), 0)).toBe(
    Buffer.concat(recording.map(([, bytes]) => bytes)).length,
  );
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 100 }), { minLength: 1 }), (lengths) => {
      const pieces = [];
      for (const [direction, bytes] of recording) {
        for (let at = 0, next = 0; at < bytes.length; at = next) {
          next = at + lengths[pieces.length % lengths.length];
          pieces.push([direction, bytes.subarray(at, next)]);
        }
      }
      expect(decodeAll(pieces).map(toJson)).toEqual(whole.map(toJson));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("random bytes, alone or within a recorded stream, are shown without a crash", () => {
  const noise = fc.array(
    fc.tuple(fc.constantFrom("request", "event"), fc.uint8Array({ size: "large" }).map(Buffer.from)),
  );
  const damaged = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(255)), { size: "medium" }).map((changes) => {
    const chunks = recording.map(([direction, bytes]) => [direction, Buffer.from(bytes)]);
    for (const [chunk, at, byte] of changes) {
      const [, bytes] = chunks[chunk % chunks.length];
      bytes[at % bytes.length] = byte;
    }
    return chunks;
  });
  fc.assert(
    fc.property(fc.oneof(noise, damaged), (chunks) => {
      const messages = decodeAll(chunks);
      expect(messages.map((message) => formatMessage(message)).join("")).not.toMatch(/\p{Cc}/u);
      expect(messagesIn(written(jsonWriter, messages))).toHaveLength(messages.length);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test("enums, bitfields and arrays have names, and unknown values stay numbers", () => {
  const event = (iface, name, ...args) =>
    lastLine([REGISTRY, bind(iface, 3), ["event", encode(`${iface}#3.${name}`, ...args)]]);
  expect(event("wl_shm", "format", 1)).toBe("<- wl_shm#3.format(format=xrgb8888)");
  expect(event("wl_shm", "format", 99)).toBe("<- wl_shm#3.format(format=99)");
  expect(event("wl_seat", "capabilities", 0x80000005)).toEndWith("(capabilities=pointer|touch|2147483648)");
  expect(event("xdg_toplevel", "configure", 1, -2, words(1, 4, 77))).toEndWith(
    "height=-2, states=[maximized, activated, 77])",
  );
  expect(event("wl_pointer", "button", 1, 2, 273, 1)).toEndWith("button=273 (BTN_RIGHT), state=pressed)");
  expect(event("wl_pointer", "motion", 1, -384, 1)).toEndWith("surface_x=-1.5, surface_y=0.00390625)");
});

test("a reused id is told apart from its earlier life", () => {
  const life = [
    ["request", encode("wl_display#1.sync", 2)],
    ["event", Buffer.concat([encode("wl_callback#2.done", 0), encode("wl_display#1.delete_id", 2)])],
  ];
  const callbacks = decodeAll(Array(28).fill(life).flat()).filter(({ type }) => type.name === "done");
  const labels = callbacks.map(({ object }) => object.label);
  expect([...labels.slice(0, 3), ...labels.slice(-3)]).toEqual(["2", "2b", "2c", "2z", "2aa", "2ab"]);
});

test("what cannot be decoded is shown as hex with its opcode", () => {
  expect(lastLine([REGISTRY, bind("my_thing", 3), ["request", raw(3, 2, 1, 0xff)]])).toBe(
    "-> my_thing#3.[opcode 2](data=<01000000 ff000000>)",
  );
  expect(lastLine([REGISTRY, ["request", raw(2, 0, 1, 1000)]])).toBe(
    "-> wl_registry#2.[opcode 0](data=<01000000 e8030000>)",
  );
});

test("an id that an undecoded message may have reused is not read as its last owner", () => {
  const chunks = [REGISTRY, bind("my_thing", 3), bind("wl_output", 4), ["request", raw(4, 0)]];
  chunks.push(["event", encode("wl_display#1.delete_id", 4)], ["request", raw(3, 0, 4)], ["request", raw(4, 0)]);
  expect(lastLine(chunks)).toBe("-> [unknown]#4b.[opcode 0](data=<>)");
});

test("XML is found in the system's folders, in a given folder or file, and when JSON is loaded later", () => {
  using folder = tempFolder();
  mkdirSync(folder.file("my-protocols/v1"), { recursive: true });
  const xml = `<protocol name="my"><interface name="my_thing" version="1">
    <request name="poke"><arg name="force" type="uint"/></request></interface></protocol>`;
  writeFileSync(folder.file("my-protocols/v1/my.xml"), xml);
  writeFileSync(folder.file("my-protocols/broken.xml"), "<");
  const [system, byFolder, byFile] = [new Catalog({ XDG_DATA_DIRS: folder.path }), new Catalog({}), new Catalog({})];
  expect(byFolder.add(folder.path)).toEqual([expect.stringContaining("broken.xml")]);
  byFile.add(folder.file("my-protocols/v1/my.xml"));
  const chunks = [REGISTRY, bind("my_thing", 3), ["request", raw(3, 0, 9)]];
  for (const catalog of [system, byFolder, byFile])
    expect(lastLine(chunks, catalog)).toBe("-> my_thing#3.poke(force=9)");
  const recorded = written(jsonWriter, decodeAll(chunks));
  expect(toJson(messagesIn(recorded).at(-1))).toMatchObject({
    message: null,
    opcode: 0,
    args: { data: { hex: "09000000" } },
  });
  expect(toJson(messagesIn(recorded, byFile).at(-1))).toMatchObject({ message: "poke", args: { force: 9 } });
});

test("an old interface of the same name in a folder does not replace a built-in one", () => {
  const catalog = new Catalog();
  catalog.add("/usr/share/wayland-protocols");
  expect(catalog.interface("xdg_surface").message("request", 1).name).toBe("get_toplevel");
});
