import { type Client, Destroyable, type Surface, type SurfaceFactory, XwaylandShell } from "../server/index";

/** How Xwayland names a surface to the window manager: by its object's id, or since 23.1 by a serial. */
export type SurfaceName = number | bigint;

/** Finds the surface that an X11 message names. The two come over different sockets, and so in either order. */
export class SurfaceMatcher extends Destroyable<{ named: [name: SurfaceName, surface: Surface] }> {
  readonly #surfaces = new Map<SurfaceName, Surface>();

  constructor(xwayland: Client, factory: SurfaceFactory) {
    super();
    this.onDestroy(
      factory.on("surface", (surface) => surface.client === xwayland && this.#add(surface.resource.id, surface)),
    );
    new XwaylandShell(xwayland).on("associate", (surface, serial) => this.#add(serial, surface));
    this.destroyWith(xwayland);
  }

  /** Calls `found` with the surface, now or when it arrives, unless `waiter` is destroyed first. */
  find(name: SurfaceName, waiter: Destroyable, found: (surface: Surface) => void): void {
    const known = this.#surfaces.get(name);
    if (known) {
      found(known);
      return;
    }
    const stop = this.on("named", (arrived, surface) => {
      if (arrived !== name) return;
      stop();
      found(surface);
    });
    waiter.onDestroy(stop);
  }

  #add(name: SurfaceName, surface: Surface): void {
    this.#surfaces.set(name, surface);
    surface.onDestroy(() => this.#surfaces.delete(name));
    this.emit("named", name, surface);
  }
}
