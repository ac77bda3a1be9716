import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { boundingRect } from "../../src/lib/base/geometry";
import { DESKTOP, withEffects } from "../support/effects";
import { ROOT } from "../support/run";

const [CTRL, SHIFT, CAPS, T, ONE] = [29, 42, 58, 20, 2];
const onOpen = (settings) => `effects.on("windowAdded", (window) => {\n  id = animate({ window, ${settings} });\n});`;
const logs = ({ warnings }) => warnings.splice(0).map((line) => line.replace("effect x: ", ""));

function covered(image) {
  const pixels = Array.from(image.words.keys(), (i) => ({ x: i % 400, y: Math.floor(i / 400), width: 1, height: 1 }));
  return Object.values(boundingRect(pixels.filter(({ x, y }) => image.pixel(x, y)[0] !== DESKTOP[0])));
}

test.each([
  ['type: "scale", from: 0', [175, 125, 50, 50]],
  ['type: "scale", to: { value1: 3, value2: 1 }', [100, 100, 200, 100]],
  ['type: "translation", from: { value1: 100, value2: -40 }', [200, 80, 100, 100]],
  ['type: "size", to: { value1: 20, value2: 200 }', [150, 100, 60, 150]],
  ['type: "translation", to: 80, curve: "easeIn"', [160, 110, 100, 100]],
  ['type: "translation", from: 20, to: 80, delay: 60', [170, 120, 100, 100]],
  ['from: 0, animations: [{ type: "translation", to: 40, duration: 200 }, { type: "scale" }]', [185, 135, 50, 50]],
  ['type: "scale", from: 0, animations: [{ type: "translation", to: 20 }]', [185, 135, 50, 50]],
  ['type: "translation", to: 10, animations: [{}, { to: 30 }]', [170, 120, 100, 100]],
  ['type: "translation", to: 10, keep: true, animations: [{ duration: 0 }]', [160, 110, 100, 100]],
])("halfway through animate({ %s })", async (settings, rect) => {
  await using t = await withEffects({ scripts: { x: onOpen(`duration: 100, ${settings}`) } });
  await t.open();
  t.clock.step(50);
  expect([t.warnings, covered(t.shot())]).toEqual([[], rect]);
});

test("cancel ends an animation, once", async () => {
  const cancelling = 'registerShortcut("stop", "t", () => console.log(cancel(id), cancel(id)));';
  await using t = await withEffects({ scripts: { x: `${onOpen('type: "opacity", from: 0')} ${cancelling}` } });
  await t.open();
  expect(t.shot().pixel(200, 150)).toEqual(DESKTOP);
  t.press(T);
  expect([logs(t), t.shot().pixel(200, 150)]).toEqual([["true false"], [200, 100, 50, 255]]);
});

test.each([
  ["duration: 5", "needs a type, or at least one entry"],
  ["animations: []", "needs a type, or at least one entry"],
  ["animations: [{ to: 1 }]", "type must be one of opacity, size, scale, translation, not undefined"],
  ['type: "opactiy", to: 0', "did you mean opacity?"],
  ['type: "scale"', "needs from or to"],
  ['type: "scale", to: NaN', "to must be a number"],
  ['type: "scale", to: { value1: 1 }', "to.value2 must be a number"],
  ['type: "scale", to: 1, durration: 1', "did you mean duration?"],
  ['type: "scale", to: 1, duration: -1', "duration must be a number from 0 up, not -1"],
  ['type: "scale", to: 1, window: 3', "needs a window, not 3"],
])("animate({ %s }) is refused with its line", async (settings, message) => {
  await using t = await withEffects({ scripts: { x: onOpen(settings) } });
  await t.open();
  expect(t.warnings).toEqual([expect.stringContaining(message)]);
  expect(t.warnings[0]).toStartWith("effect x was unloaded: x/contents/code/main.js:2: ");
});

test("effects tells of windows and screens, and finds windows", async () => {
  const x = `
    for (const event of ["windowAdded", "windowChanged", "windowClosed"])
      effects.on(event, (w) => console.log(event, w.id, w.title, w.geometry.width, w.closed));
    effects.on("screensChanged", () => console.log(effects.screenGeometry.width, effects.screens.length,
      effects.findWindows((w) => w.title === "hi").length, effects.findWindow((w) => w.id === 2)));`;
  await using t = await withEffects({ scripts: { x } });
  const window = await t.open();
  await window.draw(0xffffffff);
  await window.sync(window.toplevel.setTitle("hi"));
  t.compositor.screens.add({ width: 100, height: 100 });
  await window.sync(window.toplevel.destroy());
  expect(logs(t)).toEqual([
    "windowAdded 1  100 false",
    "windowChanged 1 hi 100 false",
    "500 2 1 null",
    "windowClosed 1 hi 100 true",
  ]);
});

