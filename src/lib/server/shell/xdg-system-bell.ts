import { XdgSystemBellV1 } from "../../../../protocols/xdg-system-bell-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";

/** xdg_system_bell_v1: `ring` comes with the surface that a client rings for, if it names one. */
export class XdgSystemBell extends Global<XdgSystemBellV1, { ring: [surface: Surface | null] }> {
  constructor(display: Display) {
    super(display, XdgSystemBellV1, { version: 1 });
  }

  protected override bind(resource: Resource<XdgSystemBellV1>): void {
    resource.handle({ ring: (surface) => this.emit("ring", surface && Surface.from(surface)) });
  }
}
