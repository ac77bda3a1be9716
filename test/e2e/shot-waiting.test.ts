// When `shot -- PROGRAM` takes its picture. The programs mostly sleep, so the cases run side by side.

import { expect, test } from "bun:test";
import { Image } from "../../src/lib/image/image";
import { serveDesktop } from "../support/desktops";
import { ROOT, tempFolder, wltk } from "../support/run";

const staged = (steps) => [process.execPath, `${ROOT}/test/support/staged-program.ts`, ...steps.split(" ")];
const hex = (pixel) => Buffer.from(pixel.slice(0, 3)).toString("hex");

/** The colour in the middle of the first window's place, and what wltk said. */
async function shoot(flags, program, at = [160, 120]) {
  const { status, bytes, stderr } = await wltk(["shot", "-", "--size", "640x480", ...flags, "--", ...program]);
  expect([status, stderr]).toEqual([0, expect.any(String)]);
  return [hex((await Image.decode(bytes)).pixel(...at)), stderr];
}

test.concurrent.each([
  ["a blank first frame", "window:main fill:000000 sleep:1500 draw:00ff00"],
  ["a splash screen with a telling title", "splash:Starting draw:ff0000 sleep:1500 close window:main draw:00ff00"],
  ["a splash screen of a program at work", "splash:logo draw:ff0000 work:2000 close window:main draw:00ff00"],
  ["a window whose program is at work", "window:main draw:ff0000 work:2000 draw:00ff00"],
  ["a spinner", "window:main draw:ff0000 spin:4500 draw:00ff00"],
])("it waits out %s", async (_, steps) => {
  expect(await shoot([], staged(steps))).toEqual(["00ff00", ""]);
});

test.concurrent("it waits for an empty page whose server has yet to answer, and not for the open connection", async () => {
  using server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: () => Bun.sleep(1500).then(() => new Response("page")),
  });
  expect(
    await shoot([], staged(`window:main draw:ff0000 fetch:${server.port} sleep:50 fetch:${server.port} draw:00ff00`)),
  ).toEqual(["00ff00", ""]);
});

test.concurrent("it waits for the child of a launcher", async () => {
  const launcher = ["sh", "-c", '(sleep 2.5; exec "$@") &', "sh", ...staged("window:main draw:00ff00")];
  expect(await shoot([], launcher)).toEqual(["00ff00", ""]);
});

test.concurrent.each([
  ["a dialog of one size", "splash:Question draw:00ff00"],
  ["a program that draws one picture without end", "window:main draw:00ff00 repeat:600000"],
])("%s is ready as it is", async (_, steps) => {
  expect(await shoot([], staged(steps))).toEqual(["00ff00", ""]);
});

test.concurrent.each([
  ["is blank", "window:main fill:00ff00"],
  ["keeps changing", "window:main flash:600000"],
])("it warns when it gives up on a program that %s", async (reason, steps) => {
  const [, stderr] = await shoot([], staged(steps));
  expect(stderr).toMatch(
    new RegExp(`^wltk: gave up waiting after [\\d.]+ s: \\S+ ${reason}, and is captured as it is`),
  );
});

test.concurrent.each([
  [["--settle", "3s"], "00ff00"],
  [["--delay", "3s"], "00ff00"],
])("%j outlasts a pause that nothing else tells of", async (flags, color) => {
  expect(await shoot(flags, staged("window:main draw:ff0000 sleep:800 draw:00ff00"))).toEqual([color, ""]);
});

test.concurrent("--settle 0 takes the first frame, even a blank one", async () => {
  expect(await shoot(["--settle", "0"], staged("window:main fill:ff0000"))).toEqual(["ff0000", ""]);
});

test.concurrent("--settle works on a running compositor", async () => {
  await using desktop = await serveDesktop("--size", "640x480");
  await desktop.open(staged("window:main flash:2000 draw:00ff00"), "main");
  expect(hex((await desktop.shot("--settle", "1500ms")).pixel(160, 120))).toBe("00ff00");
});

test("a program that has only a layer surface is captured, and reads wltk's input", async () => {
  const menu = ["fuzzel", "--dmenu", "--background=00ff00ff", "--log-level=none"];
  const { bytes, stderr } = await wltk(["shot", "-", "--size", "640x480", "--", ...menu], { stdin: "one\ntwo\n" });
  expect([hex((await Image.decode(bytes)).pixel(320, 300)), stderr]).toEqual([
    "00ff00",
    expect.not.stringContaining("wltk:"),
  ]);
});

test("an X11 program without --xwayland gets a hint, and a Wayland program does not", async () => {
  using folder = tempFolder();
  const failure = async (program) => (await wltk(["shot", folder.file("out.png"), "--", ...program])).stderr;
  expect(await failure(["xterm"])).toContain("add --xwayland");
  expect(await failure(staged("crash"))).toEndWith("exited with status 137 before it could be captured\n");
});

test("a program that connects twice under --socketpair gets a hint", async () => {
  const twice = ["--", "sh", "-c", "wayland-info >/dev/null; env -u WAYLAND_SOCKET wayland-info >/dev/null 2>&1"];
  expect((await wltk(["serve", "--socketpair", ...twice])).stderr).toContain("add --socket NAME");
  expect(await wltk(["serve", "--socketpair", "--socket", "second", ...twice])).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(await wltk(["serve", "--socketpair", "--", "false"])).toMatchObject({ status: 1, stderr: "" });
});
