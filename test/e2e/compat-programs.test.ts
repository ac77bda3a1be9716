// Real programs under serve: their pictures at each scale, their menus, and drags between them.

import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { inflate, scaleRect } from "../../src/lib/base/geometry";
import { compareImages } from "../../src/lib/image/compare";
import { serveDesktop } from "../support/desktops";
import { until } from "../support/run";
import { SAMPLES } from "../support/samples";
import { DESKTOP, hex } from "../support/stage";

const serveAt = (scale, width, height) => serveDesktop("--size", `${width * scale}x${height * scale}@${scale}`);

/** Starts a program, and gives its window once that is at `x`, `y`. */
async function openAt(desktop, argv, x, y) {
  const selector = `id=${(await desktop.windows()).length + 1}`;
  await desktop.open(argv, selector);
  return JSON.parse((await desktop.ok("windows", "--json", "move", selector, `${x},${y}`)).stdout).at(-1);
}

/** Waits until `look` gives what is expected, or else shows how its last result differs. */
async function eventually(look, expected) {
  const deadline = performance.now() + 30_000;
  let seen = await look();
  while (!Bun.deepEquals(seen, expected) && performance.now() < deadline) seen = await look();
  expect(seen).toEqual(expected);
}

/** Each channel as 0, 8 or f, so that gradients and a theme's shades do not matter. */
const roughly = (color) =>
  color
    .slice(0, 3)
    .map((value) => "08f"[Math.floor(value / 86)])
    .join("");

/** Whether some of an area has detail finer than two pixels, as an enlarged picture has not. */
function isSharp(image, { x, y, width, height }) {
  for (let row = 2 * y; row < 2 * (y + height); row += 2) {
    for (let at = row * image.width + 2 * x, end = at + 2 * width; at < end; at += 2) {
      if (image.words[at] !== image.words[at + 1] || image.words[at] !== image.words[at + image.width]) return true;
    }
  }
  return false;
}

const SAMPLE_COLORS = { "200,-52": "008", "200,-48": "f80", "1,-2": "f80", "-2,-2": "f80" };

// The colours are at logical points of the window; a negative number counts from its far edge.
const PROGRAMS = [
  [
    "foot",
    () => [
      "foot",
      "--config=/dev/null",
      "sh",
      "-c",
      String.raw`printf '\033[48;2;0;255;0m    \033[m fox\n'; sleep 999`,
    ],
    { "10,6": "0f0", "300,100": "000" },
  ],
  ["weston-terminal", () => ["weston-terminal"], { "100,15": "fff", "100,200": "000", "2,200": "fff" }],
  ["weston-subsurfaces", () => ["weston-subsurfaces"], { "10,40": "0f0", "-10,32": "800", "-10,-10": "000" }],
  ["weston-scaler", () => ["weston-scaler", "-b"], { "110,150": "00f", "110,0": "0f0", "-1,150": "fff" }],
  ["weston-transformed", () => ["weston-transformed"], { "250,60": "f00", "375,125": "0f0", "100,60": "000" }],
  ["weston-simple-egl", () => ["weston-simple-egl"], { "125,70": "00f", "5,5": "000" }],
  ["gtk3-widget-factory", () => ["gtk3-widget-factory"], { "100,5": "fff", "300,75": "fff", "5,300": "fff" }],
  [
    "gtk4-widget-factory",
    () => ["env", "GSK_RENDERER=cairo", "gtk4-widget-factory"],
    { "5,300": "fff", "-5,300": "fff" },
  ],
  ["Qt 6", SAMPLES["Qt 6"], SAMPLE_COLORS],
  ["Chromium", SAMPLES.Chromium, SAMPLE_COLORS],
];

/** These ignore the scale, or draw nothing finer than a logical pixel. */
const COARSE = ["weston-subsurfaces", "weston-transformed", "weston-simple-egl"];

/** What the screen shows in and around the only window. */
async function inspect(desktop, scale, points) {
  const [[window], image] = await Promise.all([desktop.windows(), desktop.shot()]);
  const at = (x, y) => image.pixel((window.x + x + 0.25) * scale, (window.y + y + 0.25) * scale);
  const probe = (point) => {
    const [x, y] = point.split(",").map(Number);
    return [point, roughly(at(x < 0 ? window.width + x : x, y < 0 ? window.height + y : y))];
  };
  const [right, bottom] = [window.width - 1, window.height - 1];
  const sides = (gap) => [at(-gap, 100), at(right + gap, 100), at(100, -gap), at(100, bottom + gap)].map(hex);
  return {
    colors: Object.fromEntries(points.map(probe)),
    fillsWindow: !sides(0).includes(DESKTOP),
    aroundShadow: sides(55),
    sharp: scale !== 2 || isSharp(image, window),
  };
}

