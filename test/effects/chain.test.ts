import { expect, test } from "bun:test";
import { EffectChain } from "../../src/lib/effects/chain";
import { Effect } from "../../src/lib/effects/effect";
import { DESKTOP, withEffects } from "../support/effects";
import { until } from "../support/run";

const HOOKS = ["prePaintScreen", "prePaintWindow", "paintWindow", "postPaintWindow", "paintScreen", "postPaintScreen"];
const FADE = { names: ["fade"], config: "[effect-fade]\nduration = 1000" };
const WHITE = 0xffffffff;
/** White at half opacity on the desktop. */
const HALF = [152, 156, 160, 255];

function effectWith({ active = true, ...members }) {
  return Object.defineProperty(Object.assign(new Effect(), members), "active", { value: active });
}

test("hooks run in the order of positions, not for an inactive effect, and one that throws is unloaded", async () => {
  await using t = await withEffects();
  t.effects.destroy();
  const [calls, reports] = [[], []];
  const chain = new EffectChain(t.compositor, (message) => reports.push(message));
  const recorder = (name) => Object.fromEntries(HOOKS.map((hook) => [hook, () => calls.push(`${name} ${hook}`)]));
  chain.add("late", effectWith({ position: 9, ...recorder("late") }));
  chain.add("idle", effectWith({ position: 5, active: false, ...recorder("idle") }));
  chain.add("early", effectWith({ position: 1, ...recorder("early") }));
  chain.add("bad", effectWith({ position: 2, paintWindow: () => JSON.parse("{") }));
  await t.open(WHITE);
  expect(t.shot().pixel(200, 150)).toEqual([255, 255, 255, 255]);
  expect(calls).toEqual(HOOKS.flatMap((hook) => [`early ${hook}`, `late ${hook}`]));
  expect(chain.names).toEqual(["early", "idle", "late"]);
  expect(reports).toEqual([expect.stringContaining("effect bad was unloaded")]);
});

test("a linear fade is at half opacity at half its duration", async () => {
  await using t = await withEffects(FADE);
  t.clock.step(123);
  await t.open(WHITE);
  expect(t.shot().pixel(200, 150)).toEqual(DESKTOP);
  t.clock.step(500);
  expect(t.shot().pixel(200, 150)).toEqual(HALF);
  t.clock.step(500);
  expect(t.shot().pixel(200, 150)).toEqual([255, 255, 255, 255]);
  expect(t.clock.requested).toBe(false);
});

test.each([
  ["a null buffer", ({ surface }) => surface.commit(surface.attach(null, 0, 0))],
  ["destroying its toplevel", ({ toplevel }) => toplevel.destroy()],
  ["its client's end", ({ connection }) => connection.destroy()],
])("a window closed by %s lasts until its effects finish", async (_, close) => {
  await using t = await withEffects(FADE);
  const window = await t.open(0xff000000);
  t.clock.step(1000);
  await window.draw(WHITE);
  close(window);
  await until(() => t.compositor.windows.all.length === 0);
  t.clock.step(500);
  expect([t.shot().pixel(150, 100), t.shot().pixel(249, 199)]).toEqual([HALF, HALF]);
  t.clock.step(500);
  expect(t.shot().pixel(200, 150)).toEqual(DESKTOP);
});

test("a closed window keeps its place in the stack, and goes with the effect that keeps it", async () => {
  await using t = await withEffects(FADE);
  const below = await t.open(WHITE, { width: 300, height: 250 });
  await t.open(0xff0000ff);
  t.clock.step(1000);
  await below.sync(below.toplevel.destroy());
  t.clock.step(500);
  expect([t.shot().pixel(220, 170), t.shot().pixel(60, 150)]).toEqual([[0, 0, 255, 255], HALF]);
  t.effects.unload("fade");
  expect(t.shot().pixel(60, 150)).toEqual(DESKTOP);
});

test("slide brings a window in from its edge", async () => {
  await using t = await withEffects({ names: ["slide"], config: '[effect-slide]\nedge = "left"\nduration = 100' });
  await t.open(WHITE);
  t.clock.step(50);
  // An eighth of the 250 pixels is left.
  expect([118, 119, 218, 219].map((x) => t.shot().pixel(x, 150)[0])).toEqual([48, 255, 255, 48]);
});

test("where the clock never waits, an animation leaves clients their turn, and ends", async () => {
  await using t = await withEffects({ ...FADE, config: "[effect-fade]\nduration = 1e6", clock: undefined, refresh: 0 });
  await t.open(WHITE);
  await t.configure("[effect-fade]\nduration = 50");
  await t.open(0xff0000ff);
  await until(() => Bun.deepEquals(t.shot().pixel(220, 170), [0, 0, 255, 255]));
});
