import { XwaylandShellV1, type XwaylandSurfaceV1 } from "../../../../protocols/xwayland-shell-v1";
import type { Client } from "../core/client";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";

const ROLE = "xwayland_surface";

/** xwayland_shell_v1: how Xwayland 23.1 and later tells which X11 window a surface shows. No other client sees it. */
export class XwaylandShell extends Global<XwaylandShellV1, { associate: [surface: Surface, serial: bigint] }> {
  readonly #associated = new WeakSet<Surface>();

  constructor(xwayland: Client) {
    // The filter comes first, since a new global is announced at once.
    xwayland.display.addGlobalFilter(
      (client, global) => client === xwayland || global.interface.name !== XwaylandShellV1.name,
    );
    super(xwayland.display, XwaylandShellV1, { version: 1 });
  }

  protected override bind(resource: Resource<XwaylandShellV1>): void {
    resource.handle({
      getXwaylandSurface: (role, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        if (!surface.canTakeRole(ROLE)) throw resource.error("role", `${surface} has another role`);
        surface.takeRole(ROLE);
        surface.reserve(role);
        this.#awaitSerial(role, surface);
      },
    });
  }

  #awaitSerial(role: Resource<XwaylandSurfaceV1>, surface: Surface): void {
    let pending: bigint | null = null;
    role.handle({
      setSerial: (low, high) => {
        if (low === 0 && high === 0) throw role.error("invalidSerial", "a serial is never 0");
        pending = (BigInt(high) << 32n) | BigInt(low);
      },
    });
    const commit = (): void => {
      const serial = pending;
      if (serial === null) return;
      pending = null;
      if (this.#associated.has(surface)) throw role.error("alreadyAssociated", `${surface} has a serial already`);
      this.#associated.add(surface);
      this.emit("associate", surface, serial);
    };
    role.onDestroy(surface.on("commit", commit));
  }
}
