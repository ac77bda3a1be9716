import { WpFractionalScaleManagerV1 } from "../../../../protocols/fractional-scale-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Surface } from "./surface";

const DENOMINATOR = 120;

/** wp_fractional_scale_manager_v1: passes on the exact scale given to `surface.setPreferred`. */
export class FractionalScale extends Global<WpFractionalScaleManagerV1> {
  readonly #taken = new WeakSet<Surface>();

  constructor(display: Display) {
    super(display, WpFractionalScaleManagerV1, { version: 1 });
  }

  protected override bind(resource: Resource<WpFractionalScaleManagerV1>): void {
    resource.handle({
      getFractionalScale: (listener, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        if (this.#taken.has(surface)) throw resource.error("fractionalScaleExists", `${surface} already has one`);
        this.#taken.add(surface);
        const announce = (scale: number): void => listener.send("preferredScale", Math.round(scale * DENOMINATOR));
        listener.onDestroy(() => this.#taken.delete(surface));
        listener.onDestroy(surface.on("preferredScale", announce));
        announce(surface.preferredScale);
      },
    });
  }
}
