import { Emitter } from "../../base/emitter";
import * as internal from "../core/internal";
import type { Surface } from "../surface/surface";
import type { Press } from "./input";
import type { Seat } from "./seat";

/** A menu that holds a grab. */
export interface GrabbingPopup {
  readonly surface: Surface;
  readonly mapped: boolean;
  /** Closes it, which must make it leave the grab. */
  dismiss(): void;
}

/** The open menus of one client. While there are any, a press on anyone else's surface closes them, and no more. */
export class PopupGrab extends Emitter<{ change: [] }> {
  readonly #seat: Seat;
  #popups: GrabbingPopup[] = [];

  /** @internal */
  constructor(seat: Seat) {
    super();
    this.#seat = seat;
  }

  /** The innermost menu that is shown, which should have the keyboard. */
  get topSurface(): Surface | null {
    return this.#popups.findLast(({ mapped }) => mapped)?.surface ?? null;
  }

  /** Closes every menu, innermost first. */
  dismiss(): void {
    for (const popup of this.#popups.toReversed()) popup.dismiss();
  }

  [internal.join](popup: GrabbingPopup): void {
    if (!this[internal.admits](popup.surface)) this.dismiss();
    this.#popups = [...this.#popups.filter((other) => other !== popup), popup];
    // The press that opened the menu may be dragged on into it.
    this.#seat.pointer[internal.unstick]();
    this.#seat.pointer[internal.endFrame]();
  }

  [internal.leave](popup: GrabbingPopup): void {
    if (!this.#popups.includes(popup)) return;
    this.#popups = this.#popups.filter((other) => other !== popup);
    this[internal.changed]();
  }

  [internal.changed](): void {
    this.emit("change");
  }

  [internal.admits](surface: Surface): boolean {
    return (this.#popups[0]?.surface ?? surface).client === surface.client;
  }

  /** Returns whether the press was outside, and is used up. */
  [internal.dismissFor](press: Press): boolean {
    if (this.#popups.length === 0 || press.surface) return false;
    this.dismiss();
    return true;
  }
}
