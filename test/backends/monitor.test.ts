// What a backend for real monitors relies on: modes, flips, the cursor's plane, power and pauses.

import { expect, test } from "bun:test";
import { Host } from "../../src/lib/host/index";
import { Image } from "../../src/lib/image/image";
import { Button } from "../../src/lib/server/index";
import { actorOn, record } from "../support/actor";
import { failureOf } from "../support/probe";
import { run, until, wltk } from "../support/run";
import { BLUE, GREEN, openGuest } from "./guest";

const MODES = [
  { width: 400, height: 300, refresh: 60 },
  { width: 400, height: 300, refresh: 30 },
  { width: 640, height: 480, refresh: 60 },
  { width: 800, height: 600, refresh: 60 },
];
const [KEY_A, KEY_CAPSLOCK] = [30, 58];

/** One monitor, which notes what it is told. It finishes each frame at once unless `held`. */
async function startMonitor(planeSide = 64) {
  const rig = { told: [], frames: [], held: false };
  const monitor = {
    present(pixels) {
      rig.frames.push(Image.from(pixels));
      if (!rig.held) rig.output.frameDone();
    },
    setPower: (on) => rig.told.push(`power ${on}`),
    cursorPlane: {
      size: { width: planeSide, height: planeSide },
      show: ({ pixels, hotspot }) => rig.told.push(`cursor ${pixels.width} ${hotspot.x},${hotspot.y}`),
      move: (position) => rig.told.push(position ? `at ${position.x},${position.y}` : "hidden"),
    },
  };
  const start = (context) => {
    const spec = { ...MODES[0], name: "HDMI-A-1", modes: MODES, testMode: ({ width }) => width < 800 };
    Object.assign(rig, { context, output: context.addOutput(spec, monitor), keyboard: context.addKeyboard() });
  };
  const host = await Host.start({ backend: { start } });
  const guest = await openGuest({ fd: host.compositor.display.connect().take() });
  return Object.assign(rig, {
    host,
    guest,
    randr: (...args) => run(["wlr-randr", ...args], { env: host.env }),
    settle: () => guest.connection.roundtrip().then(() => guest.connection.roundtrip()),
    async [Symbol.asyncDispose]() {
      guest[Symbol.dispose]();
      await host[Symbol.asyncDispose]();
    },
  });
}

test("a monitor's modes are listed, and only one that it accepts can be set", async () => {
  await using rig = await startMonitor();
  const { stdout } = await rig.randr();
  expect([stdout.match(/ px, /g).length, stdout.match(/preferred/g).length]).toEqual([4, 1]);
  const set = async (...change) => (await rig.randr("--output", "HDMI-A-1", ...change)).status === 0;
  expect([await set("--custom-mode", "500x300"), await set("--mode", "800x600")]).toEqual([false, false]);
  rig.frames.length = 0;
  expect(await set("--custom-mode", "400x300@29")).toBe(true);
  expect([rig.output.state.mode, rig.frames.length]).toEqual([MODES[1], 1]);
  expect(await set("--mode", "640x480")).toBe(true);
  expect(rig.frames.at(-1).width).toBe(640);
});

test("feedback has the time of the flip that showed its commit", async () => {
  await using rig = await startMonitor();
  const c = actorOn(rig.guest.connection);
  const { surface } = await c.window();
  const { clock } = rig.host.compositor;
  // The clock all but stands still, so that only flips make frames.
  const start = clock.now();
  let readings = 0;
  clock.now = () => start + ++readings / 1000;
  rig.held = true;
  const logs = [];
  for (const color of [0xff00ff00, 0xff0000ff]) {
    logs.push(record(c.wp_presentation.feedback(surface)));
    c.draw(surface, 100, 100, color);
    await c.sync();
  }
  const flip = async (seconds) => {
    rig.output.frameDone({ time: seconds * 1000 });
    await rig.settle();
  };
  const later = Math.ceil(start / 1000) + 1;
  await flip(later);
  expect(logs[1].last.presented).toBeUndefined();
  // One more commit must not discard what is on its way.
  c.draw(surface);
  await c.sync();
  await flip(later + 1);
  const [, seconds, , , , , flags] = logs[1].last.presented;
  expect([seconds, flags]).toEqual([later + 1, 0b111]);
});