test.each(PROGRAMS)("%s draws where its window is, at scale 2, 1.5 and 1", async (name, command, colors) => {
  const [width, height] = name.includes("factory") ? [1600, 1000] : [900, 700];
  await using desktop = await serveAt(2, width, height);
  await openAt(desktop, command(desktop), 60, 60);
  for (const scale of [2, 1.5, 1]) {
    const mode = `${width * scale}x${height * scale}`;
    await desktop.run(["wlr-randr", "--output", "HEADLESS-1", "--custom-mode", mode, "--scale", String(scale)]);
    const sharp = scale !== 2 || !COARSE.includes(name);
    const expected = { colors, fillsWindow: true, aroundShadow: Array(4).fill(DESKTOP), sharp };
    await eventually(() => inspect(desktop, scale, Object.keys(colors)), expected);
  }
});

/** Opens a menu with a right click, and closes it with one on the desktop. Gives what showed of it around its window. */
async function visitMenu(desktop, scale, window, point) {
  await desktop.ok("wait", "idle", "--for", "200ms");
  const before = await desktop.shot();
  // The tolerance leaves out shadows.
  const options = { tolerance: 60, mask: [scaleRect(inflate(window, 2), scale)] };
  const changed = async () => compareImages(await desktop.shot(), before, options)?.bounds;
  await desktop.ok("input", "click", "right", `${point.x},${point.y}`);
  await until(changed, "the menu");
  await desktop.ok("wait", "idle", "--for", "200ms");
  const bounds = scaleRect(await changed(), 1 / scale);
  await desktop.ok("input", "click", "5,5");
  await until(async () => !(await changed()), "the menu to close");
  return bounds;
}

test.each(Object.keys(SAMPLES))(
  "a menu of %s opens at the pointer, on screen, and closes on a click outside",
  async (name) => {
    const [scale, width, height] = [1.5, 900, 700];
    await using desktop = await serveAt(scale, width, height);
    const window = await openAt(desktop, SAMPLES[name](desktop), 20, 20);
    await desktop.ok("wait", "window", "title=sample");
    const point = { x: window.x + window.width - 30, y: window.y + window.height - 30 };
    const free = await visitMenu(desktop, scale, window, point);
    expect(Math.hypot(free.x - point.x, free.y - point.y)).toBeLessThan(8);

    // Now only a corner of the window is on screen, and the menu has to give way.
    const corner = { ...window, x: width - 50, y: height - 90 };
    await desktop.ok("windows", "move", "id=1", `${corner.x},${corner.y}`);
    const { x, y } = await visitMenu(desktop, scale, corner, { x: width - 20, y: height - 20 });
    for (const room of [width - (x + free.width), height - (y + free.height)]) expect(room).toBeWithin(-2, 40);
  },
);

describe("a drag", () => {
  async function dragOnce(desktop, source, arrived) {
    await desktop.ok("wait", "idle", "--for", "200ms");
    // Where GTK puts the text of its entry, which is selected from the start.
    const grip = `${source.x + 30},${source.y + (source.height + 37) / 2}`;
    await desktop.ok("input", "drag", grip, "850,200");
    return await until(arrived, "the drop");
  }

  test.each(Object.keys(SAMPLES))("from %s drops its text in foot", async (name) => {
    await using desktop = await serveAt(1, 1200, 600);
    const file = desktop.file("dropped");
    await openAt(desktop, ["foot", "sh", "-c", `stty -icanon; head -c 7 > ${file}; sleep 999`], 480, 20);
    await until(() => existsSync(file));
    const source = await openAt(desktop, SAMPLES[name](desktop), 20, 20);
    await desktop.ok("wait", "window", "title=sample");
    expect(await dragOnce(desktop, source, () => Bun.file(file).text())).toBe("payload");
  });

  test.each([
    ["GTK 3", "Qt 6"],
    ["Qt 6", "Chromium"],
  ])("from %s drops its text in %s", async (from, to) => {
    await using desktop = await serveAt(1.5, 1200, 600);
    await openAt(desktop, SAMPLES[to](desktop), 480, 20);
    await desktop.ok("wait", "window", "title=sample");
    const source = await openAt(desktop, SAMPLES[from](desktop), 20, 20);
    const newTitle = async () => (await desktop.windows())[0].title.replace("sample", "");
    expect(await dragOnce(desktop, source, newTitle)).toBe("payload");
  });
});
