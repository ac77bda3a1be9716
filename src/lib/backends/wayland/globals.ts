import { WpFractionalScaleManagerV1 } from "../../../../protocols/fractional-scale-v1";
import { WpViewporter } from "../../../../protocols/viewporter";
import { WlCompositor, type WlDisplay, WlShm } from "../../../../protocols/wayland";
import { ZxdgDecorationManagerV1 } from "../../../../protocols/xdg-decoration-unstable-v1";
import { XdgWmBase } from "../../../../protocols/xdg-shell";
import { type Connection, type GlobalSet, type Output, type WlProxy, watchOutputs } from "../../client/index";
import type { Interface, Shape } from "../../protocol/interface";

/** What the backend uses of its host. */
export interface HostGlobals {
  readonly display: WlProxy<WlDisplay>;
  readonly compositor: WlProxy<WlCompositor>;
  readonly shm: WlProxy<WlShm>;
  readonly shell: WlProxy<XdgWmBase>;
  readonly viewporter: WlProxy<WpViewporter> | undefined;
  readonly fractionalScale: WlProxy<WpFractionalScaleManagerV1> | undefined;
  readonly decorations: WlProxy<ZxdgDecorationManagerV1> | undefined;
  readonly outputs: GlobalSet<Output>;
}

export async function bindGlobals(connection: Connection): Promise<HostGlobals> {
  const { registry } = connection;
  const optional = <S extends Shape>(iface: Interface<S>): WlProxy<S> | undefined =>
    registry.has(iface) ? registry.bind(iface) : undefined;
  const shell = registry.bind(XdgWmBase);
  shell.on("ping", (serial) => shell.pong(serial));
  return {
    display: connection.display,
    // Version 4 takes damage in a buffer's own pixels.
    compositor: registry.bind(WlCompositor, { minVersion: 4 }),
    shm: registry.bind(WlShm),
    shell,
    viewporter: optional(WpViewporter),
    fractionalScale: optional(WpFractionalScaleManagerV1),
    decorations: optional(ZxdgDecorationManagerV1),
    outputs: await watchOutputs(connection),
  };
}
