import { expect, test } from "bun:test";
import { ftruncateSync, readSync, writeSync } from "node:fs";
import * as fc from "fast-check";
import { createMemoryFile, createPipe, createSealedFile, Fd, isOpen, readStart } from "../../src/lib/ffi/fd";
import { sharedLibrary } from "../../src/lib/ffi/library";
import { Mapping, revoke } from "../../src/lib/ffi/mapping";
import { FdWatch, Ready } from "../../src/lib/ffi/watcher";
import { readArguments, writeArguments } from "../../src/lib/ffi/wayland-arguments";
import { until } from "../support/run";

const PACKAGES = { debian: "libd", fedora: "libf", arch: "liba" };

test("a library is opened at first use, and a missing one names its packages", () => {
  const absent = sharedLibrary("libwltk-absent.so.0", PACKAGES, { answer: [[], "i32"] });
  expect(() => absent.answer()).toThrow(
    "cannot be loaded; install libd (Debian, Ubuntu), libf (Fedora) or liba (Arch)",
  );
  const old = sharedLibrary("libc.so.6", PACKAGES, { getpid: [[], "i32"], no_such_function: [[], "i32"] });
  expect(old.getpid()).toBe(process.pid);
  expect(() => old.no_such_function()).toThrow("is too old to have no_such_function");
});

test("a descriptor has one owner", () => {
  const file = createMemoryFile("test", 1);
  const number = file.take();
  file.close();
  expect(isOpen(number)).toBe(true);
  expect(() => file.number).toThrow("closed or taken");
  new Fd(number).close();
  expect(isOpen(number)).toBe(false);
});

test("a sealed file can be read but not changed", () => {
  using file = createSealedFile("test", Uint8Array.of(1, 2, 3));
  expect([...readStart(file.number, 100)]).toEqual([1, 2, 3]);
  expect(() => ftruncateSync(file.number, 0)).toThrow("EPERM");
});

test("a mapping survives the truncation of its file, and a revoked view is empty", () => {
  using file = createMemoryFile("test", 8192);
  using mapping = new Mapping(file.number, 8192);
  const bytes = mapping.bytes().fill(7);
  expect(readStart(file.number, 1)[0]).toBe(7);
  ftruncateSync(file.number, 0);
  expect([mapping.guarded(() => bytes[5000]), mapping.truncated]).toEqual([0, true]);
  revoke(bytes);
  expect(bytes.length).toBe(0);
});

test("a watch reports what it is interested in, and a hang-up", async () => {
  const ends = createPipe();
  using reading = ends[0];
  const heard = [];
  const watch = new FdWatch(reading.number, (ready) => {
    heard.push(ready & Ready.read ? readSync(reading.number, Buffer.alloc(8)) : "hangup");
    if (heard.includes("hangup")) watch.destroy();
  });
  watch.interest = 0;
  writeSync(ends[1].number, "abc");
  await Bun.sleep(20);
  expect(heard).toEqual([]);
  watch.interest = Ready.read;
  ends[1].close();
  await until(() => watch.destroyed);
  expect(heard).toEqual([3, "hangup"]);
});

test("arguments come back from libwayland's layout as they went in", () => {
  const typed = (type, value) => fc.tuple(fc.constant({ name: "x", type, nullable: type === "string" }), value);
  const argument = fc.oneof(
    typed("int", fc.integer()),
    typed("uint", fc.integer({ min: 0, max: 2 ** 32 - 1 })),
    typed(
      "fixed",
      fc.integer().map((raw) => raw / 256),
    ),
    typed("string", fc.option(fc.string({ unit: "grapheme" }))),
    typed("array", fc.uint8Array()),
  );
  const property = fc.property(fc.array(argument, { maxLength: 20 }), (pairs) => {
    const [args, values] = [pairs.map(([arg]) => arg), pairs.map(([, value]) => value)];
    expect(readArguments(args, writeArguments(args, values))).toEqual(values);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
