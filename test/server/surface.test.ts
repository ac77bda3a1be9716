import { describe, expect, test } from "bun:test";
import { writeSync } from "node:fs";
import { createMemoryFile } from "../../src/lib/ffi/fd";
import { ManualClock } from "../../src/lib/host/index";
import { ClientBuffer, IdleInhibit } from "../../src/lib/server/index";
import { record } from "../support/actor";
import { DESKTOP, openStage, staged } from "../support/stage";

const rect = (x, y, width, height) => ({ x, y, width, height });

/** A surface with a buffer, both sides of it, and its later commits. */
async function watched(c, ...look) {
  const proxy = c.surface();
  const buffer = c.draw(proxy, ...look);
  await c.sync();
  const [surface, commits] = [c.served(proxy), []];
  surface.on("commit", (commit) => commits.push(commit));
  return { proxy, surface, buffer, commits };
}

describe("a surface", () => {
  test(
    "shows only committed state, and says what a commit changed",
    staged(async (_, c) => {
      const { proxy, surface, commits } = await watched(c, 40, 20);
      const state = ({ size, scale, transform, viewport, inputRegion, opaqueRegion } = surface) => [
        [size.width, size.height, scale, transform, viewport.destination],
        [inputRegion.rects, opaqueRegion.rects],
      ];
      const before = state();
      proxy.attach(c.buffer(80, 40).proxy, 0, 0);
      proxy.setBufferScale(2);
      proxy.setBufferTransform(1);
      proxy.setInputRegion(c.region(1, 2, 3, 400));
      proxy.setOpaqueRegion(c.region(0, 0, 5, 5));
      proxy.offset(3, -4);
      c.wp_viewporter.getViewport(proxy).setDestination(10, 30);
      await c.sync();
      expect([state(), commits]).toEqual([before, []]);
      proxy.commit();
      proxy.commit();
      await c.sync();
      expect(state()).toEqual([
        [10, 30, 2, 1, { width: 10, height: 30 }],
        [[rect(1, 2, 3, 28)], [rect(0, 0, 5, 5)]],
      ]);
      expect(
        commits.map(({ changed, resized, offset, damage }) => [changed.size, resized, offset, damage.rects]),
      ).toEqual([
        [6, true, { x: 3, y: -4 }, [rect(0, 0, 10, 30)]],
        [0, false, { x: 0, y: 0 }, []],
      ]);
    }),
  );

  test("a commit tells what it changed also when asked after later ones", () =>
    staged(async (_, c) => {
      const { proxy, commits } = await watched(c, 40, 20);
      proxy.attach(c.buffer(40, 20).proxy, 0, 0);
      proxy.damageBuffer(2, 4, 6, 8);
      proxy.commit();
      proxy.setBufferScale(2);
      proxy.commit();
      proxy.attach(null, 0, 0);
      proxy.commit();
      await c.sync();
      expect(
        commits.map(({ changed, resized, onlyPixels, damage }) => [[...changed], resized, onlyPixels, damage.rects]),
      ).toEqual([
        [["buffer"], false, true, [rect(2, 4, 6, 8)]],
        [["scale"], true, false, [rect(0, 0, 20, 10)]],
        [["buffer"], true, false, []],
      ]);
    }));

  // The buffer is 80x40 at scale 2, and its damage is 8x4 at 2,6.
  test.each([
    [0, rect(1, 3, 4, 2)],
    [1, rect(15, 1, 2, 4)],
    [2, rect(35, 15, 4, 2)],
    [3, rect(3, 35, 2, 4)],
    [4, rect(35, 3, 4, 2)],
    [5, rect(3, 1, 2, 4)],
    [6, rect(1, 15, 4, 2)],
    [7, rect(15, 35, 2, 4)],
  ])("gives buffer damage in its own coordinates, under transform %d", (transform, expected) =>
    staged(async (_, c) => {
      const { proxy, commits } = await watched(c, 80, 40);
      proxy.setBufferScale(2);
      proxy.setBufferTransform(transform);
      proxy.commit();
      proxy.damageBuffer(2, 6, 8, 4);
      proxy.commit();
      await c.sync();
      expect(commits[1].damage.rects).toEqual([expected]);
    })(),
  );

  test(
    "knows its tree, in which a synchronized child waits, and so does an extension's state",
    staged(async (_, c) => {
      const top = await watched(c);
      const [a, b] = [c.subsurface(top.proxy, 5, 6), c.subsurface(top.proxy, -10, 0)];
      const inner = c.subsurface(a.surface, 1, 1);
      inner.role.setDesync();
      await c.sync();
      const names = new Map(Object.entries({ a, b, inner }).map(([name, sub]) => [c.served(sub.surface), name]));
      const shown = async () => {
        await c.sync();
        const placed = top.surface.tree.flatten();
        return placed.map(({ surface, position }) => `${names.get(surface) ?? "top"} ${position.x},${position.y}`);
      };
      const extension = c.served(inner.surface).addState("old");
      extension.set("new");
      for (const { surface } of [inner, a, b]) c.draw(surface, 10, 10);
      b.role.placeBelow(top.proxy);
      expect([await shown(), extension.current]).toEqual([["top 0,0"], "old"]);
      top.proxy.commit();
      expect([await shown(), extension.current]).toEqual([["b -10,0", "top 0,0", "a 5,6", "inner 6,7"], "new"]);
      expect(c.served(inner.surface).role).toBe("subsurface");

      a.surface.attach(null, 0, 0);
      a.surface.commit();
      expect(await shown()).toHaveLength(4);
      a.role.setDesync();
      expect(await shown()).toEqual(["b -10,0", "top 0,0"]);
      b.role.destroy();
      expect(await shown()).toEqual(["top 0,0"]);
    }),
  );
});

