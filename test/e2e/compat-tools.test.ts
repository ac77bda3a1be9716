// The tools of wlroots desktops, unchanged, against serve.

import { expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { connect } from "../../src/lib/client/index";
import { compareImages } from "../../src/lib/image/compare";
import { Image } from "../../src/lib/image/image";
import { actorOn, record } from "../support/actor";
import { serveDesktop } from "../support/desktops";
import { colorAt } from "../support/probe";
import { until } from "../support/run";
import { SAMPLES } from "../support/samples";
import { DESKTOP } from "../support/stage";

const TWO_OUTPUTS = ["--size", "800x600", "--size", "600x450@1.5"];

async function succeed(desktop, ...argv) {
  const result = await desktop.run(argv);
  expect([argv[0], result.status, result.stderr]).toEqual([argv[0], 0, ""]);
  return result;
}

const grim = async (desktop, ...flags) =>
  Image.decode((await succeed(desktop, "grim", "-t", "ppm", ...flags, "-")).bytes);
const untilColor = (desktop, x, y, color) => until(async () => (await colorAt(desktop.env, x, y)) === color, color);

test("grim takes an output upright under every transform, a region, and the cursor", async () => {
  await using desktop = await serveDesktop("--size", "800x800");
  await desktop.terminal("still", "aa2211", "echo some text; sleep 999");
  await desktop.ok("wait", "idle");
  const upright = await desktop.shot();
  for (const transform of ["90", "180", "270", "flipped", "flipped-90", "flipped-180", "flipped-270", "normal"]) {
    await succeed(desktop, "wlr-randr", "--output", "HEADLESS-1", "--transform", transform);
    expect([transform, compareImages(await grim(desktop), upright)?.summary]).toEqual([transform, undefined]);
  }
  await desktop.ok("input", "move", "750,750");
  const region = ["-g", "750,750 20x20"];
  expect(new Set((await grim(desktop, ...region)).words).size).toBe(1);
  expect(new Set((await grim(desktop, "-c", ...region)).words).size).toBe(3);
});

test("wtype types into foot from its first key on", async () => {
  await using desktop = await serveDesktop();
  const file = desktop.file("typed");
  await desktop.terminal("recorder", "000000", `stty -icanon -echo; exec cat > ${file}`);
  await until(() => existsSync(file));
  await succeed(desktop, "wtype", "Héllo ☃");
  await succeed(desktop, "wtype", "-M", "ctrl", "a", "-m", "ctrl", "b", "-k", "Return");
  await until(() => readFileSync(file, "utf8").endsWith("\n"));
  expect(readFileSync(file, "utf8")).toBe("Héllo ☃\x01b\n");
});

test("wev hears keys, the pointer and touch", async () => {
  await using desktop = await serveDesktop();
  const wev = await desktop.open(["stdbuf", "-oL", "wev"], "wev");
  await desktop.ok("input", "type", "A", "click", "right", "30,40", "scroll", "0,1", "tap", "50,60");
  await until(() => /wl_touch\] up/.test(wev.output));
  for (const event of [
    /sym: A +\(65\)/,
    /enter: .* x, y: 30\.0+, 40\.0+/,
    /button: 273 \(right\), state: 1/,
    /axis: .* \(vertical\)/,
    /down: .* x, y: 50\.0+, 60\.0+/,
  ]) {
    expect(wev.output).toMatch(event);
  }
});

// Without data control they fall back on the core protocols, through a window of their own.
test.each([
  [[], []],
  [[], ["--primary"]],
  [["--restrict"], []],
  [["--restrict"], ["--primary"]],
])("under serve %j, wl-copy and wl-paste %j carry 10 MB", async (serveFlags, flags) => {
  await using desktop = await serveDesktop(...serveFlags);
  const [file, data] = [desktop.file("data"), randomBytes(10 * 2 ** 20)];
  await Bun.write(file, data);
  const copy = desktop.start(["sh", "-c", `exec wl-copy --foreground --type x/y ${flags} < ${file}`]);
  await until(async () => (await desktop.run(["wl-paste", "--list-types", ...flags])).stdout === "x/y\n");
  expect(data.equals((await succeed(desktop, "wl-paste", ...flags)).bytes)).toBe(true);
  expect((await desktop.run(["wl-paste", ...(flags.length > 0 ? [] : ["--primary"])])).status).toBe(1);
  await succeed(desktop, "wl-copy", "--clear", ...flags);
  await copy.exited;
});

