import type { XdgPopup } from "../../../../protocols/xdg-shell";
import { EMPTY_RECT, type Rect, sameRect } from "../../base/geometry";
import * as internal from "../core/internal";
import { LIMITS } from "../core/limits";
import type { Resource } from "../core/resource";
import { Seat } from "../seat/seat";
import { adopt, configures, popups } from "./internals";
import { type PopupRules, placePopup } from "./popup-placement";
import { ShellSurface, type ShellSurfaceEvents } from "./shell-surface";
import { rulesOf } from "./xdg-positioner";
import type { XdgBase } from "./xdg-surface";

/** What a popup can hang from: a toplevel, a layer surface or another popup. */
type Parent = Pick<ShellSurface, typeof adopt>;

interface PopupEvents extends ShellSurfaceEvents {
  /** It has new rules. */
  reposition: [];
  /** It has acknowledged a configure, which may have changed its `placement`. */
  move: [];
}

/** An xdg_popup: a menu or a tooltip. Answer `initialCommit` and `reposition` with `place`. */
export class Popup extends ShellSurface<XdgPopup, Rect, PopupEvents> {
  readonly #base: XdgBase;
  #rules: PopupRules;
  #parent: Parent | null = null;
  #depth = 1;
  #repositionToken: number | null = null;
  #grabbed: Seat | null = null;
  #dismissed = false;

  /** @internal */
  constructor(resource: Resource<XdgPopup>, base: XdgBase, rules: PopupRules) {
    super(resource, base.surface);
    this.#base = base;
    this.#rules = rules;
    this.onDestroy(this.surface.on("precommit", () => this.#checkParent()));
    this[configures].on("acknowledge", () => this.emit("move"));
    this.on("map", () => this.#grabbed?.popupGrab[internal.changed]());
    this.handle({
      grab: (seat, serial) => this.#grab(seat.owner(Seat), serial),
      reposition: (positioner, token) => {
        this.#rules = rulesOf(positioner, base.shell);
        this.#repositionToken = token;
        if (this.initialized) this.emit("reposition");
      },
      destroy: () => {
        if ([...this[popups]].some((child) => child.#grabbed)) {
          throw base.shell.error("notTheTopmostPopup", `${this} was destroyed before a menu above it`);
        }
      },
    });
  }

  get rules(): PopupRules {
    return this.#rules;
  }

  /** The popup without its shadow, relative to its surface. */
  get geometry(): Rect {
    return this.#base.geometry;
  }

  /** Where its geometry is, relative to its parent's: the last place that it has acknowledged. */
  get placement(): Rect {
    return this[configures].acknowledged ?? this[configures].sent ?? EMPTY_RECT;
  }

  /** Places it by its rules within `bounds`, which are relative to its parent's geometry, and tells it if that is news. */
  place(bounds: Rect): void {
    if (!this.initialized) return;
    const { x, y, width, height } = placePopup(this.#rules, bounds);
    const placement = { x: x | 0, y: y | 0, width: Math.ceil(width), height: Math.ceil(height) };
    const [token, { sent }] = [this.#repositionToken, this[configures]];
    if (token === null && sent && sameRect(sent, placement)) return;
    this.#repositionToken = null;
    if (token !== null) this.send("repositioned", token);
    this.send("configure", placement.x, placement.y, placement.width, placement.height);
    this.#base.resource.send("configure", this[configures].push(placement));
  }

  /** Closes it, and the popups above it first. */
  dismiss(): void {
    if (this.#dismissed) return;
    this.#dismissed = true;
    this.end();
    this.send("popupDone");
  }

  /** Returns false if it has a parent already. */
  [internal.attachTo](parent: Parent): boolean {
    if (this.#parent) return false;
    // Only a new popup can be given a popup as its parent, so no chain grows from its far end or closes into a ring.
    if (parent instanceof Popup) this.#depth = parent.#depth + 1;
    if (this.#depth > LIMITS.treeDepth) throw this.client.overLimit("levels of popups", LIMITS.treeDepth);
    this.#parent = parent;
    parent[adopt](this);
    return true;
  }

  protected override reset(): void {
    const seat = this.#grabbed;
    this.#grabbed = null;
    seat?.popupGrab[internal.leave](this);
  }

  #grab(seat: Seat | null, serial: number): void {
    if (this.mapped) throw this.resource.error("invalidGrab", "it is mapped already");
    if (this.#dismissed) return;
    const parent = this.#parent instanceof Popup ? this.#parent : null;
    // Its client may not have heard yet that the parent was refused or closed.
    const orphaned = parent ? parent.#dismissed : false;
    if (parent && !orphaned && !parent.#grabbed)
      throw this.resource.error("invalidGrab", "its parent is a popup without a grab");
    if (seat && !orphaned && (seat.policy.grantPopupGrab?.({ surface: this.surface, serial }) ?? true)) {
      this.#grabbed = seat;
      seat.popupGrab[internal.join](this);
    } else this.dismiss();
  }

  #checkParent(): void {
    if (!this.#parent && !this.#dismissed) throw this.#base.shell.error("invalidPopupParent", `${this} has no parent`);
  }
}
