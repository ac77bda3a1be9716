import { Emitter } from "../../base/emitter";
import { type Rect, sameRect } from "../../base/geometry";
import type { Output } from "../../server/index";
import type { Screens } from "../screens";

/** The method by which the layers say what they leave free. */
export const setUsableAreas = Symbol("setUsableAreas");

/** The room that there is for windows: each output, less what bars keep clear. */
export class WorkArea extends Emitter<{ change: [] }> {
  readonly #usable = new WeakMap<Output, Rect>();

  constructor(readonly screens: Screens) {
    super();
  }

  usableArea(output: Output): Rect {
    return this.#usable.get(output) ?? output.area;
  }

  [setUsableAreas](areas: ReadonlyMap<Output, Rect>, outputsChanged: boolean): void {
    const changed = outputsChanged || [...areas].some(([output, area]) => !sameRect(area, this.usableArea(output)));
    for (const [output, area] of areas) this.#usable.set(output, area);
    if (changed) this.emit("change");
  }
}