test("wlr-randr lists and changes outputs, and swaybg follows", async () => {
  await using desktop = await serveDesktop(...TWO_OUTPUTS);
  const randr = (...flags) => succeed(desktop, "wlr-randr", "--output", "HEADLESS-2", ...flags);
  const areas = async () => {
    const { outputs } = JSON.parse((await desktop.ok("globals", "--json")).stdout);
    return outputs.map(({ x, y, width, height }) => `${x},${y} ${width}x${height}`);
  };
  const listing = (await succeed(desktop, "wlr-randr")).stdout;
  expect(listing).toMatch(/HEADLESS-2.*600x450 px, 60\.0+ Hz \(preferred, current\).*Position: 800,0.*Scale: 1\.50/s);
  desktop.start(["swaybg", "--color", "#336699"]);
  await untilColor(desktop, 1190, 290, "336699");
  await randr("--custom-mode", "1000x600@30Hz", "--scale", "2", "--pos", "0,600", "--transform", "90");
  expect(await areas()).toEqual(["0,0 800x600", "0,600 300x500"]);
  await untilColor(desktop, 290, 1090, "336699");
  await randr("--off");
  expect(await areas()).toEqual(["0,0 800x600"]);
  await randr("--on", "--pos", "800,0");
  await untilColor(desktop, 1090, 490, "336699");
  await desktop.terminal("above", "aa2211");
  await untilColor(desktop, 300, 300, "aa2211");
});

test("slurp gives the region that is dragged across two outputs, and ends on Escape", async () => {
  await using desktop = await serveDesktop(...TWO_OUTPUTS);
  async function slurp(...actions) {
    const result = desktop.run(["slurp", "-b", "#123456ff"]);
    for (const x of [5, 805]) await untilColor(desktop, x, 5, "123456");
    await desktop.ok("input", ...actions);
    const { status, stdout } = await result;
    await untilColor(desktop, 5, 5, DESKTOP);
    return [status, stdout];
  }
  expect(await slurp("drag", "700,50", "899,149")).toEqual([0, "700,50 200x100\n"]);
  expect(await slurp("key", "esc")).toEqual([1, ""]);
});

test("wf-recorder records a moving picture", async () => {
  await using desktop = await serveDesktop("--size", "320x240");
  const file = desktop.file("video.nut");
  await desktop.open(["weston-simple-shm"], "simple-shm");
  const recorder = desktop.start([
    "wf-recorder",
    "--codec",
    "rawvideo",
    "--pixel-format",
    "bgr0",
    "--muxer",
    "rawvideo",
    "--file",
    file,
  ]);
  const length = 320 * 240 * 4;
  await until(() => existsSync(file) && Bun.file(file).size > 10 * length, "ten frames");
  recorder.kill("SIGINT");
  expect(await recorder.exited).toBe(0);
  const video = readFileSync(file);
  const frames = Array.from({ length: 10 }, (_, i) => video.subarray(i * length, (i + 1) * length));
  expect(new Set(frames.map((frame) => Bun.hash(frame))).size).toBeGreaterThan(1);
  const corners = frames.map((frame) => [0, length - 4].map((at) => frame.readUIntLE(at, 3).toString(16)));
  expect(corners).toEqual(frames.map(() => ["ffffff", DESKTOP]));
});

test.each(["GTK 3", "GTK 4"])("an input method edits an entry of %s", async (name) => {
  await using desktop = await serveDesktop();
  using connection = await connect({ display: desktop.display });
  const c = actorOn(connection);
  const method = c.zwp_input_method_manager_v2.getInputMethod(c.wl_seat);
  const log = record(method);
  await desktop.open(SAMPLES[name](desktop), "title=sample");
  await until(() => log.last.surroundingText?.[0] === "payload", "the entry's text");
  method.commitString("日本語");
  method.commit(log.take(/^done/).length);
  await until(() => log.last.surroundingText[0] !== "payload", "the edit");
  expect(log.last.surroundingText).toEqual(["日本語", 9, 9]);
});
