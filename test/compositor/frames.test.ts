import { expect, spyOn, test } from "bun:test";
import * as fc from "fast-check";
import { compareImages } from "../../src/lib/image/compare";
import { Image } from "../../src/lib/image/image";
import { ClientBuffer } from "../../src/lib/server/index";
import { openStage, staged } from "../support/stage";

/** The time of the frame that answers a commit without damage. */
async function nextFrame({ surface }) {
  const done = surface.frame().next("done");
  surface.commit();
  return (await done)[0];
}

test.each([
  [undefined, 1000 / 60],
  [25, 40],
])("with a refresh of %p, frames lie on a grid of %d ms, also for commits without damage", (refresh, interval) =>
  staged(
    async (_, c) => {
      const window = await c.window();
      let last = await nextFrame(window);
      for (let i = 0; i < 4; i++) {
        const elapsed = (await nextFrame(window)) - last;
        const frames = Math.max(1, Math.round(elapsed / interval));
        expect(Math.abs(elapsed - frames * interval)).toBeLessThanOrEqual(1);
        last += elapsed;
      }
    },
    { refresh },
  )(),
);

test(
  "a commit that comes after a frame's time is not in that frame, however late its timer is",
  staged(async ({ compositor }, c) => {
    const window = await c.window();
    const commitNow = () => {
      const time = nextFrame(window);
      c.connection.flush();
      compositor.display.dispatch();
      return time;
    };
    const first = commitNow();
    // No timer can fire meanwhile.
    Bun.sleepSync(20);
    const committedAt = Math.floor(compositor.clock.now());
    const second = commitNow();
    expect(await first).toBeLessThan(committedAt);
    expect(await second).toBeGreaterThanOrEqual(committedAt);
  }),
);

test(
  "with a refresh of 0, a frame needs no timer",
  staged(
    async (_, c) => {
      const window = await c.window();
      using timers = spyOn(globalThis, "setTimeout");
      for (let i = 0; i < 10; i++) await nextFrame(window);
      expect(timers).not.toHaveBeenCalled();
    },
    { refresh: 0 },
  ),
);

test(
  "nothing is composed until someone wants pixels, and then only what is damaged",
  staged(async (stage, c) => {
    using reads = spyOn(ClientBuffer.prototype, "read");
    using feed = stage.compositor.renderer.open(stage.screens.outputs[0], { cursor: false });
    const window = await c.window();
    await nextFrame(window);
    expect(reads).not.toHaveBeenCalled();
    feed.read();
    window.surface.attach(c.buffer(100, 100, 0xff00ff00).proxy, 0, 0);
    window.surface.damage(10, 20, 3, 2);
    await nextFrame(window);
    const { pixels, damage } = feed.read();
    expect(damage.rects).toEqual([{ x: 10, y: 20, width: 3, height: 2 }]);
    expect(Image.from(pixels).words.filter((word) => word === (0xff00ff00 | 0))).toHaveLength(6);
    reads.mockClear();
    expect(feed.read().damage.isEmpty).toBe(true);
    expect(reads).not.toHaveBeenCalled();
  }),
);

const SIDE = 24;
const between = (min, max) => fc.integer({ min, max });
const point = fc.tuple(between(-15, 45), between(-15, 45));
const box = fc.tuple(between(0, SIDE - 1), between(0, SIDE - 1), between(1, 9), between(1, 9));
const quarters = (min, max) => between(4 * min, 4 * max).map((value) => value / 4);

/** What can happen to one of the surfaces: the weight, the arguments, and the deed. */
const STEPS = {
  paint: [
    8,
    fc.tuple(box, fc.constantFrom(0, 0x80008000, 0xffffffff, 0x40404000, 0xff0000ff)),
    ({ c, part }, [[left, top, width, height], color]) => {
      const inside = (x, y) => x >= left && x < left + width && y >= top && y < top + height;
      const before = part.buffer.words;
      part.buffer = c.buffer(SIDE, SIDE, (x, y) => (inside(x, y) ? color : before[y * SIDE + x]), part.buffer.format);
      part.surface.attach(part.buffer.proxy, 0, 0);
      part.surface.damageBuffer(left, top, width, height);
    },
  ],
  hide: [1, fc.constant(), ({ part }) => part.role.setPosition && part.surface.attach(null, 0, 0)],
  scale: [1, between(1, 3), ({ part }, scale) => part.surface.setBufferScale(scale)],
  transform: [1, between(0, 7), ({ part }, transform) => part.surface.setBufferTransform(transform)],
  crop: [
    1,
    fc.tuple(quarters(0, 3), quarters(0, 3), between(1, 5), between(1, 5)),
    ({ part }, source) => part.viewport.setSource(...source),
  ],
  stretch: [1, fc.tuple(between(1, 60), between(1, 60)), ({ part }, size) => part.viewport.setDestination(...size)],
  place: [1, point, ({ part }, position) => part.role.setPosition?.(...position)],
  lower: [1, fc.constant(), ({ part }) => part.role.placeBelow?.(part.parent)],
  move: [1, point, ({ stage }, [x, y]) => stage.windows.active?.moveTo({ x, y })],
  raise: [1, fc.constant(), ({ stage }) => stage.windows.activate(stage.windows.all[0])],
  fullscreen: [1, fc.boolean(), ({ stage }, fullscreen) => stage.windows.active?.setStates({ fullscreen })],
  output: [
    1,
    fc.record({ scale: fc.constantFrom(1, 1.25, 1.5, 2), transform: between(0, 1) }),
    ({ stage }, change) => stage.screens.update(stage.screens.heads()[0], change),
  ],
};

const step = fc.oneof(
  ...Object.entries(STEPS).map(([name, [weight, args]]) => ({
    weight,
    arbitrary: fc.record({ name: fc.constant(name), args, index: between(0, 5), look: fc.boolean() }),
  })),
);

/** Two windows with two subsurfaces each. One surface of each has no alpha. */
async function populate(c) {
  const noise = (x, y) => (0xff000000 | Bun.hash.crc32(`${x},${y}`)) >>> 0;
  const parts = [];
  for (const format of [0, 1]) {
    const window = await c.toplevel().map(SIDE, SIDE, noise, format);
    parts.push(window);
    for (const offset of [0, 1]) {
      const child = c.subsurface(window.surface, 7 + offset * 6, 9);
      child.role.setDesync();
      const buffer = c.draw(child.surface, SIDE, SIDE, noise, offset & ~format);
      parts.push({ ...child, buffer, parent: window.surface });
    }
    window.surface.commit();
  }
  return parts.map((part) => ({ ...part, viewport: c.wp_viewporter.getViewport(part.surface) }));
}

test("a canvas that is updated by damage equals one that is drawn afresh", async () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 40, size: "max" }), async (steps) => {
    using stage = openStage({ outputs: [{ width: 96, height: 96 }] });
    const c = await stage.join();
    const parts = await populate(c);
    const { renderer } = stage.compositor;
    using kept = renderer.open(stage.screens.outputs[0], { cursor: false });
    await c.sync();
    kept.read();
    for (const { name, args, index, look } of steps) {
      const part = parts[index];
      STEPS[name][2]({ stage, c, part }, args);
      part.surface.commit();
      part.parent?.commit();
      await c.sync();
      if (!look) continue;
      using fresh = renderer.openDesktop();
      expect(compareImages(Image.from(kept.read().pixels), Image.from(fresh.read().pixels))?.summary).toBeUndefined();
    }
  });
  await fc.assert(property, { seed: 20_261_221, numRuns: 150 });
});
