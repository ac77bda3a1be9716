import { OrgKdeKwinSlideManager } from "../../../../protocols/slide";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";

/** In the order of the protocol's `location`. */
const EDGES = ["left", "top", "right", "bottom"] as const;

/** From where a surface wants to slide in. */
export interface SlideHint {
  readonly edge: (typeof EDGES)[number];
  /** How far from that edge of its output it comes into sight. Null leaves that to the compositor. */
  readonly offset: number | null;
}

/** org_kde_kwin_slide_manager: `of(surface)` says how it wants to slide in and out. */
export class KdeSlides extends HintGlobal<OrgKdeKwinSlideManager, SlideHint> {
  constructor(display: Display) {
    super(display, OrgKdeKwinSlideManager, { version: 1 });
  }

  protected override bind(resource: Resource<OrgKdeKwinSlideManager>): void {
    resource.handle({
      create: (slide, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        let hint: SlideHint = { edge: "bottom", offset: null };
        slide.handle({
          // The protocol has no error for an unknown location.
          setLocation: (location) => (hint = { ...hint, edge: EDGES[location] ?? hint.edge }),
          setOffset: (offset) => (hint = { ...hint, offset: offset < 0 ? null : offset }),
          commit: () => this.setAtCommit(surface, hint),
        });
      },
      unset: (surface) => this.setAtCommit(Surface.from(surface), null),
    });
  }
}
