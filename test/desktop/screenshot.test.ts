import { describe, expect, test } from "bun:test";
import { WlShm } from "../../protocols/wayland";
import { connect } from "../../src/lib/client/connection";
import { createDesktop } from "../../src/lib/desktop/desktop";
import { captureScreen } from "../../src/lib/desktop/screenshot";
import { WaylandDriver } from "../../src/lib/drivers/wayland/index";
import { Image } from "../../src/lib/image/image";
import { fakeScreens } from "../support/fake-screen";
import { watchFds } from "../support/run";

async function capture(screens, protocols, { timeout = 30_000, ...options } = {}) {
  using display = fakeScreens(screens, protocols);
  using connection = await connect({ fd: display.connect().take() });
  const image = await captureScreen(createDesktop([new WaylandDriver(connection)], { timeout }), options);
  return Object.assign(image, { used: [...display.used] });
}

function colorsOf(image) {
  return Array.from({ length: image.width * image.height }, (_, i) =>
    image.pixel(i % image.width, Math.floor(i / image.width)),
  );
}

const littleEndian = (value, length) => Array.from({ length }, (_, i) => (value >>> (8 * i)) & 255);
const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];
const MIXED = [0x84, 0x41, 0x21, 255];

// Red, green, blue and MIXED, as the words that wl_shm describes. What stands for X is not opaque on purpose.
const FORMATS = [
  ["argb8888", 4, [0xffff0000, 0xff00ff00, 0xff0000ff, 0xff844121]],
  ["xrgb8888", 4, [0x00ff0000, 0x1100ff00, 0x000000ff, 0x00844121]],
  ["abgr8888", 4, [0xff0000ff, 0xff00ff00, 0xffff0000, 0xff214184]],
  ["xbgr8888", 4, [0x000000ff, 0x1100ff00, 0x00ff0000, 0x00214184]],
  ["rgba8888", 4, [0xff0000ff, 0x00ff00ff, 0x0000ffff, 0x844121ff]],
  ["rgbx8888", 4, [0xff000000, 0x00ff0011, 0x0000ff00, 0x84412100]],
  ["bgra8888", 4, [0x0000ffff, 0x00ff00ff, 0xff0000ff, 0x214184ff]],
  ["bgrx8888", 4, [0x0000ff00, 0x00ff0011, 0xff000000, 0x21418400]],
  ["rgb888", 3, [0xff0000, 0x00ff00, 0x0000ff, 0x844121]],
  ["bgr888", 3, [0x0000ff, 0x00ff00, 0xff0000, 0x214184]],
  ["rgb565", 2, [0xf800, 0x07e0, 0x001f, 0x8204]],
  ["bgr565", 2, [0x001f, 0x07e0, 0xf800, 0x2210]],
  ["argb2101010", 4, [0xfff00000, 0xc00ffc00, 0xc00003ff, 0xe1241484]],
  ["xrgb2101010", 4, [0x3ff00000, 0x400ffc00, 0x000003ff, 0x21241484]],
  ["abgr2101010", 4, [0xc00003ff, 0xc00ffc00, 0xfff00000, 0xc8441612]],
  ["xbgr2101010", 4, [0x000003ff, 0x400ffc00, 0x3ff00000, 0x08441612]],
];

/** Red and green, over blue and MIXED. */
function square(name = "xrgb8888", changes = {}) {
  const [, size, words] = FORMATS.find(([other]) => other === name);
  const rows = [words.slice(0, 2), words.slice(2)].map((row) => row.flatMap((word) => littleEndian(word, size)));
  return { width: 2, height: 2, format: WlShm.Format[name], rows, ...changes };
}

test.each(FORMATS.map(([name]) => name))(
  "%s has its colours, also with a padded stride and in a file",
  async (name) => {
    for (const [protocol, stride] of [["ext"], ["wlr1"], ["wlr3", 13], ["wlr3", 64]]) {
      const image = await capture([square(name, { stride })], [protocol]);
      expect(colorsOf(image)).toEqual([RED, GREEN, BLUE, MIXED]);
      expect(colorsOf(await Image.decode(await image.encode()))).toEqual([RED, GREEN, BLUE, MIXED]);
    }
  },
);

test("a format that cannot be read is named", async () => {
  await expect(capture([square("rgb565", { format: WlShm.Format.yuyv })], ["ext"])).rejects.toThrow(
    "yuyv is not supported",
  );
});

test.each([0, 1, 2, 3, 4, 5, 6, 7])(
  "with transform %d, both protocols agree, and y-invert is undone",
  async (transform) => {
    const screen = square("xrgb8888", { transform });
    const upright = colorsOf(await capture([screen], ["wlr3"]));
    expect(colorsOf(await capture([screen], ["ext"]))).toEqual(upright);
    expect(colorsOf(await capture([{ ...screen, rows: screen.rows.toReversed(), yInvert: true }], ["wlr3"]))).toEqual(
      upright,
    );
  },
);

test("ext-image-copy-capture is preferred", async () => {
  expect((await capture([square()], ["wlr3", "ext"])).used).toEqual(["ext"]);
});

test("a reduced picture averages all the pixels", async () => {
  const row = [255, 255, 255, 0, ...Array(28).fill(0)];
  const stripe = { width: 8, height: 8, format: WlShm.Format.xrgb8888, rows: Array(8).fill(row) };
  expect(colorsOf(await capture([stripe], ["ext"], { scale: 1 / 8 }))).toEqual([[31, 31, 31, 255]]);
});

describe.each(["ext", "wlr3"])("through %s", (protocol) => {
  test.each([
    ["fails", "cannot capture output FAKE-1: the compositor could not copy it"],
    ["hangs", "timed out after 1 s waiting for the compositor to capture output FAKE-1"],
  ])("an output that %s is left out, unless it is alone", async (fault, message) => {
    const skipped = [];
    const options = { timeout: 1000, onSkipped: (error) => skipped.push(error.message) };
    const image = await capture([square("xrgb8888", { fault }), square("xrgb8888", { x: 3 })], [protocol], options);
    expect([image.width, image.pixel(0, 0), image.pixel(3, 0), skipped]).toEqual([5, [0, 0, 0, 0], RED, [message]]);
    await expect(capture([square("xrgb8888", { fault })], [protocol], options)).rejects.toThrow(message);
  });

  test("capturing leaves no descriptor open", async () => {
    await capture([square()], [protocol]);
    const newFds = watchFds();
    await capture([square(), square("rgb565", { fault: "fails" })], [protocol]);
    expect(newFds()).toEqual([]);
  });
});
