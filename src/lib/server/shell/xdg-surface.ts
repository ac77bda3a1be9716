import type { XdgPopup, XdgPositioner, XdgSurface, XdgWmBase } from "../../../../protocols/xdg-shell";
import { intersect, type Rect } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import * as internal from "../core/internal";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { BufferedState } from "../surface/buffered-state";
import type { Surface } from "../surface/surface";
import { configures } from "./internals";
import { Popup } from "./xdg-popup";
import { rulesOf } from "./xdg-positioner";
import { Toplevel } from "./xdg-toplevel";

export const XDG_ROLES = ["xdg_toplevel", "xdg_popup"] as const;

/** An xdg_surface: what a toplevel or a popup is made from. */
export class XdgBase extends ResourceObject<XdgSurface, { toplevel: [toplevel: Toplevel] }> {
  readonly #role = new Slot<Toplevel | Popup>();
  readonly #geometry: BufferedState<Rect | null>;
  #constructed = false;

  constructor(
    resource: Resource<XdgSurface>,
    readonly surface: Surface,
    readonly shell: Resource<XdgWmBase>,
    strict: boolean,
  ) {
    super(resource);
    this.#geometry = surface.addState<Rect | null>(null);
    // It only reserves the surface: the role object, which must go before the surface does, is the toplevel or popup.
    surface.reserve(this);
    this.onDestroy(surface.on("attach", () => this.#checkBuffer(!this.#constructed)));
    this.onDestroy(
      surface.on("precommit", () => {
        this.#assertConstructed();
        this.#checkBuffer(strict && this.#role.value?.[configures].hasAcknowledged === false);
      }),
    );
    this.handle({
      getToplevel: (toplevel) =>
        this.emit(
          "toplevel",
          this.#become("xdg_toplevel", () => new Toplevel(toplevel, this)),
        ),
      getPopup: (popup, parent, positioner) => this.#becomePopup(popup, parent, positioner),
      setWindowGeometry: (x, y, width, height) => {
        this.#assertConstructed();
        if (width <= 0 || height <= 0) throw resource.error("invalidSize", `a window cannot be ${width}x${height}`);
        this.#geometry.set({ x, y, width, height });
      },
      ackConfigure: (serial) => {
        this.#assertConstructed();
        if (this.#role.value?.[configures].acknowledge(serial) !== false) return;
        throw resource.error("invalidSerial", `no configure with the serial ${serial} is waiting`);
      },
      destroy: () => {
        if (this.#role.value) throw resource.error("defunctRoleObject", `destroyed before its ${this.#role.value}`);
      },
    });
    this.destroyWith(surface);
  }

  /** The window without its shadow, relative to the surface. */
  get geometry(): Rect {
    const [stated, { extents }] = [this.#geometry.current, this.surface.tree];
    return (stated && intersect(stated, extents)) ?? extents;
  }

  /** Whether the client has said where its window is, rather than leaving that to the extents of its surfaces. */
  get statesGeometry(): boolean {
    return this.#geometry.current !== null;
  }

  #become<Role extends Toplevel | Popup>(name: (typeof XDG_ROLES)[number], create: () => Role): Role {
    if (this.#role.value) throw this.resource.error("alreadyConstructed", `it is ${this.#role.value} already`);
    if ((this.surface.role ?? name) !== name) throw this.shell.error("role", `${this.surface} has another role`);
    this.#constructed = true;
    const role = create();
    this.surface.takeRole(name, role);
    this.#role.value = role;
    role.destroyWith(this);
    return role;
  }

  #becomePopup(
    resource: Resource<XdgPopup>,
    parentResource: Resource<XdgSurface> | null,
    positioner: Resource<XdgPositioner>,
  ): void {
    const parentBase = parentResource?.owner(XdgBase);
    const parent = parentBase ? parentBase.#role.value : null;
    if (parentResource && !parent) throw this.shell.error("invalidPopupParent", `${parentResource} has no role`);
    const rules = rulesOf(positioner, this.shell);
    const popup = this.#become("xdg_popup", () => new Popup(resource, this, rules));
    if (parent) popup[internal.attachTo](parent);
  }

  #assertConstructed(): void {
    if (!this.#constructed) throw this.resource.error("notConstructed", "it is neither a toplevel nor a popup yet");
  }

  #checkBuffer(tooEarly: boolean): void {
    if (!tooEarly || !this.surface.latestBuffer) return;
    throw this.resource.error("unconfiguredBuffer", "a buffer came before the first configure was acknowledged");
  }
}
