import type { Seat, Surface } from "../server/index";
import type { Layers } from "./layers";
import type { Scene } from "./scene/scene";
import type { WindowManager } from "./windows/window-manager";

/**
 * Decides who has the keyboard. In order: the lock screen, an open menu, an overlay that insists, and whichever window or bar last
 * appeared or was clicked.
 */
export function directFocus(seat: Seat, scene: Scene, windows: WindowManager, layers: Layers): void {
  let chosenLayer: Surface | null = null;
  let owner: Surface | null = null;

  const update = (): void => {
    if (scene.locked) return;
    if (chosenLayer && !layers.takesKeyboard(chosenLayer)) chosenLayer = null;
    const previous = owner;
    owner = layers.exclusiveSurface ?? chosenLayer ?? windows.active?.shell.surface ?? null;
    if (owner !== previous) seat.popupGrab.dismiss();
    seat.keyboard.focus = seat.popupGrab.topSurface ?? owner;
  };
  const chooseLayer = (surface: Surface): void => {
    if (layers.takesKeyboard(surface)) chosenLayer = surface;
    update();
  };

  seat.popupGrab.on("change", update);
  scene.on("lock", update);
  layers.on("change", update);
  layers.on("offerFocus", chooseLayer);
  windows.on("activate", (window) => {
    if (window) chosenLayer = null;
    update();
  });
  seat.on("press", ({ surface }) => {
    if (scene.locked) return;
    const [window, view] = [windows.owning(surface), surface && scene.viewOf(surface)];
    if (window) windows.activate(window);
    else if (view) chooseLayer(view.root.surface);
  });
  windows.list.followAll((handle) => {
    const view = handle.info.kind === "layer" && windows.viewOf(handle);
    if (view) handle.on("request", ({ type }) => type === "activate" && chooseLayer(view.surface));
  });
}
