import { ZwlrLayerShellV1, ZwlrLayerSurfaceV1 } from "../../../../protocols/wlr-layer-shell-unstable-v1";
import type { Size } from "../../base/geometry";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import type { BufferedState } from "../surface/buffered-state";
import { Surface } from "../surface/surface";
import { configures } from "./internals";
import { ShellSurface } from "./shell-surface";
import { Popup } from "./xdg-popup";
import type { ShellOptions } from "./xdg-shell";

const ROLE = "layer_surface";
const { top, bottom, left, right } = ZwlrLayerSurfaceV1.Anchor;
const ON_DEMAND_VERSION = 4;

/** Where a layer surface wants to be. The numbers are the protocol's enums. */
export interface LayerState {
  readonly layer: number;
  /** A side of 0 stretches between its two anchors. */
  readonly size: Size;
  readonly anchor: number;
  readonly margin: { readonly top: number; readonly right: number; readonly bottom: number; readonly left: number };
  /** How much of the output to keep clear for it; -1 to ignore what others keep clear. */
  readonly exclusiveZone: number;
  /** 0 to go by the anchors. */
  readonly exclusiveEdge: number;
  readonly keyboardInteractivity: number;
}

/** zwlr_layer_shell_v1: wallpapers, bars and overlays. */
export class LayerShell extends Global<ZwlrLayerShellV1, { layerSurface: [layerSurface: LayerSurface] }> {
  readonly #strict: boolean;

  constructor(display: Display, options: ShellOptions = {}) {
    super(display, ZwlrLayerShellV1, { version: 5 });
    this.#strict = options.strict ?? false;
  }

  protected override bind(resource: Resource<ZwlrLayerShellV1>): void {
    resource.handle({
      getLayerSurface: (layerResource, surfaceResource, output, layer, namespace) => {
        const surface = Surface.from(surfaceResource);
        if (!surface.canTakeRole(ROLE)) throw resource.error("role", `${surface} has another role`);
        if (surface.latestBuffer) throw resource.error("alreadyConstructed", `${surface} already has a buffer`);
        checkLayer(resource, layer);
        const options = { output: output?.owner(Output) ?? null, layer, namespace, strict: this.#strict };
        const layerSurface = new LayerSurface(layerResource, surface, options);
        if (output && !options.output) layerSurface.close();
        else this.emit("layerSurface", layerSurface);
      },
    });
  }
}

function checkLayer(culprit: Resource, layer: number): number {
  if (layer <= ZwlrLayerShellV1.Layer.overlay) return layer;
  throw culprit.errorWithCode(ZwlrLayerShellV1.Error.invalidLayer, `there is no layer ${layer}`);
}

/** A surface that is fixed to the edges of an output, below or above the windows. */
export class LayerSurface extends ShellSurface<ZwlrLayerSurfaceV1, Size> {
  /** Null leaves the choice to the compositor. */
  readonly output: Output | null;
  readonly namespace: string;
  readonly #state: BufferedState<LayerState>;

  constructor(
    resource: Resource<ZwlrLayerSurfaceV1>,
    surface: Surface,
    options: { output: Output | null; layer: number; namespace: string; strict: boolean },
  ) {
    super(resource, surface);
    this.output = options.output;
    this.namespace = options.namespace;
    this.#state = surface.addState<LayerState>({
      layer: options.layer,
      size: { width: 0, height: 0 },
      anchor: 0,
      margin: { top: 0, right: 0, bottom: 0, left: 0 },
      exclusiveZone: 0,
      exclusiveEdge: 0,
      keyboardInteractivity: 0,
    });
    surface.takeRole(ROLE, this);
    this.onDestroy(surface.on("precommit", () => this.#check(options.strict)));
    this.handle({
      setLayer: (layer) => this.#set({ layer: checkLayer(resource, layer) }),
      setSize: (width, height) => {
        if ((width | height) < 0) throw resource.error("invalidSize", "the size is negative");
        this.#set({ size: { width, height } });
      },
      setAnchor: (anchor) => {
        if (anchor > (top | bottom | left | right)) throw resource.error("invalidAnchor", `no anchors ${anchor}`);
        this.#set({ anchor });
      },
      setMargin: (top, right, bottom, left) => this.#set({ margin: { top, right, bottom, left } }),
      setExclusiveZone: (exclusiveZone) => this.#set({ exclusiveZone }),
      setExclusiveEdge: (exclusiveEdge) => {
        if (![0, top, bottom, left, right].includes(exclusiveEdge))
          throw resource.error("invalidExclusiveEdge", "it is not one edge");
        this.#set({ exclusiveEdge });
      },
      setKeyboardInteractivity: (given) => {
        const mode = resource.version < ON_DEMAND_VERSION ? Number(given !== 0) : given;
        if (mode > ZwlrLayerSurfaceV1.KeyboardInteractivity.onDemand)
          throw resource.error("invalidKeyboardInteractivity", `no mode ${mode}`);
        this.#set({ keyboardInteractivity: mode });
      },
      getPopup: (popup) => {
        if (popup.owner(Popup)?.[internal.attachTo](this) === false)
          throw resource.error("invalidSurfaceState", `${popup} has a parent`);
      },
      ackConfigure: (serial) => {
        if (!this[configures].acknowledge(serial))
          throw resource.error("invalidSurfaceState", `no configure ${serial} is waiting`);
      },
    });
  }

  get state(): LayerState {
    return this.#state.current;
  }

  /** Asks it for a size, unless that is the size it was last asked for. Before its first commit, does nothing. */
  configure({ width, height }: Size): void {
    if (!this.initialized || Bun.deepEquals(this[configures].sent, { width, height })) return;
    this.send("configure", this[configures].push({ width, height }), width, height);
  }

  /** Tells the client that it will not be shown again, and destroys it. */
  close(): void {
    if (!this.destroyed) this.send("closed");
    this.destroy();
  }

  #set(change: Partial<LayerState>): void {
    this.#state.set({ ...this.#state.latest, ...change });
  }

  #check(strict: boolean): void {
    const { size, anchor, exclusiveEdge } = this.#state.latest;
    const lacks = (edges: number): boolean => (anchor & edges) !== edges;
    if ((size.width === 0 && lacks(left | right)) || (size.height === 0 && lacks(top | bottom))) {
      throw this.resource.error("invalidSize", "a side of 0 needs both of its anchors");
    }
    if (lacks(exclusiveEdge)) throw this.resource.error("invalidExclusiveEdge", "it is not anchored to that edge");
    if (strict && this.surface.latestBuffer && !this[configures].hasAcknowledged) {
      throw this.resource.error("invalidSurfaceState", "a buffer came before the first configure was acknowledged");
    }
  }
}