test("the cursor goes to the plane, and into the picture when the plane cannot show it", async () => {
  await using rig = await startMonitor(12);
  const moveTo = async (x, y) => {
    rig.context.input({ type: "motion", position: { x, y } });
    await rig.settle();
  };
  await moveTo(50, 50);
  rig.frames.length = 0;
  await moveTo(60, 60);
  expect([rig.told.slice(-3), rig.frames]).toEqual([["cursor 10 2,3", "at 50,50", "at 60,60"], []]);
  // Over the desktop it is the arrow, which is larger.
  await moveTo(300, 200);
  expect([rig.told.at(-1), rig.frames.length]).toEqual(["hidden", 1]);
  await moveTo(60, 60);
  expect([rig.told.at(-1), rig.frames.at(-1).pixel(60, 60)]).toEqual(["at 60,60", BLUE]);
  await rig.randr("--output", "HDMI-A-1", "--transform", "180");
  expect([rig.told.at(-1), rig.frames.at(-1).pixel(60, 60)]).toEqual(["hidden", GREEN]);
});

test("a monitor that sleeps gets no picture until it wakes", async () => {
  await using rig = await startMonitor();
  const [output] = rig.host.compositor.screens.outputs;
  output.powered = false;
  rig.frames.length = 0;
  await rig.guest.patch({ x: 0, y: 0, width: 5, height: 5 });
  expect([rig.told, rig.frames]).toEqual([["power false"], []]);
  output.powered = true;
  await rig.settle();
  expect([rig.told.at(-1), rig.frames.length]).toEqual(["power true", 1]);
});

test("a pause releases what is held but Caps Lock, and stops input and pictures but not the programs", async () => {
  await using rig = await startMonitor();
  const { context, keyboard, guest } = rig;
  for (const pressed of [true, false]) keyboard.key(KEY_CAPSLOCK, pressed);
  keyboard.key(KEY_A, true);
  context.input({ type: "motion", position: { x: 5, y: 5 } }, { type: "button", button: Button.left, pressed: true });
  rig.held = true;
  await guest.patch({ x: 0, y: 0, width: 5, height: 5 });
  guest.log.length = rig.frames.length = 0;
  context.pause();
  keyboard.key(KEY_A, true);
  context.input({ type: "motion", position: { x: 9, y: 9 } });
  await guest.patch({ x: 10, y: 0, width: 5, height: 5 });
  expect([guest.log, rig.frames, keyboard.locks.caps]).toEqual([["button 272 up", "release A"], [], true]);
  context.resume();
  await until(() => rig.frames.length === 1);
});

test("when the last monitor that is on goes, one that was turned off comes on", async () => {
  await using rig = await startMonitor();
  rig.context.addOutput({ width: 100, height: 100, name: "DP-1" });
  await rig.randr("--output", "DP-1", "--off");
  rig.output.remove();
  expect(rig.host.compositor.screens.outputs.map(({ identity }) => identity.name)).toEqual(["DP-1"]);
});

test.each([
  [["--drm", "--windowed"], 2, "--drm and --windowed cannot be used together"],
  [["--device", "/dev/fb0"], 2, "--device needs --drm or --framebuffer"],
  [["--windowed", "--libinput"], 2, "--libinput needs a console"],
  [["--drm", "--refresh", "30"], 2, "the monitor sets the pace"],
  [["--drm", "--device", "/dev/dri/card999"], 125, "there is no DRM device /dev/dri/card999; name one like"],
  [["--drm", "--device", "/dev/null"], 125, "/dev/null is no DRM device"],
  [["--framebuffer", "--device", "/dev/fb999"], 125, "there is no framebuffer at /dev/fb999"],
  [["--framebuffer", "--device", "/dev/null"], 125, "/dev/null is not a framebuffer"],
])("serve %j ends with %i: %s", async (flags, wanted, message) => {
  const { status, stdout, stderr } = await wltk(["serve", ...flags, "--", "echo", "ran"]);
  expect([status, stdout, stderr]).toEqual([wanted, "", expect.stringContaining(message)]);
});

test("a backend of one's own excludes a built-in screen", async () => {
  expect((await failureOf(() => Host.start({ drm: true, backend: { start() {} } }))).code).toBe("usage");
});
