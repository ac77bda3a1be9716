import { WlCompositor } from "../../../../protocols/wayland";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { ClientRegion } from "./region";
import { Surface } from "./surface";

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
