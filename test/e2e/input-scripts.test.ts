// What shell scripts need of input, windows and clipboard.

import { describe, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { DESKTOPS, serveDesktop } from "../support/desktops";
import { lineReader } from "../support/probe";
import { cleanEnv, ROOT, until, WLTK } from "../support/run";

async function openPuppet(desktop, title = "puppet") {
  const program = await desktop.open([process.execPath, `${ROOT}/test/support/puppet.ts`, title], title);
  const expectLines = async (expected) => {
    const lines = () => program.output.split("\n").slice(0, -1);
    await until(() => lines().length >= expected.length, "the lines", 15_000).catch(() => {});
    expect(lines()).toEqual(expected);
  };
  return { pid: program.pid, expectLines };
}

const keys = (names) => names.split(" ").map((name) => `key ${name}`);

test("typefile types a file or standard input, and --repeat repeats every action", async () => {
  await using desktop = await serveDesktop();
  const puppet = await openPuppet(desktop);
  const file = desktop.file("my text");
  writeFileSync(file, "\ufeffé\r\n", "utf16le");
  expect(
    await desktop.wltk(["input", "--repeat", "2", "typefile", file, "typefile", "-"], { stdin: "1" }),
  ).toMatchObject({ status: 0 });
  for (const [args, contents, message] of [
    [["typefile", file], Buffer.of(0x41, 0xe9), "this is not Unicode"],
    [["typefile", file], "ab\x07", "no key types U+0007"],
    [["typefile", "-", "--file", "-"], "", "standard input can be read only once"],
    [["--repeat", "0"], "", "--repeat is a whole number from 1"],
  ]) {
    writeFileSync(file, contents);
    const { status, stderr } = await desktop.wltk(["input", "key", "9", ...args]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  }
  await puppet.expectLines(keys("eacute Return 1 eacute Return 1"));
});

test("--file - acts on each line as it arrives, holds keys meanwhile, and lets go at a wrong one", async () => {
  await using desktop = await serveDesktop();
  const puppet = await openPuppet(desktop);
  await desktop.ok("windows", "move", "puppet", "100,50");
  const argv = [WLTK, "input", "-w", "puppet", "--timeout", "60", "--file", "-"];
  await using input = Bun.spawn(argv, { env: cleanEnv(desktop.env), stdio: ["pipe", "pipe", "pipe"] });
  const answer = lineReader(input.stdout);
  const send = (text) => input.stdin.write(text) && input.stdin.flush();
  send("keydown shift\nmove 10.5,20\nposition\n");
  expect(await answer()).toBe("10.5,20");
  expect((await desktop.ok("input", "position")).stdout).toBe("110.5,70\n");
  send("key h\n");
  await puppet.expectLines(keys("Shift_L H"));
  send("key y\nwrong\n");
  expect([await input.exited, await input.stderr.text()]).toEqual([
    2,
    expect.stringContaining("standard input, line 6"),
  ]);
  await desktop.ok("input", "key", "h");
  await puppet.expectLines(keys("Shift_L H h"));
});

test("windows tells the active window, minimizes, and lists popups and layer surfaces with --all", async () => {
  await using desktop = await serveDesktop("--size", "640x480");
  const list = async (...flags) => JSON.parse((await desktop.ok("windows", "--json", ...flags)).stdout);
  const [first, second] = [await openPuppet(desktop, "first"), await openPuppet(desktop, "second")];
  expect(await list("-w", "active=true")).toMatchObject([{ id: 2, pid: second.pid }]);
  expect(await list("minimize", `pid=${second.pid}`)).toMatchObject([
    { states: ["activated"] },
    { states: ["minimized"] },
  ]);
  expect(await desktop.wltk(["windows", "-w", "third"])).toMatchObject({ status: 1, stdout: "" });

  const wallpaper = await desktop.open(["swaybg", "-c", "#102030"], "namespace=wallpaper");
  await desktop.ok("input", "-w", "first", "click", "right", "50,50");
  await desktop.ok("wait", "window", "kind=popup");
  expect(await list()).toHaveLength(2);
  expect((await list("--all")).slice(2)).toMatchObject([
    { kind: "layer", namespace: "wallpaper", pid: wallpaper.pid, parent: null, width: 640 },
    { kind: "popup", pid: first.pid, parent: 1, x: 31, y: 41 },
  ]);
  expect((await desktop.ok("windows", "--all")).stdout).toMatch(/\n1000002 +popup +\d+ +1 +- +31,41 40x20/);
  expect((await desktop.shot("-w", "namespace=wallpaper")).pixel(10, 10)).toEqual([0x10, 0x20, 0x30, 255]);
  expect(await desktop.shot("-w", "kind=popup")).toMatchObject({ width: 40, height: 20 });
  await desktop.ok("input", "-w", "kind=popup", "click", "3,4");
  await first.expectLines(["down 1 50,50", "up 1 50,50", "down 0 3,4", "up 0 3,4"]);
  expect((await desktop.wltk(["windows", "move", "wallpaper", "1,1"])).stderr).toContain("for windows alone");
  expect((await desktop.wltk(["input", "-w", "wallpaper", "key", "a"])).stderr).toContain("keys would not reach");
});

test("shot --max-diff lets so many pixels differ", async () => {
  await using desktop = await serveDesktop("--size", "400x200");
  const base = desktop.file("base.png");
  await desktop.ok("shot", base);
  await openPuppet(desktop);
  const statusWith = async (limit) => (await desktop.wltk(["shot", "--compare", base, "--max-diff", limit])).status;
  expect(await Promise.all(["20000", "19999", "25%", "24.9%", "101%"].map(statusWith))).toEqual([0, 1, 0, 1, 2]);
});

describe.each(DESKTOPS)("on %s", (_, startDesktop) => {
  test("clipboard sets what outlasts it, and prints what others set", async () => {
    await using desktop = await startDesktop();
    expect(await desktop.wltk(["clipboard"])).toMatchObject({ status: 1, stderr: "wltk: the clipboard is empty\n" });
    await desktop.ok("clipboard", "héllo\n");
    const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 251));
    expect((await desktop.wltk(["clipboard", "--primary", "-t", "image/png", "-"], { stdin: bytes })).status).toBe(0);
    expect((await desktop.run(["wl-paste", "-n"])).stdout).toBe("héllo\n");
    expect(bytes.equals((await desktop.ok("clipboard", "--primary", "-t", "image/png")).bytes)).toBe(true);
    expect((await desktop.wltk(["clipboard", "--primary"])).stderr).toContain("holds no text, but image/png");

    desktop.start(["wl-copy", "--foreground", "theirs"]);
    await until(async () => (await desktop.ok("clipboard")).stdout === "theirs");
  });
});
