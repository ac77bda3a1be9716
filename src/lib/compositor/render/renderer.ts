import { monotonicTime } from "../../ffi/libc";
import { transformSize } from "../../image/transform";
import {
  type CaptureTarget,
  type Color,
  type CursorFeed,
  type Feed,
  type FeedProvider,
  Output,
  type Pointer,
  type Surface,
  type SurfaceFactory,
  type Unsubscribe,
} from "../../server/index";
import type { Scene } from "../scene/scene";
import type { View } from "../scene/view";
import type { Screens } from "../screens";
import type { WindowManager } from "../windows/window-manager";
import { Canvas, type CanvasSource, type PostProcessor, TRANSPARENT, type Viewpoint, viewpointOfArea } from "./canvas";
import { CanvasFeed } from "./canvas-feed";
import { CursorCanvasFeed } from "./cursor-feed";
import { logDamage, revisionOf } from "./damage-log";
import { cursorItems, itemsOf, type PaintItem } from "./paint-item";

const DESKTOP: Color = [48, 56, 64, 255];

interface Parts {
  scene: Scene;
  screens: Screens;
  windows: WindowManager;
  pointer: Pointer;
  surfaces: SurfaceFactory;
}

/** What a picture is of, before it is turned into things to draw. */
export interface RenderTarget {
  readonly kind: "screen" | "window";
  viewpoint(): Viewpoint;
  /** From back to front. */
  views(): View[];
  cursor(): PaintItem[];
}

/** Takes over how pictures are painted, as the effect chain does. */
export interface Painter extends PostProcessor {
  items(rendered: RenderTarget): PaintItem[];
}

/** Makes pictures of outputs and windows for whoever wants them. While nobody does, nothing is drawn. */
export class Renderer implements FeedProvider {
  #painter: Painter | null = null;
  readonly #parts: Parts;
  /** Without and with the cursor. Readers of the same picture share one canvas. */
  readonly #canvases = [new Map<CaptureTarget, Canvas>(), new Map<CaptureTarget, Canvas>()] as const;

  constructor(parts: Parts) {
    this.#parts = parts;
    parts.surfaces.on("surface", logDamage);
  }

  /** Lets `painter` take over, until the returned function is called. */
  paintWith(painter: Painter): Unsubscribe {
    this.#painter = painter;
    return () => {
      if (this.#painter === painter) this.#painter = null;
    };
  }

  now(): number {
    return monotonicTime();
  }

  /** An output; or a window, popup or layer surface with its menus, without its shadow, whatever covers it. Under a lock, that is blank. */
  open(target: CaptureTarget, { cursor }: { cursor: boolean }): Feed {
    const canvases = this.#canvases[cursor ? 1 : 0];
    const canvas = canvases.get(target) ?? new Canvas(this.#sourceOf(target, cursor));
    if (!canvases.has(target)) {
      canvases.set(target, canvas);
      canvas.onDestroy(() => canvases.delete(target));
      canvas.destroyWith(target);
    }
    return new CanvasFeed(canvas, this.#parts.scene);
  }

  /** A picture of the caller's own making, which follows the scene. */
  openCustom(source: CanvasSource): Feed {
    return new CanvasFeed(new Canvas(source), this.#parts.scene);
  }

  /** Counts the commits that changed a surface's picture. */
  revisionOf(surface: Surface): number {
    return revisionOf(surface);
  }

  /** All outputs in one picture, at the scale of the sharpest. */
  openDesktop(): Feed {
    const { scene, screens } = this.#parts;
    const source = this.#canvasSource({
      kind: "screen",
      viewpoint: () => viewpointOfDesktop(screens),
      views: () => scene.visibleViews(),
      cursor: () => [],
    });
    return this.openCustom(source);
  }

  openCursor(target: CaptureTarget): CursorFeed {
    const { pointer, scene } = this.#parts;
    return new CursorCanvasFeed(pointer, this.#sourceOf(target, false), scene).destroyWith(target);
  }

  #sourceOf(target: CaptureTarget, withCursor: boolean): CanvasSource {
    const { pointer, scene, screens, windows } = this.#parts;
    const view = target instanceof Output ? null : (windows.viewOf(target) as View);
    const viewpoint = (): Viewpoint =>
      view
        ? viewpointOfArea(view.bounds, screens.nearest(view.bounds).state.scale)
        : viewpointOfOutput(target as Output);
    return this.#canvasSource({
      kind: view ? "window" : "screen",
      viewpoint,
      views: () => (!view ? scene.visibleViews() : scene.locked ? [] : [view, ...view.descendants()]),
      cursor: () => (withCursor ? cursorItems(pointer, pointer.position, viewpoint().scale) : []),
    });
  }

  #canvasSource(rendered: RenderTarget): CanvasSource {
    return {
      background: rendered.kind === "screen" ? DESKTOP : TRANSPARENT,
      viewpoint: rendered.viewpoint,
      items: () => this.#painter?.items(rendered) ?? [...rendered.views().flatMap(itemsOf), ...rendered.cursor()],
      postProcessor: () => this.#painter,
    };
  }
}

export function viewpointOfDesktop({ outputs, bounds }: Screens): Viewpoint {
  const [first, second] = outputs;
  if (first && !second) return viewpointOfOutput(first);
  return viewpointOfArea(bounds, Math.max(...outputs.map(({ state }) => state.scale)));
}

function viewpointOfOutput({ area, state }: Output): Viewpoint {
  return { area, scale: state.scale, size: transformSize(state.mode, state.transform) };
}
