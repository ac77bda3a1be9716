// The slips of a first-time user. Each is to be answered with its cause and the way out.

import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { listenSocket } from "../../src/lib/ffi/socket";
import { Listener } from "../../src/lib/process/listener";
import { tempFolder, WLTK, wltk } from "../support/run";

const CLIENT = [WLTK, "globals", "--require", "wl_shm"];

test.each([
  [["globals"], 1, "start one around your script: wltk serve -- SCRIPT"],
  [["globals", "--display", ""], 2, "the value of --display cannot be empty"],
  [["input", "key", "a", "-rf"], 2, "put -- before the actions"],
  [["input", "key", "ctrl-s"], 2, "join keys with +"],
  [["input", "--file", "."], 1, "cannot read .: it is a folder"],
  [["trace", "--load", "."], 1, "cannot read .: it is a folder"],
  [["windows", "list"], 2, "or none to list the windows"],
  [["windows", "resize", "foot", "100000x100"], 2, "each side is 1 to 16384"],
  [["wait", "idle", "foot"], 2, "idle takes a window after -w"],
  [["wait", "window", "Save", "As"], 2, "quote a WINDOW that has spaces"],
  [["serve", "--shot", "nope/a.png", "--", "sleep", "1000"], 125, "cannot write nope/a.png"],
  [["shot", "--xwayland", "--timeout", "100", "--", "true"], 1, "exited with status 0"],
  [["shot", "nope/a.png", "--", "sleep", "1000"], 1, "cannot write nope/a.png"],
  [["serve", "--time", "3"], 2, "did you mean --timeout?"],
  [["serve", "--", "echo hello"], 127, "give each argument as a word of its own"],
  [["serve", "--", "my-test"], 127, "did you mean ./my-test?"],
  [["trace", "-o", "--lint", "--", "true"], 2, "-o needs a value"],
  [["trace", "-f", "", "--lint", "--", "true"], 0, "true made no Wayland connection"],
  [["trace", "-o", "/dev/full", "--", ...CLIENT], 125, "cannot write /dev/full: no space left"],
])("%j", async (argv, status, advice) => {
  using folder = tempFolder();
  writeFileSync(folder.file("my-test"), "#!/bin/sh\n", { mode: 0o755 });
  expect(await wltk(argv, { cwd: folder.path })).toMatchObject({ status, stderr: expect.stringContaining(advice) });
});

test.each(["windows", "trace"])("%s lists the displays that there are, for one that is not", async (command) => {
  using folder = tempFolder();
  const env = { XDG_RUNTIME_DIR: folder.path };
  using _listener = new Listener({ socket: "nine", env });
  listenSocket(folder.file("stale")).close();
  writeFileSync(folder.file("stale.lock"), "");
  const { status, stderr } = await wltk([command, "--display", "nien"], { env });
  expect([status, stderr.split("\n")[1]]).toEqual([1, "  try --display with one of: nine"]);
});

test("a second client of one socket pair is told why it fails", async () => {
  const { status, stderr } = await wltk(["serve", "--socketpair", "--", "sh", "-c", '"$@" && "$@"', "sh", ...CLIENT]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("WAYLAND_SOCKET is one connection")]);
});

test("a trace named .json can be loaded, and one in text says why it cannot", async () => {
  using folder = tempFolder();
  const trace = (...argv) => wltk(["trace", ...argv], { cwd: folder.path });
  expect(await trace("-o", "log.json", "--", ...CLIENT)).toMatchObject({ status: 0, stderr: "" });
  expect(await trace("--load", "log.json", "-o", "log")).toMatchObject({ status: 0, stderr: "" });
  expect(await trace("--load", "log")).toMatchObject({ status: 1, stderr: expect.stringContaining("--format json") });
  await trace("--load", "log.json", "--format", "text", "-o", "text.json");
  expect(readFileSync(folder.file("text.json"), "utf8")).toBe(readFileSync(folder.file("log"), "utf8"));
});