describe("a buffer", () => {
  test(
    "is released when the last hold ends, and not for being committed again",
    staged(async (_, c) => {
      const { proxy, surface, buffer } = await watched(c);
      const [log, served] = [record(buffer.proxy), surface.buffer];
      proxy.attach(buffer.proxy, 0, 0);
      proxy.commit();
      {
        using _held = served.ref();
        c.draw(proxy);
        await c.sync();
        expect([log.take(), served.surface]).toEqual([[], surface]);
      }
      await c.sync();
      expect([log.take(), served.surface]).toEqual([["release"], null]);
    }),
  );

  test(
    "is released when a waiting commit is replaced, and when its surface goes",
    staged(async (_, c) => {
      const { surface, role } = c.subsurface(c.surface());
      const logs = [record(c.draw(surface).proxy), record(c.draw(surface).proxy)];
      await c.sync();
      expect(logs.map((log) => log.take())).toEqual([["release"], []]);
      role.destroy();
      surface.destroy();
      await c.sync();
      expect(logs.map((log) => log.take())).toEqual([[], ["release"]]);
    }),
  );

  test(
    "describes itself, and tells of a new size and of its end",
    staged(async (_, c) => {
      const { proxy, surface } = await watched(c, 10, 20);
      expect(surface.buffer).toMatchObject({ size: { width: 10, height: 20 }, format: 0, hasAlpha: true });
      const next = c.buffer(30, 20, 0, 1);
      await c.sync();
      const [served, events] = [c.served(next.proxy, ClientBuffer), []];
      served.on("resize", (previous) => events.push(previous));
      served.onDestroy(() => events.push("destroyed"));
      proxy.attach(next.proxy, 0, 0);
      proxy.commit();
      next.destroy();
      await c.sync();
      expect([served.hasAlpha, events]).toEqual([false, [{ width: 10, height: 20 }, "destroyed"]]);
    }),
  );

  test(
    "lends the client's own memory, and refuses another pool's meanwhile",
    staged(async (_, c) => {
      const [first, second] = [await watched(c), await watched(c)];
      first.surface.buffer.read(({ data }) => {
        first.buffer.data[0] = 77;
        expect(data[0]).toBe(77);
        expect(() => second.surface.buffer.read(() => {})).toThrow("two shm pools");
      });
      expect(second.surface.buffer.read(({ data }) => data.length)).toBe(40_000);
    }),
  );

  test.each(
    Object.entries({
      "in a pool": () => {},
      "that the client has destroyed": (_, { buffer }) => buffer.destroy(),
      "of one pixel": (c, { proxy }) => {
        proxy.attach(c.wp_single_pixel_buffer_manager_v1.createU32RgbaBuffer(2 ** 32 - 1, 0, 0, 2 ** 32 - 1), 0, 0);
        proxy.commit();
      },
    }),
  )("%s cannot be read after the scope", (_, prepare) =>
    staged(async (_, c) => {
      const subject = await watched(c);
      prepare(c, subject);
      await c.sync();
      const { buffer } = subject.surface;
      expect(buffer.read(({ data }) => data).length).toBe(0);
      expect(buffer.read(({ data }) => [...data.subarray(0, 4)])).toEqual([0, 0, 255, 255]);
    })(),
  );

  test(
    "stays on screen after the client has destroyed it and its pool, and reused the memory",
    staged(async (stage, c) => {
      const { surface } = await c.window();
      using file = createMemoryFile("test", 8);
      const pool = c.wl_shm.createPool(file.number, 4);
      pool.resize(8);
      const buffer = pool.createBuffer(4, 1, 1, 4, 1);
      writeSync(file.number, Uint8Array.of(0x33, 0x22, 0x11, 0), 0, 4, 4);
      surface.attach(buffer, 0, 0);
      surface.commit();
      pool.destroy();
      buffer.destroy();
      await c.sync();
      writeSync(file.number, new Uint8Array(8), 0, 8, 0);
      expect([stage.colorAt(0, 0), stage.colorAt(1, 1)]).toEqual(["112233", DESKTOP]);
    }),
  );

  test(
    "of one pixel is stretched by a viewport, and blended",
    staged(async (stage, c) => {
      const { surface } = await c.window();
      const veil = c.subsurface(surface, 10, 10).surface;
      veil.attach(c.wp_single_pixel_buffer_manager_v1.createU32RgbaBuffer(0, 0, 0x80808080, 0x80808080), 0, 0);
      c.wp_viewporter.getViewport(veil).setDestination(50, 20);
      veil.commit();
      surface.commit();
      await c.sync();
      expect([stage.colorAt(59, 29), stage.colorAt(60, 29)]).toEqual(["7f0080", "ff0000"]);
    }),
  );
});

