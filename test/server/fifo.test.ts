import { expect, test } from "bun:test";
import { refusedWith } from "./refusal";
import { stepped } from "./stepped";

test(
  "queued commits are shown for one frame each, in order",
  stepped(async (stage, c, step) => {
    const { surface } = await c.window();
    const fifo = c.wp_fifo_manager_v1.getFifo(surface);
    for (const color of [0xff000001, 0xff000002, 0xff000003]) {
      fifo.setBarrier();
      fifo.waitBarrier();
      c.draw(surface, 100, 100, color);
    }
    // What was asked stays asked.
    fifo.destroy();
    await c.sync();
    const seen = [];
    for (let frame = 0; frame < 4; frame++) {
      seen.push(stage.colorAt(5, 5));
      await step();
    }
    expect(seen).toEqual(["000001", "000002", "000003", "000003"]);
  }),
);

test(
  "a commit that does not wait passes a barrier, and so does a synchronized subsurface",
  stepped(async (stage, c) => {
    const { surface } = await c.window();
    const child = c.subsurface(surface, 50, 50).surface;
    const [outer, inner] = [surface, child].map((one) => c.wp_fifo_manager_v1.getFifo(one));
    for (const color of [0xff000001, 0xff000002]) {
      inner.setBarrier();
      inner.waitBarrier();
      c.draw(child, 10, 10, color);
      outer.setBarrier();
      c.draw(surface, 100, 100, color);
    }
    await c.sync();
    expect([stage.colorAt(5, 5), stage.colorAt(55, 55)]).toEqual(["000002", "000002"]);
  }),
);

test(
  "a surface has one fifo",
  refusedWith("wp_fifo_manager_v1.already_exists", (c) => {
    const surface = c.surface();
    c.wp_fifo_manager_v1.getFifo(surface).destroy();
    c.wp_fifo_manager_v1.getFifo(surface);
    c.wp_fifo_manager_v1.getFifo(surface);
  }),
);

test(
  "a fifo needs its surface",
  refusedWith("wp_fifo_v1.surface_destroyed", (c) => {
    const surface = c.surface();
    const fifo = c.wp_fifo_manager_v1.getFifo(surface);
    surface.destroy();
    fifo.waitBarrier();
  }),
);
