import { intersect, rectAt } from "../../base/geometry";
import { type WindowHandle, type WindowInfo, WindowList } from "../../server/index";
import type { Scene } from "../scene/scene";
import type { View } from "../scene/view";
import type { Screens } from "../screens";
import type { Window } from "./window";

/**
 * The roles of views that are no windows, but can be listed. An X11 one is a menu or a tooltip, and has no role before
 * Xwayland 23.1.
 */
const KINDS: Partial<Record<string, WindowInfo["kind"]>> = {
  xdg_popup: "popup",
  xwayland_surface: "popup",
  layer_surface: "layer",
};

const STATELESS = {
  title: "",
  appId: "",
  activated: false,
  maximized: false,
  fullscreen: false,
  minimized: false,
  settled: true,
};

/** Keeps a `WindowList` in step with the scene: the windows, and the popups and layer surfaces around them. */
export class Listing {
  readonly list = new WindowList();
  readonly #scene: Scene;
  readonly #screens: Screens;
  readonly #handles = new Map<View, WindowHandle>();
  readonly #views = new WeakMap<WindowHandle, View>();
  readonly #windows = new WeakMap<WindowHandle, Window>();

  constructor(scene: Scene, screens: Screens) {
    this.#scene = scene;
    this.#screens = screens;
    scene.on("change", (views) => {
      for (const view of views) this.#review(view);
    });
  }

  handleOf(view: View | null): WindowHandle | null {
    return (view && this.#handles.get(view)) ?? null;
  }

  viewOf(handle: WindowHandle): View | null {
    return handle.destroyed ? null : (this.#views.get(handle) ?? null);
  }

  windowOf(handle: WindowHandle): Window | null {
    return this.#windows.get(handle) ?? null;
  }

  addWindow(window: Window): WindowHandle {
    const handle = this.#add(window.view, this.#describeWindow(window), window).destroyWith(window);
    window.on("change", () => handle.update(this.#describeWindow(window)));
    return handle;
  }

  #review(view: View): void {
    const [handle, kind] = [this.#handles.get(view), KINDS[view.surface.role ?? "xwayland_surface"]];
    if (!kind || view.destroyed || handle?.info.kind === "window") return;
    const parent = this.handleOf(view.parent);
    const info = { ...STATELESS, ...this.#describe(view), kind, parent };
    // The client behind an X11 menu is Xwayland, and not its program.
    if (view.surface.role === "xwayland_surface") info.pid = parent?.info.pid ?? null;
    if (view.hidden) handle?.destroy();
    else if (handle) handle.update(info);
    else this.#add(view, info).destroyWith(view);
  }

  #add(view: View, info: WindowInfo, window?: Window): WindowHandle {
    return this.list.add(info, (handle) => {
      this.#handles.set(view, handle);
      this.#views.set(handle, view);
      if (window) this.#windows.set(handle, window);
      handle.onDestroy(() => this.#handles.delete(view));
    });
  }

  #describeWindow({ view, shell, states }: Window): WindowInfo {
    const { title, appId, settled, parent, pid } = shell;
    const { activated, fullscreen, minimized } = states;
    return {
      ...this.#describe(view),
      ...(pid !== undefined && { pid }),
      ...{ title, appId, settled, activated, fullscreen, minimized },
      maximized: states.maximized && !fullscreen,
      parent: this.handleOf(parent && this.#scene.viewOf(parent)),
    };
  }

  #describe(view: View): Pick<WindowInfo, "geometry" | "surfaceArea" | "outputs" | "pid" | "namespace"> {
    const { surface } = view;
    const surfaceArea = rectAt(view.origin, surface.size);
    const geometry = view.bounds;
    const outputs = this.#screens.outputs.filter(({ area }) => intersect(area, geometry));
    return { geometry, surfaceArea, outputs, pid: surface.client.credentials.pid, namespace: view.name };
  }
}
