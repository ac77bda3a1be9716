import { intersect, rectAt } from "../../base/geometry";
import type { Output, Surface } from "../../server/index";
import type { Screens } from "../screens";
import type { Scene } from "./scene";
import type { View } from "./view";

/** Keeps each surface told which outputs it is on, and so which scale suits it. */
export class Presence {
  readonly #screens: Screens;
  readonly #shown = new WeakMap<View, ReadonlySet<Surface>>();
  readonly #outputs = new WeakMap<Surface, { view: View; outputs: readonly Output[] }>();

  constructor(scene: Scene, screens: Screens) {
    this.#screens = screens;
    scene.on("change", (views) => {
      for (const view of views) this.#review(view);
    });
  }

  /** The output that a surface takes its scale from, if it is on any. */
  mainOutputOf(surface: Surface): Output | null {
    return sharpest(this.#outputs.get(surface)?.outputs ?? []);
  }

  #review(view: View): void {
    const placed = view.destroyed || view.hidden ? [] : view.surface.tree.flatten(view.origin);
    const shown = new Set(placed.map(({ surface }) => surface));
    for (const surface of this.#shown.get(view) ?? []) {
      // It may have gone on to another view.
      if (!shown.has(surface) && this.#outputs.get(surface)?.view === view) this.#tell(surface, view, []);
    }
    this.#shown.set(view, shown);
    for (const { surface, position } of placed) {
      // A shadow that spills on to a sharper output should not change the window's scale.
      const area = surface === view.surface && view.frame.width > 0 ? view.area : rectAt(position, surface.size);
      this.#tell(
        surface,
        view,
        this.#screens.outputs.filter((output) => intersect(output.area, area)),
      );
    }
  }

  #tell(surface: Surface, view: View, outputs: readonly Output[]): void {
    for (const output of this.#outputs.get(surface)?.outputs ?? [])
      if (!outputs.includes(output)) output.leave(surface);
    for (const output of outputs) output.enter(surface);
    this.#outputs.set(surface, { view, outputs });
    const main = sharpest(outputs);
    if (main) surface.setPreferred(main.state.scale);
  }
}

function sharpest(outputs: readonly Output[]): Output | null {
  return outputs.reduce<Output | null>(
    (best, output) => (best && best.state.scale >= output.state.scale ? best : output),
    null,
  );
}
