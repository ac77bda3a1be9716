import { OrgKdeKwinBlurManager } from "../../../../protocols/blur";
import { Region } from "../../image/region";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";
import { regionOrAll } from "./region-or-all";

/** org_kde_kwin_blur_manager: `of(surface)` is the part of it behind which the picture should be blurred. */
export class KdeBlurs extends HintGlobal<OrgKdeKwinBlurManager, Region> {
  constructor(display: Display) {
    super(display, OrgKdeKwinBlurManager, { version: 1 });
  }

  protected override bind(resource: Resource<OrgKdeKwinBlurManager>): void {
    resource.handle({
      create: (blur, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        let region = Region.EVERYTHING;
        blur.handle({
          setRegion: (given) => (region = regionOrAll(given)),
          commit: () => this.setAtCommit(surface, region),
        });
      },
      unset: (surface) => this.setAtCommit(Surface.from(surface), null),
    });
  }
}
