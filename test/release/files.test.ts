// Every file used here was written by or for release 0.1.0.

import { afterAll, expect, test } from "bun:test";
import { cpSync, readFileSync } from "node:fs";
import { launch } from "wltk/testing";
import { project } from "../support/project";
import { ROOT, run, WLTK, wltk } from "../support/run";

const folder = project();
const { file } = folder;
cpSync(`${ROOT}/test/fixtures/release`, folder.path, { recursive: true });
afterAll(() => folder[Symbol.dispose]());

function launchPuppet(options = {}) {
  const session = { size: "320x200", timeout: 60_000, artifacts: file("results") };
  return launch([process.execPath, file("puppet.ts")], { ...session, ...options });
}

const matchBaseline = (target, name) =>
  expect(target).toMatchScreenshot(file(`__screenshots__/${name}.png`), { update: false });

test("a JSON trace loads, and says the same as it did", async () => {
  const parse = (text) =>
    text
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
  const json = await wltk(["trace", "--load", file("trace.json"), "--format", "json"]);
  expect(parse(json.stdout)).toMatchObject(parse(readFileSync(file("trace.json"), "utf8")));
  const text = await wltk(["trace", "--load", file("trace.json")]);
  expect(text).toMatchObject({ status: 0, stdout: readFileSync(file("trace.txt"), "utf8"), stderr: "" });
});

test("an input script does the same as it did", async () => {
  await using app = await launchPuppet();
  await app.window();
  const input = await run([WLTK, "input", "-w", "puppet", "--timeout", "60", "--file", file("steps.txt")], {
    env: app.env,
  });
  expect(input).toMatchObject({ status: 0, stderr: "" });
  await app.waitFor(() => app.stdout.includes("touch"));
  const keys = ["z", "Shift_L", "numbersign", "4", "eacute", "Tab", "backslash", "n", "Control_L", "s"];
  expect(app.stdout.trimEnd().split("\n")).toEqual([
    ...["down 0 20,30", "up 0 20,30"],
    ...keys.map((key) => `key ${key}`),
    ...["down 2 40,50", "up 2 40,50", "down 2 40,50", "up 2 40,50", "axis 0 15", "touch 5,6"],
  ]);
});

test("screenshot baselines of a window and of a desktop still match", async () => {
  await using app = await launchPuppet();
  const window = await app.window();
  await window.type("g");
  await window.click({ x: 60, y: 40 }, { button: "right" });
  await window.popup();
  await matchBaseline(window, "window");
  await matchBaseline(app, "desktop");
});

test("an effects config, a scripted effect and a binary effect paint the same picture", async () => {
  const tint = file("effects/tint/tint");
  expect(await run(["cc", "-shared", "-fPIC", "-o", `${tint}.so`, `${tint}.c`])).toMatchObject({ status: 0 });
  const effects = { folders: [file("effects")], config: file("effects.toml") };
  await using app = await launchPuppet({ clock: "manual", effects });
  await app.window();
  await app.clock.step(500);
  await matchBaseline(app, "effects");
});

test("a module from wltk scan serves a client and a server", async () => {
  await Bun.write(file("words.txt"), "one two\nthree\n");
  const result = await run([process.execPath, file("parent.ts"), file("words.txt")]);
  expect(result).toMatchObject({ status: 0, stdout: "2 lines\n3 words\n", stderr: "" });
});
