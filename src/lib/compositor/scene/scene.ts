import { Emitter } from "../../base/emitter";
import { addPoints, contains, nearestPointIn, type Point, subtractPoints } from "../../base/geometry";
import type { Display, InputScene, Surface } from "../../server/index";
import type { Screens } from "../screens";
import { LAYERS, type Layer, takeSurface, View } from "./view";

const WINDOWS_ON_TOP: readonly Layer[] = ["background", "bottom", "top", "window", "overlay", "drag"];

interface SceneEvents {
  /**
   * Something may look different. It comes once for all the requests at hand, with the views that changed in more than
   * pixels. With `onlyPixels`, nothing has moved, come or gone either.
   */
  change: [views: readonly View[], onlyPixels: boolean];
  /** The session was locked or unlocked. */
  lock: [locked: boolean];
}

/** Everything that is shown, in order. Drawing and hit-testing both walk it. */
export class Scene extends Emitter<SceneEvents> implements InputScene {
  /** Whether windows cover the `top` layer, as they do while one is fullscreen. */
  windowsOnTop = false;
  readonly #display: Display;
  readonly #screens: Screens;
  readonly #layers = new Map<Layer, Set<View>>(LAYERS.map((layer) => [layer, new Set()]));
  readonly #views = new Map<Surface, View>();
  readonly #changed = new Set<View>();
  #onlyPixels = true;
  #locked = false;

  constructor(display: Display, screens: Screens) {
    super();
    this.#display = display;
    this.#screens = screens;
    screens.on("change", () => this.#invalidateAll());
  }

  /** While it is locked, only the `lock` layer is shown and takes input. */
  get locked(): boolean {
    return this.#locked;
  }

  set locked(locked: boolean) {
    this.#locked = locked;
    this.#invalidateAll();
    this.emit("lock", locked);
  }

  /** Shows a surface and its subsurfaces, at the top of a layer or hanging from another view, until it is destroyed. */
  add(surface: Surface, place: Layer | View): View {
    this.#views.get(surface)?.destroy();
    const view = new View(surface, place instanceof View ? place : null);
    this.#views.set(surface, view);
    view.on("change", (onlyPixels) => (onlyPixels ? this.#display.defer(this.#announce) : this.invalidate(view)));
    view.onDestroy(() => {
      this.#views.delete(view.surface);
      for (const views of this.#layers.values()) views.delete(view);
      this.invalidate(view);
    });
    if (typeof place === "string") this.raise(view, place);
    this.invalidate(view);
    return view;
  }

  /** Has a view show another surface. */
  replaceSurface(view: View, surface: Surface): void {
    this.#views.delete(view.surface);
    this.#views.set(surface, view);
    view[takeSurface](surface);
  }

  /** Puts a view at the top of a layer. */
  raise(view: View, layer: Layer): void {
    if (view.destroyed) return;
    for (const views of this.#layers.values()) views.delete(view);
    this.#layers.get(layer)?.add(view);
    this.invalidate();
  }

  /** The view that a surface is part of. */
  viewOf(surface: Surface): View | null {
    return this.#views.get(surface.tree.root) ?? null;
  }

  /** The views that are not hidden, from back to front. */
  visibleViews(): View[] {
    if (this.#locked) return [...(this.#layers.get("lock") ?? [])];
    const views: View[] = [];
    // The menus of a wallpaper or a low bar must not open behind the windows.
    const lifted: View[] = [];
    for (const layer of this.windowsOnTop ? WINDOWS_ON_TOP : LAYERS) {
      if (layer === "overlay") views.push(...lifted);
      for (const view of this.#layers.get(layer) ?? []) {
        views.push(view);
        if (view.children.size > 0)
          (layer === "background" || layer === "bottom" ? lifted : views).push(...view.descendants());
      }
    }
    return views.filter((view) => !view.hidden);
  }

  surfaceAt(position: Point): Surface | null {
    for (const view of this.visibleViews().reverse()) {
      if (!view.takesInput || this.#layers.get("drag")?.has(view)) continue;
      const surface = view.surface.tree.surfaceAt(subtractPoints(position, view.origin));
      if (surface || (view.backdrop && contains(view.backdrop, position))) return surface;
    }
    return null;
  }

  originOf(surface: Surface): Point | null {
    const [view, offset] = [this.viewOf(surface), surface.tree.offsetInRoot];
    return view && offset && this.#shows(view) ? addPoints(view.origin, offset) : null;
  }

  confine(position: Point): Point {
    return (
      nearestPointIn(
        this.#screens.outputs.map(({ area }) => area),
        position,
      ) ?? position
    );
  }

  /** Notes that something may look different. */
  invalidate(view?: View): void {
    if (view) this.#changed.add(view);
    this.#onlyPixels = false;
    this.#display.defer(this.#announce);
  }

  #shows(view: View): boolean {
    return this.#locked ? this.#layers.get("lock")?.has(view) === true : !view.hidden;
  }

  #invalidateAll(): void {
    for (const view of this.#views.values()) this.#changed.add(view);
    this.invalidate();
  }

  readonly #announce = (): void => {
    const onlyPixels = this.#onlyPixels;
    const views = onlyPixels ? [] : [...this.#changed];
    if (!onlyPixels) this.#changed.clear();
    this.#onlyPixels = true;
    this.emit("change", views, onlyPixels);
  };
}
