import { XdgPositioner, type XdgWmBase } from "../../../../protocols/xdg-shell";
import { ORIGIN } from "../../base/geometry";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { PopupRules } from "./popup-placement";

/** An xdg_positioner: rules in the making. */
export class Positioner extends ResourceObject<XdgPositioner> {
  rules: Omit<PopupRules, "size" | "anchorRect"> & Partial<PopupRules> = {
    anchor: 0,
    gravity: 0,
    constraintAdjustment: 0,
    offset: ORIGIN,
    reactive: false,
  };

  constructor(resource: Resource<XdgPositioner>) {
    super(resource);
    // The parent's future size is a hint for compositors that place popups by it; here they go by its corner.
    this.handle({
      setSize: (width, height) => this.#set({ size: { width, height } }, width > 0 && height > 0),
      setAnchorRect: (x, y, width, height) =>
        this.#set({ anchorRect: { x, y, width, height } }, width >= 0 && height >= 0),
      setAnchor: (anchor) => this.#set({ anchor }, anchor <= XdgPositioner.Anchor.bottomRight),
      setGravity: (gravity) => this.#set({ gravity }, gravity <= XdgPositioner.Gravity.bottomRight),
      setConstraintAdjustment: (constraintAdjustment) => this.#set({ constraintAdjustment }),
      setOffset: (x, y) => this.#set({ offset: { x, y } }),
      setReactive: () => this.#set({ reactive: true }),
    });
  }

  #set(change: Partial<PopupRules>, valid = true): void {
    if (!valid) throw this.resource.error("invalidInput", `${JSON.stringify(change)} is out of range`);
    this.rules = { ...this.rules, ...change };
  }
}

/** The rules of a positioner that is being used, which must be complete. */
export function rulesOf(positioner: Resource<XdgPositioner>, shell: Resource<XdgWmBase>): PopupRules {
  const rules = positioner.owner(Positioner)?.rules;
  if (!rules?.size || !rules.anchorRect)
    throw shell.error("invalidPositioner", `${positioner} lacks a size or an anchor rectangle`);
  return { ...rules, size: rules.size, anchorRect: rules.anchorRect };
}
