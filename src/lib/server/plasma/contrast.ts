import { type OrgKdeKwinContrast, OrgKdeKwinContrastManager } from "../../../../protocols/contrast";
import { clamp } from "../../base/geometry";
import type { Color } from "../../image/pixels";
import { Region } from "../../image/region";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";
import { regionOrAll } from "./region-or-all";

/** How to change the picture behind a translucent surface, so that its text stays readable. A factor of 1 is no change. */
export interface ContrastHint {
  /** In the surface's coordinates. */
  readonly region: Region;
  readonly contrast: number;
  readonly intensity: number;
  readonly saturation: number;
  /** A colour to draw the picture towards. */
  readonly frost: Color | null;
}

const NO_CHANGE: ContrastHint = { region: Region.EVERYTHING, contrast: 1, intensity: 1, saturation: 1, frost: null };

/** org_kde_kwin_contrast_manager: `of(surface)` says how to recolour what lies behind it. */
export class KdeContrasts extends HintGlobal<OrgKdeKwinContrastManager, ContrastHint> {
  constructor(display: Display) {
    super(display, OrgKdeKwinContrastManager, { version: 2 });
  }

  protected override bind(resource: Resource<OrgKdeKwinContrastManager>): void {
    resource.handle({
      create: (contrast, surface) => this.#serve(contrast, Surface.from(surface)),
      unset: (surface) => this.setAtCommit(Surface.from(surface), null),
    });
  }

  #serve(resource: Resource<OrgKdeKwinContrast>, surface: Surface): void {
    let hint = NO_CHANGE;
    const set = (change: Partial<ContrastHint>): void => {
      hint = { ...hint, ...change };
    };
    const byte = (value: number): number => clamp(value, 0, 255);
    resource.handle({
      setRegion: (region) => set({ region: regionOrAll(region) }),
      setContrast: (contrast) => set({ contrast }),
      setIntensity: (intensity) => set({ intensity }),
      setSaturation: (saturation) => set({ saturation }),
      setFrost: (red, green, blue, alpha) => set({ frost: [byte(red), byte(green), byte(blue), byte(alpha)] }),
      unsetFrost: () => set({ frost: null }),
      commit: () => this.setAtCommit(surface, hint),
    });
  }
}
