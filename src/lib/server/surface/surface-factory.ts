import { WlCompositor } from "../../../../protocols/wayland.ts";
import type { Display } from "../core/display.ts";
import { Global } from "../core/global.ts";
import type { Resource } from "../core/resource.ts";
import { ClientRegion } from "./region.ts";
import { Surface } from "./surface.ts";

/** wl_compositor: where surfaces and regions come from. */
export class SurfaceFactory extends Global<WlCompositor, { surface: [surface: Surface] }> {
  constructor(display: Display) {
    super(display, WlCompositor, { version: 6 });
  }

  protected override bind(resource: Resource<WlCompositor>): void {
    resource.handle({
      createSurface: (surface) => this.emit("surface", new Surface(surface)),
      createRegion: (region) => new ClientRegion(region),
    });
  }
}
