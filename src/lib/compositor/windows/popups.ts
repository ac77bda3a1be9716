import { type Rect, relativeTo, subtractPoints, translate } from "../../base/geometry";
import type { Popup, Surface } from "../../server/index";
import type { Scene } from "../scene/scene";
import type { View } from "../scene/view";
import type { Screens } from "../screens";

/** Shows menus and tooltips, each within the output that its anchor is on. */
export class Popups {
  readonly #scene: Scene;
  readonly #screens: Screens;
  readonly #shown = new Set<Popup>();

  constructor(scene: Scene, screens: Screens) {
    this.#scene = scene;
    this.#screens = screens;
  }

  manage(popup: Popup, parent: Surface): void {
    const place = (): void => popup.place(this.#boundsFor(popup, this.#scene.viewOf(parent)));
    popup.on("initialCommit", place);
    popup.on("reposition", place);
    popup.on("popup", (child) => this.manage(child, popup.surface));
    popup.on("map", () => {
      const parentView = this.#scene.viewOf(parent);
      if (parentView) this.#show(popup, parentView, () => popup.rules.reactive && place());
      else popup.dismiss();
    });
  }

  /** Closes every popup, also those without a grab. */
  dismissAll(): void {
    for (const popup of this.#shown) popup.dismiss();
  }

  #show(popup: Popup, parent: View, react: () => void): void {
    const view = this.#scene.add(popup.surface, parent);
    const follow = (): void => {
      view.frame = popup.geometry;
      view.position = subtractPoints(popup.placement, view.frame);
    };
    this.#shown.add(popup);
    view.onDestroy(() => this.#shown.delete(popup));
    view.onDestroy(popup.once("unmap", () => view.destroy()));
    view.onDestroy(popup.surface.on("treeChange", follow));
    view.onDestroy(popup.on("move", follow));
    view.onDestroy(parent.on("move", react));
    view.onDestroy(this.#screens.on("change", react));
    follow();
  }

  #boundsFor({ rules }: Popup, parent: View | null): Rect {
    const corner = parent?.area ?? this.#screens.bounds;
    return relativeTo(this.#screens.nearest(translate(rules.anchorRect, corner)).area, corner);
  }
}
