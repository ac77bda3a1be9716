import { expect, test } from "bun:test";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { compileSelector } from "../../src/lib/desktop/selector";
import { Image } from "../../src/lib/image/image";
import { tempFolder, wltk } from "../support/run";

test.each([
  ["input type hello world", "quote a TEXT that has spaces"],
  ["input key ctrl s", "join keys with +"],
  ["input scroll down", "0,3 for three notches down"],
  ["shot -o out.png", "the file needs no flag: wltk shot out.png"],
  ["shot --xwayland", "--xwayland goes with -- PROGRAM"],
  ["shot --compare base.png --diff link.png", "--diff would overwrite base.png"],
  ["shot new.png --compare base.png --diff ./new.png", "--diff would overwrite new.png"],
])("%s", async (line, advice) => {
  using folder = tempFolder();
  writeFileSync(folder.file("base.png"), "baseline");
  symlinkSync("base.png", folder.file("link.png"));
  const result = await wltk(line.split(" "), { cwd: folder.path });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) });
  expect(readFileSync(folder.file("base.png"), "utf8")).toBe("baseline");
});

test.each(["app_id", "appId", "app-id", "appid"])("%s= picks by app id", (field) => {
  expect(["foot", "footer"].map((appId) => compileSelector(`${field}=foot`)({ appId }))).toEqual([true, false]);
});

test("shot --xwayland pictures an X11 program", async () => {
  using folder = tempFolder();
  const file = folder.file("out.png");
  const { status } = await wltk([
    "shot",
    file,
    "--xwayland",
    "-w",
    "xterm",
    "--",
    "xterm",
    "-bg",
    "#ff0000",
    "-e",
    "cat",
  ]);
  expect([status, (await Image.load(file)).pixel(100, 100)]).toEqual([0, [255, 0, 0, 255]]);
});
