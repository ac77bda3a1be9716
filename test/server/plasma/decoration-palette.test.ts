import { expect, test } from "bun:test";
import { KdeDecorationPalettes } from "../../../src/lib/server/public";
import { staged } from "../../support/stage";

test(
  "a palette holds from its request until its object is released",
  staged(async (stage) => {
    const palettes = new KdeDecorationPalettes(stage.display);
    const seen = [];
    palettes.on("change", (surface) => seen.push(palettes.of(surface)));
    const c = await stage.join();
    const palette = c.org_kde_kwin_server_decoration_palette_manager.create(c.surface());
    palette.setPalette("BreezeDark");
    palette.release();
    await c.sync();
    expect(seen).toEqual(["BreezeDark", null]);
  }),
);
