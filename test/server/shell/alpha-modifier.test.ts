import { expect, test } from "bun:test";
import { Image } from "../../../src/lib/image/image";
import { DESKTOP, hex, staged } from "../../support/stage";
import { refusedWith } from "../refusal";

const XRGB = 1;

test(
  "a factor fades a surface from its next commit, also an opaque one, and ends with its object",
  staged(async (stage, c) => {
    await c.window(200, 200, 0xff0000ff);
    const { surface } = await c.window(100, 100, 0xffff0000, XRGB);
    using feed = stage.compositor.renderer.openDesktop();
    const shown = async () => {
      await c.sync();
      return hex(Image.from(feed.read().pixels).pixel(50, 50));
    };
    const modifier = c.wp_alpha_modifier_v1.getSurface(surface);
    modifier.setMultiplier(0x66666666);
    expect(await shown()).toBe("ff0000");
    surface.commit();
    expect(await shown()).toBe("660099");
    modifier.destroy();
    expect(await shown()).toBe("660099");
    surface.commit();
    expect(await shown()).toBe("ff0000");
  }),
);

test(
  "a subsurface has a factor of its own",
  staged(async (stage, c) => {
    const { surface } = await c.window();
    const child = c.subsurface(surface, 90, 0);
    c.wp_alpha_modifier_v1.getSurface(child.surface).setMultiplier(0);
    c.draw(child.surface, 50, 50, 0xff00ff00);
    surface.commit();
    await c.sync();
    expect([stage.colorAt(95, 5), stage.colorAt(120, 5)]).toEqual(["ff0000", DESKTOP]);
  }),
);

test(
  "a surface has one modifier",
  refusedWith("wp_alpha_modifier_v1.already_constructed", (c) => {
    const surface = c.surface();
    c.wp_alpha_modifier_v1.getSurface(surface);
    c.wp_alpha_modifier_v1.getSurface(surface);
  }),
);

test(
  "a modifier is of no use after its surface",
  refusedWith("wp_alpha_modifier_surface_v1.no_surface", (c) => {
    const surface = c.surface();
    const modifier = c.wp_alpha_modifier_v1.getSurface(surface);
    surface.destroy();
    modifier.setMultiplier(0);
  }),
);
