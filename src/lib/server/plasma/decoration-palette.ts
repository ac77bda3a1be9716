import { OrgKdeKwinServerDecorationPaletteManager } from "../../../../protocols/server-decoration-palette";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";

/** org_kde_kwin_server_decoration_palette_manager: `of(surface)` is the name or path of its frame's colour scheme. */
export class KdeDecorationPalettes extends HintGlobal<OrgKdeKwinServerDecorationPaletteManager, string> {
  constructor(display: Display) {
    super(display, OrgKdeKwinServerDecorationPaletteManager, { version: 1 });
  }

  protected override bind(resource: Resource<OrgKdeKwinServerDecorationPaletteManager>): void {
    resource.handle({
      create: (palette, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        palette.onDestroy(() => this.withdraw(surface, palette));
        palette.handle({ setPalette: (name) => this.setNow(surface, name || null, palette) });
      },
    });
  }
}
