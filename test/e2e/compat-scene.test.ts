// One still scene on serve and on sway.

import { expect, test } from "bun:test";
import { connect } from "../../src/lib/client/index";
import { compareImages } from "../../src/lib/image/compare";
import { Image } from "../../src/lib/image/image";
import { actorOn } from "../support/actor";
import { serveDesktop, swayDesktop } from "../support/desktops";

const [WIDTH, HEIGHT] = [760, 400];
const CROP = { x: 4, y: 8, width: 30, height: 36 };
const CROPS_FROM = 200;

// Each row has the eight transforms. The whole tiles overlap their neighbours; the cropped ones lie below CROPS_FROM.
const TILES = [1, 2, 1, 2].flatMap((scale, row) =>
  Array.from({ length: 8 }, (_, transform) => {
    const cropped = row >= 2;
    return {
      scale,
      transform,
      cropped,
      x: 10 + transform * (cropped ? 90 : 50),
      y: cropped ? row * 100 + 10 : row * 50,
    };
  }),
);

const background = (x, y) => ((x ^ y) & 16 ? 0xffc0c0c0 : 0xff404060);

/** Translucent, and unlike itself under every transform. */
function pattern(x, y) {
  const alpha = 96 + ((x + 2 * y) % 160);
  const [red, green, blue] = [(x * 5) % 256, (y * 7) % 256, x < y ? 255 : 0].map((value) => (value * alpha) >> 8);
  return ((alpha << 24) | (red << 16) | (green << 8) | blue) >>> 0;
}

/** The background below CROPS_FROM, with a hole for each cropped tile. */
function stencil(x, y) {
  const isHole = (tile) => x >= tile.x && x < tile.x + CROP.width && y >= tile.y && y < tile.y + CROP.height;
  return y < CROPS_FROM || TILES.some(isHole) ? 0 : background(x, y);
}

/**
 * sway 1.7 departs from the protocol when it draws with pixman: whatever a viewport's source rectangle, it shows a
 * corner of the buffer. So it gets what the protocol says that a crop is: the whole surface, shifted, behind a stencil.
 */
async function pictureOn(desktop, outputScale, { viewports }) {
  using connection = await connect({ display: desktop.display });
  const c = actorOn(connection);
  const window = c.toplevel({ setFullscreen: [null] });
  for (const { scale, transform, cropped, x, y } of TILES) {
    const shift = cropped && !viewports ? CROP : { x: 0, y: 0 };
    const { surface, role } = c.subsurface(window.surface, x - shift.x, y - shift.y);
    surface.setBufferScale(scale);
    surface.setBufferTransform(transform);
    if (cropped && viewports) c.wp_viewporter.getViewport(surface).setSource(...Object.values(CROP));
    // No protocol says how to filter, so a buffer has no finer detail than the output.
    const step = Math.max(1, scale / outputScale);
    c.draw(surface, 80 * scale, 56 * scale, (x, y) => pattern(x - (x % step), y - (y % step)));
    if (transform % 3 === 0) role.placeAbove(window.surface);
  }
  if (!viewports) c.draw(c.subsurface(window.surface).surface, WIDTH, HEIGHT, stencil);
  await window.map(WIDTH, HEIGHT, background);
  await desktop.ok("wait", "idle");
  return await Image.decode((await desktop.run(["grim", "-t", "ppm", "-"])).bytes);
}

test.each([1, 2])("translucent, scaled, turned and cropped subsurfaces look as on sway, at scale %d", async (scale) => {
  const mode = `${WIDTH * scale}x${HEIGHT * scale}`;
  await using serve = await serveDesktop("--size", `${mode}@${scale}`);
  await using sway = await swayDesktop({ config: `output * mode ${mode} scale ${scale}` });
  const ours = await pictureOn(serve, scale, { viewports: true });
  const theirs = await pictureOn(sway, scale, { viewports: false });
  expect(new Set(ours.words).size).toBeGreaterThan(10_000);
  expect(compareImages(ours, theirs, { tolerance: 2 })?.summary).toBeUndefined();
});
