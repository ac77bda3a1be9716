import { type WpAlphaModifierSurfaceV1, WpAlphaModifierV1 } from "../../../../protocols/alpha-modifier-v1";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { HintGlobal } from "./hint-global";
import { OnePerSurface } from "./one-per-surface";
import { Surface } from "./surface";

const OPAQUE = 2 ** 32 - 1;

/** wp_alpha_modifier_v1: `of(surface)` is the opacity, from 0 to 1, to draw it with. */
export class AlphaModifiers extends HintGlobal<WpAlphaModifierV1, number> {
  readonly #taken = new OnePerSurface();

  constructor(display: Display) {
    super(display, WpAlphaModifierV1, { version: 1 });
  }

  protected override bind(resource: Resource<WpAlphaModifierV1>): void {
    resource.handle({
      getSurface: (modifier, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        this.#taken.claim(surface, modifier, (message) => resource.error("alreadyConstructed", message));
        this.#serve(modifier, surface);
      },
    });
  }

  #serve(modifier: Resource<WpAlphaModifierSurfaceV1>, surface: Surface): void {
    modifier.onDestroy(() => this.setAtCommit(surface, null));
    modifier.handle({
      setMultiplier: (factor) => {
        if (surface.destroyed) throw modifier.error("noSurface", "its surface is gone");
        this.setAtCommit(surface, factor / OPAQUE);
      },
    });
  }
}
