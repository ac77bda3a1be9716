import { XdgWmBase } from "../../../../protocols/xdg-shell";
import type { Client } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";
import { Positioner } from "./xdg-positioner";
import { XDG_ROLES, XdgBase } from "./xdg-surface";
import type { Toplevel } from "./xdg-toplevel";

/** How strictly a shell reads its protocol. */
export interface ShellOptions {
  /** Refuse a buffer that comes before the first configure is acknowledged. Test suites commonly send such. */
  strict?: boolean;
}

interface XdgShellEvents {
  toplevel: [toplevel: Toplevel];
  pong: [client: Client, serial: number];
}

/** xdg_wm_base: windows. Their popups are announced by the windows themselves. */
export class XdgShell extends Global<XdgWmBase, XdgShellEvents> {
  readonly #strict: boolean;

  constructor(display: Display, options: ShellOptions = {}) {
    super(display, XdgWmBase, { version: 6 });
    this.#strict = options.strict ?? false;
  }

  /** Asks a client for a sign of life. Returns the serial that its `pong` will carry. */
  ping(client: Client): number {
    const serial = this.display.nextSerial();
    this.sendTo(client, "ping", serial);
    return serial;
  }

  protected override bind(resource: Resource<XdgWmBase>): void {
    let surfaces = 0;
    resource.handle({
      createPositioner: (positioner) => new Positioner(positioner),
      getXdgSurface: (baseResource, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        if (!surface.canTakeRole(...XDG_ROLES)) throw resource.error("role", `${surface} has another role`);
        if (surface.latestBuffer) throw resource.error("invalidSurfaceState", `${surface} already has a buffer`);
        const base = new XdgBase(baseResource, surface, resource, this.#strict);
        base.on("toplevel", (toplevel) => this.emit("toplevel", toplevel));
        surfaces++;
        baseResource.onDestroy(() => surfaces--);
      },
      pong: (serial) => this.emit("pong", resource.client, serial),
      destroy: () => {
        if (surfaces > 0) throw resource.error("defunctSurfaces", "destroyed before its surfaces");
      },
    });
  }
}
