import { expect, test } from "bun:test";
import { Host } from "../../src/lib/host/index";
import { Image } from "../../src/lib/image/image";
import { startProgram } from "../../src/lib/process/program";
import { Button, Keymap } from "../../src/lib/server/index";
import { failureOf } from "../support/probe";
import { ROOT, until, watchFds, wltk } from "../support/run";
import { BLUE, GREEN, openGuest, RED } from "./guest";

const [KEY_Y, KEY_LEFTALT] = [21, 56];
const SCREEN = { width: 400, height: 300 };

/** A backend of one's own, which keeps what it is shown. It finishes each frame at once unless `held`. */
async function startRecorder({ cursorPlane = false, ...options } = {}) {
  const rig = { frames: [], cursors: [], held: false, stopped: false };
  const monitor = {
    present(pixels, damage) {
      rig.frames.push({ image: Image.from(pixels), damage: damage.rects });
      if (!rig.held) rig.output.frameDone();
    },
    showCursor: cursorPlane
      ? ({ pixels, hotspot }) => rig.cursors.push({ image: Image.from(pixels), hotspot })
      : undefined,
  };
  const start = (context) => {
    Object.assign(rig, {
      context,
      monitor,
      output: context.addOutput(SCREEN, monitor),
      keyboard: context.addKeyboard(),
    });
    context.onDestroy(() => (rig.stopped = true));
  };
  const host = await Host.start({ ...options, listen: false, backend: { start } });
  const guest = await openGuest({ fd: host.compositor.display.connect().take() });
  return Object.assign(rig, {
    host,
    guest,
    colorAt: (x, y) => rig.frames.at(-1).image.pixel(x, y),
    moveTo: (x, y) => rig.context.input({ type: "motion", position: rig.output.locate({ x, y }) }),
    /** Once for the guest to hear, and once for its answer. */
    settle: () => guest.connection.roundtrip().then(() => guest.connection.roundtrip()),
    async [Symbol.asyncDispose]() {
      guest[Symbol.dispose]();
      await host[Symbol.asyncDispose]();
    },
  });
}

test("a monitor gets the whole picture first, and then only what changes", async () => {
  await using rig = await startRecorder();
  expect(rig.frames[0].damage).toEqual([{ x: 0, y: 0, ...SCREEN }]);
  expect(rig.colorAt(5, 5)).toEqual(BLUE);
  rig.frames.length = 0;
  const rect = { x: 10, y: 20, width: 30, height: 5 };
  await rig.guest.patch(rect);
  await rig.settle();
  expect(rig.frames.map(({ damage }) => damage)).toEqual([[rect]]);
  expect(rig.colorAt(10, 20)).toEqual(RED);
});

test("damage gathers while a monitor is busy, and a stalled one does not stall the clients", async () => {
  await using rig = await startRecorder();
  rig.held = true;
  rig.frames.length = 0;
  const rects = [0, 10, 20].map((y) => ({ x: 0, y, width: 5, height: 5 }));
  for (const rect of rects) await rig.guest.patch(rect);
  expect(rig.frames).toHaveLength(1);
  rig.output.frameDone();
  await rig.settle();
  expect(rig.frames.map(({ damage }) => damage)).toEqual([rects.slice(0, 1), rects.slice(1)]);
});

test("a client's frame comes with the monitor's, and without one no sooner than after 100 ms", async () => {
  await using rig = await startRecorder();
  const { clock } = rig.host.compositor;
  const ticks = [];
  clock.on("frame", ({ time }) => ticks.push(time));
  rig.held = true;
  const before = clock.now();
  await rig.guest.patch({ x: 0, y: 0, width: 5, height: 5 });
  expect(ticks[0] - before).toBeGreaterThanOrEqual(100);
  clock.request();
  rig.output.frameDone();
  expect(ticks).toHaveLength(2);
});

test("the cursor goes to a monitor that can show it, and into the picture of one that cannot", async () => {
  await using plain = await startRecorder();
  await using able = await startRecorder({ cursorPlane: true });
  for (const rig of [plain, able]) {
    rig.moveTo(50, 50);
    await rig.settle();
  }
  expect([plain.colorAt(48, 47), able.colorAt(48, 47)]).toEqual([GREEN, BLUE]);
  const { image, hotspot } = able.cursors.at(-1);
  expect([image.width, image.pixel(0, 0), hotspot]).toEqual([10, GREEN, { x: 2, y: 3 }]);

  const [frames, cursors] = [able.frames.length, able.cursors.length];
  able.moveTo(60, 60);
  await able.settle();
  expect([able.frames.length, able.cursors.length]).toEqual([frames, cursors]);
});

test("a pointer that a test moves is drawn for whoever watches, until they move their own", async () => {
  await using rig = await startRecorder({ cursorPlane: true });
  rig.host.compositor.seat.input({ type: "motion", position: { x: 50, y: 50 } });
  await rig.settle();
  expect(rig.colorAt(50, 50)).toEqual(GREEN);
  rig.moveTo(52, 52);
  await rig.settle();
  expect(rig.colorAt(52, 52)).toEqual(BLUE);
});

