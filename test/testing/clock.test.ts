import { expect, test } from "bun:test";
import { failureOf } from "../support/probe";
import { launcher, lines, puppet } from "./support";

const launch = launcher();
/** So long that a step which waits it out fails the test. */
const PATIENT = { quiet: 600_000 };

test("frame callbacks wait for a step, which has an exact time and resolves once the program has drawn", async () => {
  await using app = await launch(puppet("timed", "a"), { clock: "manual" });
  const window = await app.window();
  await window.idle({ quiet: 100 });
  expect([app.stdout, app.clock.now]).toEqual(["", 0]);
  for (const [step, time] of [
    [undefined, 16],
    [100, 116],
    [0.5, 116],
  ]) {
    await app.clock.step(step, PATIENT);
    expect((await window.screenshot()).pixel(0, 0)).toEqual([0, 0, time, 255]);
  }
  await app.clock.step(10, { frames: 3, ...PATIENT });
  expect(await lines(app, 6)).toEqual([16, 116, 116, 126, 136, 146].map((time) => `frame ${time}`));
  expect(app.clock.now).toBe(146.5);
});

test("a step waits for the frame that a key has just asked for", async () => {
  await using app = await launch(puppet(), { clock: "manual" });
  const window = await app.window();
  await window.press("a");
  await app.clock.step(7, PATIENT);
  expect((await window.screenshot()).pixel(0, 0)).toEqual([0, 0, 7, 255]);
});

test("a program that has nothing to draw holds up one step, and not each", async () => {
  await using app = await launch(puppet(), { clock: "manual" });
  await app.window();
  await app.clock.step(1, { frames: 5000, quiet: 100 });
  expect(app.clock.now).toBe(5000);
});

test("a real client's animation gives the same pictures on every run", async () => {
  async function film() {
    await using app = await launch(["weston-simple-shm"], { clock: "manual" });
    const window = await app.window();
    const hashes = [];
    for (let frame = 0; frame < 5; frame++) {
      await app.clock.step(100, PATIENT);
      hashes.push(Bun.hash((await window.screenshot()).data));
    }
    return hashes;
  }
  const [first, second] = await Promise.all([film(), film()]);
  expect(new Set(first).size).toBe(5);
  expect(second).toEqual(first);
});

test("a toolkit that waits for the clock is resized at the next step", async () => {
  await using app = await launch(["foot", "sleep", "600"], { clock: "manual", size: "640x480" });
  const window = await app.window();
  await window.maximize();
  await app.clock.step(16, { frames: 2, quiet: 1000 });
  expect(window.geometry).toEqual({ x: 0, y: 0, width: 640, height: 480 });
});

test("a session in real time has no clock, and bad steps are refused", async () => {
  await using real = await launch(["true"]);
  expect(() => real.clock).toThrow(`start it with clock: "manual"`);
  await using app = await launch(["sleep", "100"], { clock: "manual" });
  for (const args of [[-1], [Number.NaN], [Infinity], [1, { frames: 0 }]]) {
    expect((await failureOf(() => app.clock.step(...args))).code).toBe("usage");
  }
  expect(app.clock.now).toBe(0);
});
