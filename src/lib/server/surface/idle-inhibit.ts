import { ZwpIdleInhibitManagerV1 } from "../../../../protocols/idle-inhibit-unstable-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Surface } from "./surface";

/** zwp_idle_inhibit_manager_v1: surfaces that ask for the screen to stay on while they are visible. */
export class IdleInhibit extends Global<ZwpIdleInhibitManagerV1, { change: [] }> {
  readonly #inhibitors = new Map<object, Surface>();

  constructor(display: Display) {
    super(display, ZwpIdleInhibitManagerV1, { version: 1 });
  }

  get surfaces(): ReadonlySet<Surface> {
    return new Set(this.#inhibitors.values());
  }

  protected override bind(resource: Resource<ZwpIdleInhibitManagerV1>): void {
    resource.handle({
      createInhibitor: (inhibitorResource, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        const inhibitor = new ResourceObject(inhibitorResource).destroyWith(surface);
        this.#inhibitors.set(inhibitor, surface);
        inhibitor.onDestroy(() => {
          this.#inhibitors.delete(inhibitor);
          this.emit("change");
        });
        this.emit("change");
      },
    });
  }
}
