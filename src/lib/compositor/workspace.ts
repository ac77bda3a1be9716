import { Emitter } from "../base/emitter";
import { type Rect, sameRect } from "../base/geometry";
import type { Output } from "../server/index";
import type { Screens } from "./screens";

/** The room that there is for windows: each output, less what bars keep clear. */
export class Workspace extends Emitter<{ change: [] }> {
  readonly #usable = new WeakMap<Output, Rect>();

  /** @internal */
  constructor(readonly screens: Screens) {
    super();
  }

  usableArea(output: Output): Rect {
    return this.#usable.get(output) ?? output.area;
  }

  /** @internal */
  setUsableAreas(areas: ReadonlyMap<Output, Rect>, outputsChanged: boolean): void {
    const changed = outputsChanged || [...areas].some(([output, area]) => !sameRect(area, this.usableArea(output)));
    for (const [output, area] of areas) this.#usable.set(output, area);
    if (changed) this.emit("change");
  }
}
