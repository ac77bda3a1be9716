import { expect, test } from "bun:test";
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { replaceFile } from "../../src/lib/base/files";
import { ROOT, run, tempFolder } from "../support/run";

const writer = (path, contents) =>
  `await require("${ROOT}/src/lib/base/files.ts").replaceFile("${path}", ${contents}).catch((e) => console.error(e.message))`;

test("replaces a file and keeps its mode", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("a"), "old", { mode: 0o600 });
  await replaceFile(folder.file("a"), "new");
  expect(readFileSync(folder.file("a"), "utf8")).toBe("new");
  expect(statSync(folder.file("a")).mode & 0o777).toBe(0o600);
  expect(readdirSync(folder.path)).toEqual(["a"]);
});

test("a write that fails half way leaves the old file and nothing else", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("a"), "old");
  const script = writer(folder.file("a"), "new Uint8Array(2 ** 22)");
  const { stderr } = await run(["sh", "-c", 'trap "" XFSZ; ulimit -f 1024; exec bun -e "$0"', script]);
  expect(stderr).toContain(`cannot write ${folder.file("a")}: file too large`);
  expect(readFileSync(folder.file("a"), "utf8")).toBe("old");
  expect(readdirSync(folder.path)).toEqual(["a"]);
});

test("names the cause", async () => {
  using folder = tempFolder();
  await expect(replaceFile(folder.file("no/a"), "x")).rejects.toThrow("no/a: no such file or directory");
  await expect(replaceFile(folder.path, "x")).rejects.toThrow("it is a folder");
  await expect(replaceFile("/dev/full", "x")).rejects.toThrow("no space left on device");
});

test("writes through symlinks, dangling or not", async () => {
  using folder = tempFolder();
  symlinkSync("middle", folder.file("link"));
  symlinkSync(folder.file("target"), folder.file("middle"));
  for (const contents of ["first", "second"]) {
    await replaceFile(folder.file("link"), contents);
    expect(readFileSync(folder.file("target"), "utf8")).toBe(contents);
  }
  expect(lstatSync(folder.file("link")).isSymbolicLink()).toBe(true);
});

test("writes into a pipe", async () => {
  using folder = tempFolder();
  await run(["mkfifo", folder.file("pipe")]);
  const [{ stdout }] = await Promise.all([run(["cat", folder.file("pipe")]), replaceFile(folder.file("pipe"), "x")]);
  expect(stdout).toBe("x");
});

test("writes to the very file behind /dev/stdout", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("a"), "");
  const { ino } = statSync(folder.file("a"));
  await run(["sh", "-c", 'bun -e "$0" > "$1"', writer("/dev/stdout", '"x"'), folder.file("a")]);
  expect([statSync(folder.file("a")).ino, readFileSync(folder.file("a"), "utf8")]).toEqual([ino, "x"]);
});
