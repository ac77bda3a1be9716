import { ZwlrLayerShellV1, ZwlrLayerSurfaceV1 } from "../../../protocols/wlr-layer-shell-unstable-v1";
import { Emitter } from "../base/emitter";
import { ORIGIN, type Point, type Rect, rectAt, samePoint } from "../base/geometry";
import type { LayerSurface, Output, Surface } from "../server/index";
import { exclusiveEdge, layerRect, withoutZone } from "./layer-layout";
import type { Scene } from "./scene/scene";
import type { Layer, View } from "./scene/view";
import type { Popups } from "./windows/popups";
import { setUsableAreas, type WorkArea } from "./windows/work-area";

const { exclusive, none } = ZwlrLayerSurfaceV1.KeyboardInteractivity;
const LAYER_NAMES: readonly Layer[] = ["background", "bottom", "top", "overlay"];

interface Entry {
  readonly output: Output;
  shown: { view: View; layer: number; position?: Point } | null;
}

interface LayersEvents {
  /** Which of them want the keyboard may have changed. */
  change: [];
  /** One has been shown, or has begun to want the keyboard. */
  offerFocus: [surface: Surface];
}

/** Arranges wallpapers, bars and overlays, and keeps clear of windows what they ask for. */
export class Layers extends Emitter<LayersEvents> {
  readonly #scene: Scene;
  readonly #workArea: WorkArea;
  readonly #popups: Popups;
  readonly #entries = new Map<LayerSurface, Entry>();

  constructor(scene: Scene, workArea: WorkArea, popups: Popups) {
    super();
    this.#scene = scene;
    this.#workArea = workArea;
    this.#popups = popups;
    workArea.screens.on("change", () => this.#arrange(true));
  }

  /** The topmost of those above the windows that insist on the keyboard. */
  get exclusiveSurface(): Surface | null {
    const insisting = [...this.#entries.keys()].filter(
      ({ mapped, state }) =>
        mapped && state.keyboardInteractivity === exclusive && state.layer >= ZwlrLayerShellV1.Layer.top,
    );
    return insisting.sort((a, b) => a.state.layer - b.state.layer).at(-1)?.surface ?? null;
  }

  /** Whether this is the main surface of one that takes the keyboard. */
  takesKeyboard(surface: Surface): boolean {
    return [...this.#entries.keys()].some(
      (layer) => layer.surface === surface && layer.mapped && layer.state.keyboardInteractivity !== none,
    );
  }

  manage(layerSurface: LayerSurface, output: Output): void {
    const { surface } = layerSurface;
    const entry: Entry = { output, shown: null };
    let [state, size] = [layerSurface.state, surface.size];
    this.#entries.set(layerSurface, entry);
    surface.setPreferred(output.state.scale);
    layerSurface.onDestroy(() => this.#entries.delete(layerSurface));
    layerSurface.onDestroy(output.onDestroy(() => layerSurface.close()));
    layerSurface.on("popup", (popup) => this.#popups.manage(popup, surface));
    layerSurface.on("initialCommit", () => this.#arrange());
    layerSurface.on("map", () => {
      entry.shown = { view: this.#scene.add(surface, "background"), layer: -1 };
      entry.shown.view.name = layerSurface.namespace;
      [state, size] = [layerSurface.state, surface.size];
      this.#arrange();
      this.emit("offerFocus", surface);
    });
    layerSurface.onDestroy(
      surface.on("commit", () => {
        if (state === layerSurface.state && Bun.deepEquals(size, surface.size)) return;
        const before = state;
        [state, size] = [layerSurface.state, surface.size];
        this.#arrange();
        if (before.keyboardInteractivity !== state.keyboardInteractivity) this.emit("offerFocus", surface);
      }),
    );
    layerSurface.on("unmap", () => {
      entry.shown?.view.destroy();
      entry.shown = null;
      this.#arrange();
    });
  }

  #arrange(outputsChanged = false): void {
    const usable = new Map(this.#workArea.screens.outputs.map((output) => [output, output.area]));
    // Those that keep an edge clear go first, the higher layers nearest to it; the others fit into what is left.
    const rank = ({ state }: LayerSurface): number => (exclusiveEdge(state) ? state.layer : -1);
    const ordered = [...this.#entries].filter(([{ initialized }]) => initialized).sort(([a], [b]) => rank(b) - rank(a));
    for (const [layerSurface, entry] of ordered) {
      const { state, mapped } = layerSurface;
      const room = usable.get(entry.output);
      if (!room) continue;
      this.#place(layerSurface, entry, state.exclusiveZone < 0 ? entry.output.area : room);
      if (mapped) usable.set(entry.output, withoutZone(room, state));
    }
    this.#workArea[setUsableAreas](usable, outputsChanged);
    this.emit("change");
  }

  #place(layerSurface: LayerSurface, { shown }: Entry, bounds: Rect): void {
    const { state, surface } = layerSurface;
    const { x, y, width, height } = layerRect(state, bounds);
    layerSurface.configure({ width, height });
    if (!shown) return;

    shown.view.frame = rectAt(ORIGIN, surface.size);
    if (!shown.position || !samePoint(shown.position, { x, y })) shown.view.position = shown.position = { x, y };
    if (shown.layer !== state.layer) this.#scene.raise(shown.view, LAYER_NAMES[state.layer] as Layer);
    shown.layer = state.layer;
  }
}
