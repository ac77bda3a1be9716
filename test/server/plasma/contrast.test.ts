import { expect, test } from "bun:test";
import { withEffects } from "./support";

test.each([
  [{}, "c86432"],
  [{ setContrast: [0] }, "808080"],
  [{ setIntensity: [0.5] }, "643219"],
  [{ setSaturation: [0] }, "767676"],
  [{ setFrost: [0, 0, 255, 255] }, "0000ff"],
  [{ setFrost: [0, 0, 255, 255], unsetFrost: [] }, "c86432"],
])("%j turns orange behind a surface into %s, within its region", (requests, color) =>
  withEffects(["contrast"], async (stage, c) => {
    await c.window(400, 300, 0xffc86432);
    const { surface } = await c.window(100, 100, 0);
    const contrast = c.org_kde_kwin_contrast_manager.create(surface);
    contrast.setRegion(c.region(0, 0, 50, 50));
    for (const [name, args] of Object.entries(requests)) contrast[name](...args);
    contrast.commit();
    surface.commit();
    await c.sync();
    expect([stage.colorAt(81, 81), stage.colorAt(82, 82)]).toEqual([color, "c86432"]);
    c.org_kde_kwin_contrast_manager.unset(surface);
    surface.commit();
    await c.sync();
    expect(stage.colorAt(81, 81)).toBe("c86432");
  })(),
);
