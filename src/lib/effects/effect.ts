import { Destroyable } from "../base/lifetime";
import type { Compositor, Picture, Viewpoint } from "../compositor/index";
import type { EffectWindow } from "./effect-window";
import type { Paint } from "./paint";
import type { Settings } from "./settings";

/** What an effect may ask of the chain. */
export interface Stage {
  readonly compositor: Compositor;
  /** The open windows, from bottom to top. */
  readonly windows: readonly EffectWindow[];
  /** Asks for one call of `advance`, at the clock's next frame. */
  requestFrame(): void;
  /** Says that the effect would now draw something else. */
  repaint(): void;
  /** Says that its `postPaintScreen` would now make something else of the same pixels. */
  repaintAll(): void;
  report(message: string): void;
}

/** A finished picture, to be changed within its damage. Pixels are argb8888 or xrgb8888. */
export interface PaintedFrame extends Picture {
  readonly viewpoint: Viewpoint;
}

/**
 * Changes how the compositor paints. Each hook is called for all effects, in the order of their positions, before the
 * next hook is. The painting hooks run once for each picture that someone reads, so they must not move time on.
 */
export abstract class Effect extends Destroyable<{ fail: [reason: string] }> {
  /** An effect with a higher position paints later. */
  abstract readonly position: number;
  /** Whether its `postPaintScreen` needs all of each frame, and not only what has changed. */
  readonly needsWholeFrame: boolean = false;

  /** While it is false, the painting hooks are skipped. */
  get active(): boolean {
    return true;
  }

  reconfigure?(settings: Settings): void;
  /** Called at each frame of the clock, with its time in milliseconds. */
  advance?(time: number): void;

  windowAdded?(window: EffectWindow): void;
  /** Its title, app id, geometry or states have changed. */
  windowChanged?(window: EffectWindow): void;
  windowClosed?(window: EffectWindow): void;
  /** A layer surface, such as a bar, was shown. The hooks that paint windows are called for it too. */
  layerAdded?(layer: EffectWindow): void;
  layerClosed?(layer: EffectWindow): void;
  /** A closed window is painted for as long as any effect keeps it. */
  keeps?(window: EffectWindow): boolean;

  /** Draws beneath everything. */
  prePaintScreen?(paint: Paint): void;
  /** Draws beneath a window. */
  prePaintWindow?(window: EffectWindow, paint: Paint): void;
  /** Transforms a window with its menus, or draws on it. */
  paintWindow?(window: EffectWindow, paint: Paint): void;
  /** Draws over a window, where no effect's `paintWindow` can move the drawing. */
  postPaintWindow?(window: EffectWindow, paint: Paint): void;
  /** Transforms everything, or draws over it. */
  paintScreen?(paint: Paint): void;
  /** Changes the pixels that all of that gave. */
  postPaintScreen?(frame: PaintedFrame): void;
}
