import { expect, test } from "bun:test";
import { Image } from "../../../src/lib/image/image";
import { withEffects } from "./support";

const stripes = (x) => (x % 2 ? 0xffffffff : 0xff000000);
const isGrey = (color) => Math.abs(Number.parseInt(color.slice(0, 2), 16) - 128) < 12;

test(
  "the effect offers the global, and blurs behind a surface's region from its commit until it is unset",
  withEffects(["blur"], async (stage, c) => {
    await c.window(400, 300, stripes);
    const { surface } = await c.window(100, 100, 0);
    const blurred = async () => {
      await c.sync();
      return [40, 120, 140].filter((x) => isGrey(stage.colorAt(x, 60)));
    };
    stage.windows.active.moveTo({ x: 32, y: 32 });
    const blur = c.org_kde_kwin_blur_manager.create(surface);
    blur.setRegion(c.region(0, 0, 50, 100));
    blur.commit();
    expect(await blurred()).toEqual([]);
    surface.commit();
    expect(await blurred()).toEqual([40]);
    blur.setRegion(null);
    blur.commit();
    surface.commit();
    expect(await blurred()).toEqual([40, 120]);
    c.org_kde_kwin_blur_manager.unset(surface);
    surface.commit();
    expect(await blurred()).toEqual([]);
  }),
);

test(
  "a blur that is kept up to date equals a fresh one, whatever changes beneath it or covers it",
  withEffects(
    ["blur", "contrast"],
    async (stage, c) => {
      const back = await c.window(200, 200, stripes);
      const blurred = async () => {
        const { surface } = await c.window(100, 100, 0x20202020);
        c.org_kde_kwin_blur_manager.create(surface).commit();
        surface.commit();
      };
      const steps = [
        blurred,
        blurred,
        () => c.window(30, 30, 0xff00ff00, 1),
        () => {
          for (let y = 40; y < 50; y++) back.buffer.words.fill(0xffff0000, y * 200 + 40, y * 200 + 50);
          back.surface.attach(back.buffer.proxy, 0, 0);
          back.surface.damage(40, 40, 10, 10);
          back.surface.commit();
        },
        () => stage.windows.all[3].moveTo({ x: 50, y: 50 }),
        () => stage.windows.all[1].moveTo({ x: -40, y: -40 }),
      ];
      for (const step of steps) {
        await step();
        await c.sync();
        using fresh = stage.compositor.renderer.openDesktop();
        expect(Buffer.compare(stage.shot().data, Image.from(fresh.read().pixels).data)).toBe(0);
      }
    },
    { outputs: [{ width: 450, height: 450, scale: 1.5 }] },
  ),
);
