import { expect, test } from "bun:test";
import { DESKTOP } from "../../support/stage";
import { ALL, withEffects } from "./support";

/** Each tile's size, and a point of it around a window of 100x100 at 100,100 whose shadow reaches 10 beyond it. */
const TILES = {
  TopLeft: [20, 20, 90, 90],
  Top: [1, 20, 150, 90],
  TopRight: [20, 20, 209, 90],
  Right: [20, 1, 209, 150],
  BottomRight: [20, 20, 209, 209],
  Bottom: [1, 20, 150, 209],
  BottomLeft: [20, 20, 90, 209],
  Left: [20, 1, 90, 150],
};
const COLORS = Object.keys(TILES).map((_, index) => `00000${index + 1}`);
const NONE = COLORS.map(() => DESKTOP);

async function shadowed(stage, c) {
  const window = await c.window();
  stage.windows.active.moveTo({ x: 100, y: 100 });
  const shadow = c.org_kde_kwin_shadow_manager.create(window.surface);
  const buffers = Object.entries(TILES).map(([place, [width, height]], index) => {
    const { proxy } = c.buffer(width, height, 0xff000001 + index);
    shadow[`attach${place}`](proxy);
    return proxy;
  });
  for (const side of ["Left", "Top", "Right", "Bottom"]) shadow[`set${side}Offset`](10);
  shadow.commit();
  for (const buffer of buffers) buffer.destroy();
  const colors = async () => {
    await c.sync();
    return Object.values(TILES).map(([, , x, y]) => stage.colorAt(x, y));
  };
  return { ...window, shadow, colors };
}

test(
  "a shadow is drawn around and beneath its window from the commit, and takes no input",
  withEffects(
    [],
    async (stage, c) => {
      const { surface, colors } = await shadowed(stage, c);
      expect(await colors()).toEqual(NONE);
      surface.commit();
      expect(await colors()).toEqual(COLORS);
      expect([stage.colorAt(89, 89), stage.colorAt(100, 100), stage.colorAt(210, 210)]).toEqual([
        DESKTOP,
        "ff0000",
        DESKTOP,
      ]);
      expect(stage.compositor.scene.surfaceAt({ x: 95, y: 150 })).toBeNull();
      c.org_kde_kwin_shadow_manager.unset(surface);
      expect(await colors()).toEqual(COLORS);
      surface.commit();
      expect(await colors()).toEqual(NONE);
    },
    ALL,
  ),
);

test(
  "destroying a shadow removes it at once, but not one that has replaced it",
  withEffects(
    [],
    async (stage, c) => {
      const { surface, shadow, colors } = await shadowed(stage, c);
      const stale = c.org_kde_kwin_shadow_manager.create(surface);
      stale.commit();
      shadow.commit();
      surface.commit();
      stale.destroy();
      expect(await colors()).toEqual(COLORS);
      shadow.destroy();
      expect(await colors()).toEqual(NONE);
    },
    ALL,
  ),
);

test(
  "a window that fades out keeps its shadow",
  withEffects(
    ["fade"],
    async (stage, c) => {
      const { surface, role, colors } = await shadowed(stage, c);
      surface.commit();
      stage.compositor.clock.step(1000);
      role.destroy();
      expect(await colors()).toEqual(COLORS);
      stage.compositor.scene.locked = true;
      expect(await colors()).not.toContain(COLORS[0]);
    },
    ALL,
  ),
);