test("each script has a context of its own, and reads its typed settings", async () => {
  const x = `
    const show = () => console.log("%j", ["n", "on", "text"].map(effect.readConfig));
    globalThis.mine = 1; effect.readConfig = null; show(); effect.on("configChanged", show);`;
  const scripts = {
    x: [x, { settings: { n: 1.5, on: true, text: { default: "a" } } }],
    y: 'console.log(typeof mine, typeof process, typeof require);\neffect.readConfig("nope");',
  };
  await using t = await withEffects({ scripts, config: "[effect-x]\non = false" });
  expect(logs(t)).toEqual([
    '[1.5,false,"a"]',
    "effect y: undefined undefined undefined",
    'effect y was not loaded: y/contents/code/main.js:2: metadata.json has no setting "nope"; there are none',
  ]);
  await t.configure('[effect-x]\ntext = "b"');
  expect(logs(t)[0]).toBe('[1.5,true,"b"]');
});

test("shortcuts need exactly their modifiers, and end with their effect", async () => {
  const x =
    'for (const keys of ["Ctrl+T", "ctrl+shift+t", "ctrl+!"]) registerShortcut(keys, keys, () => console.log(keys));';
  await using t = await withEffects({ scripts: { x } });
  for (const keys of [[T], [CTRL, T], [CTRL, SHIFT, T], [CTRL, ONE], [CTRL, SHIFT, ONE], [CAPS], [CTRL, T]])
    t.press(...keys);
  expect(logs(t)).toEqual(["Ctrl+T", "ctrl+shift+t", "ctrl+!", "Ctrl+T"]);
  t.effects.unload("x");
  t.press(CTRL, T);
  expect(logs(t)).toEqual([]);
});

test("edges belong to each output, not to a shared border, and end with their effect", async () => {
  const x =
    'for (const edge of ["left", "right", "top", "top-right"]) registerScreenEdge(edge, (s) => console.log(edge, s.name));';
  const outputs = [
    { width: 400, height: 300, name: "A" },
    { width: 200, height: 100, name: "B" },
  ];
  await using t = await withEffects({ scripts: { x }, outputs });
  const visit = (...points) =>
    logs(
      t,
      points.map((point) => t.move(...point)),
    );
  expect(visit([200, 50], [399, 50], [400, 50])).toEqual([]);
  expect(visit([399, 200], [399, 210])).toEqual(["right A"]);
  expect(visit([0, 50], [1, 50], [-5, 50])).toEqual(["left A", "left A"]);
  expect(visit([100, 0], [500, 0], [599, 0])).toEqual(["top A", "top B", "right B", "top-right B"]);
  t.compositor.seat.input({ type: "relativeMotion", delta: { x: -1000, y: 50 } });
  expect(logs(t)).toEqual(["left A"]);
  t.effects.unload("x");
  expect(visit([100, 0])).toEqual([]);
});

test.each([
  ["null.x;", "TypeError: null is not an object"],
  ['throw "text";', '"text"'],
  ["while (true) {}", "it was still running after 1000 ms"],
  ["(function again() { Promise.resolve().then(again); })();", "it was still running"],
  ["(function again() { again(); })();", "RangeError"],
  ['for (;;) animate({ window, type: "scale", to: 0 });', "an effect can run 10000 animations at most"],
  ['registerShortcut("s", "ctrl+a+b", () => {});', "a shortcut is one key"],
])("a handler with `%s` is unloaded with its name and line, and can be loaded again", async (line, message) => {
  await using t = await withEffects({
    scripts: { x: `effects.on("windowAdded", (window) => {\n  1;\n  ${line}\n});` },
  });
  const window = await t.open();
  expect(t.warnings).toEqual([expect.stringContaining(`effect x was unloaded: x/contents/code/main.js:3: ${message}`)]);
  await window.draw(0xff010203);
  expect(t.shot().pixel(200, 150)).toEqual([1, 2, 3, 255]);
  expect([t.effects.loaded, t.effects.load("x")]).toEqual([[], true]);
});

test.each([
  ["1;\nfor (;;);", ":2: it was still running"],
  ["1;\nlet = = 2;", ":2: SyntaxError"],
  ['"use strict";\r\nundeclared = 1;', ":2: ReferenceError"],
])("a script that starts with %j is not loaded", async (x, message) => {
  await using t = await withEffects({ scripts: { x } });
  expect([t.effects.loaded, t.warnings]).toEqual([[], [expect.stringContaining(`main.js${message}`)]]);
});

test("the effect that docs/effects.md builds does what it says", async () => {
  const page = readFileSync(`${ROOT}/docs/effects.md`, "utf8");
  const [metadata, source] = ["json", "js"].map((type) => page.split(`\`\`\`${type}\n`)[1].split("```")[0]);
  await using t = await withEffects({ scripts: { pop: [source, JSON.parse(metadata)] } });
  await t.open();
  expect(covered(t.shot())).toEqual([175, 125, 50, 50]);
  t.clock.step(400);
  expect(covered(t.shot())).toEqual([150, 100, 100, 100]);
  t.press(125, 25);
  expect([t.warnings, covered(t.shot())]).toEqual([[], [175, 125, 50, 50]]);
});