test("presentation feedback tells of a shown commit, and discards one that is replaced or not shown", async () => {
  const clock = new ManualClock();
  using stage = openStage({ clock });
  const c = await stage.join();
  const [{ surface }, unmapped] = [await c.window(), c.surface()];
  c.outputs();
  const logs = [surface, surface, unmapped].map((target) => {
    const log = record(c.wp_presentation.feedback(target));
    c.draw(target);
    return log;
  });
  await c.sync();
  clock.step(1250);
  await c.sync();
  expect(logs.map((log) => log.take(/^(syncOutput|discarded)/))).toEqual([
    ["discarded"],
    ["syncOutput wl_output"],
    ["discarded"],
  ]);
  expect(logs[1].last.presented).toEqual([0, 1, 250e6, 1250e6, 0, 1, 0]);
});

test.each([0, 60])("a window's first frame is presented at %d Hz", (refresh) =>
  staged(
    async (_, c) => {
      const { surface } = c.toplevel();
      surface.commit();
      await c.sync();
      const presented = c.wp_presentation.feedback(surface).next("presented");
      c.draw(surface);
      expect((await presented)[3]).toBe(refresh && Math.round(1e9 / refresh));
    },
    { refresh },
  )(),
);

test("an idle inhibitor lasts until it or its surface goes", async () => {
  using stage = openStage();
  const inhibit = new IdleInhibit(stage.display);
  const counts = [];
  inhibit.on("change", () => counts.push(inhibit.surfaces.size));
  const c = await stage.join();
  const { registry } = c.connection;
  const manager = registry.bind(c.zwp_idle_inhibit_manager_v1.interface, { global: registry.globals.at(-1) });
  const surfaces = [c.surface(), c.surface()];
  const [first] = surfaces.map((surface) => manager.createInhibitor(surface));
  first.destroy();
  surfaces[1].destroy();
  await c.sync();
  expect(counts).toEqual([1, 2, 1, 0]);
});