test.each([
  [undefined, undefined, "y"],
  [undefined, "de", "z"],
  ["de", undefined, "z"],
  ["us", "de", "y"],
])("with the layout %p and the host's %p, the Y key is %s", async (layout, hosts, name) => {
  await using rig = await startRecorder({ layout });
  if (hosts) rig.keyboard.setKeymap(Keymap.fromLayout(hosts));
  rig.keyboard.key(KEY_Y, true);
  rig.keyboard.remove();
  await rig.settle();
  expect(rig.guest.log).toEqual([`press ${name}`, `release ${name}`]);
});

test("Alt-drag moves a window for the backend's devices, and reaches the program for any other", async () => {
  await using rig = await startRecorder();
  const { seat, windows } = rig.host.compositor;
  const drag = (target, x) => {
    target.input({ type: "motion", position: { x, y: 50 } }, { type: "button", button: Button.left, pressed: true });
    target.input({ type: "motion", position: { x: x + 40, y: 60 } });
    target.input({ type: "button", button: Button.left, pressed: false });
  };
  const buttons = () => rig.guest.log.filter((line) => line.startsWith("button"));
  rig.keyboard.key(KEY_LEFTALT, true);
  drag(rig.context, 50);
  await rig.settle();
  expect([windows.active.geometry, buttons()]).toMatchObject([{ x: 40, y: 10 }, []]);
  drag(seat, 90);
  await rig.settle();
  expect([windows.active.geometry, buttons().length]).toMatchObject([{ x: 40, y: 10 }, 2]);
});

test("a resized output pushes its neighbour and that one's windows along, and keeps within the limits", async () => {
  await using rig = await startRecorder();
  const { screens, windows } = rig.host.compositor;
  const second = rig.context.addOutput(SCREEN);
  windows.active.moveTo({ x: 410, y: 10 });
  rig.output.resize({ width: 1000, height: 600, scale: 2 });
  expect(screens.outputs.map(({ area }) => area.x)).toEqual([0, 500]);
  expect(windows.active.geometry.x).toBe(510);
  expect([rig.output.locate({ x: 100, y: 50 }), second.locate({ x: 1, y: 2 })]).toEqual([
    { x: 50, y: 25 },
    { x: 501, y: 2 },
  ]);
  second.resize({ width: 0, height: 1e6, scale: 100 });
  expect(second.state).toMatchObject({ mode: { width: 1, height: 16384 }, scale: 8 });
});

test("an output that a client turns off is black, and the last one unplugged stays until there is another", async () => {
  await using rig = await startRecorder();
  const { screens } = rig.host.compositor;
  const second = rig.context.addOutput({ ...SCREEN, name: "B" });
  const [first] = screens.heads();
  screens.apply(new Map([[first, null]]));
  await until(() => rig.colorAt(399, 299).join() === "0,0,0,255");
  screens.update(first, {});
  await until(() => rig.colorAt(399, 299).join() !== "0,0,0,255");

  const names = () => screens.outputs.map(({ identity }) => identity.name);
  rig.output.remove();
  second.remove();
  expect(names()).toEqual(["B"]);
  rig.context.addOutput({ ...SCREEN, name: "C" });
  expect(names()).toEqual(["C"]);
});

test("ending stops the backend and releases its keys, while the compositor runs on", async () => {
  await using rig = await startRecorder();
  rig.keyboard.key(KEY_Y, true);
  rig.context.end();
  await rig.host.ended;
  rig.frames.length = 0;
  await rig.guest.patch({ x: 0, y: 0, width: 5, height: 5 });
  expect([rig.stopped, rig.frames, rig.guest.log]).toEqual([true, [], ["press y", "release y"]]);
});

test("a monitor that throws ends the session with its error", async () => {
  await using rig = await startRecorder();
  rig.monitor.present = () => {
    throw new Error("unplugged");
  };
  rig.output.repaint();
  expect((await failureOf(() => rig.host.ended)).message).toBe("unplugged");
});

test.each([
  ["throws", () => Promise.reject(new Error("no card")), "no card"],
  ["adds no output", () => {}, "the backend has no output"],
])("a backend that %s is stopped, and leaves nothing open", async (_, work, message) => {
  await (await Host.start({ listen: false }))[Symbol.asyncDispose]();
  await Bun.sleep(0);
  const newFds = watchFds();
  let stopped = false;
  const start = (context) => {
    context.onDestroy(() => (stopped = true));
    return work();
  };
  expect((await failureOf(() => Host.start({ backend: { start } }))).message).toBe(message);
  expect(stopped).toBe(true);
  expect(newFds()).toEqual([]);
});

test("the example backend shows a program in the terminal", async () => {
  const foot = ["foot", "--maximized", "-o", "colors.background=203040", "sleep", "1000"];
  let output = "";
  const stdio = ["ignore", (bytes) => (output += Buffer.from(bytes)), "inherit"];
  await using _ = startProgram([process.execPath, `${ROOT}/examples/backend.ts`, ...foot], { stdio });
  await until(() => output.includes("[38;2;32;48;64;48;2;32;48;64m▀"));
});

test("headless, neither libxcb nor libwayland-client is opened", async () => {
  const { stdout } = await wltk(["serve", "--", "sh", "-c", "cat /proc/$PPID/maps"]);
  expect(stdout).toContain("libwayland-server");
  expect(stdout).not.toMatch(/libxcb|libwayland-client/);
});
