import { EffectPlugin, type PluginInstance } from "../ffi/effect-plugin";
import { requireFormat } from "../image/formats";
import { Effect, type PaintedFrame, type Stage } from "./effect";
import type { Settings } from "./settings";

/** An effect in a shared object, which works on the pixels of whole frames. */
export class BinaryEffect extends Effect {
  readonly position: number;
  override readonly needsWholeFrame = true;
  readonly #stage: Stage;
  readonly #plugin: EffectPlugin;
  #instance: PluginInstance;
  #animating = false;

  constructor({ position, path }: { position: number; path: string }, stage: Stage, settings: Settings) {
    super();
    this.position = position;
    this.#stage = stage;
    this.#plugin = new EffectPlugin(path).destroyWith(this);
    try {
      this.#instance = this.#plugin.create(settings);
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  override reconfigure(settings: Settings): void {
    this.#instance.destroy();
    this.#instance = this.#plugin.create(settings);
  }

  override advance(): void {
    if (this.#animating) this.#stage.repaintAll();
    this.#animating = false;
  }

  override postPaintScreen({ pixels, viewpoint: { area, scale } }: PaintedFrame): void {
    const [{ hasAlpha }, time] = [requireFormat(pixels.format), this.#stage.compositor.clock.now()];
    if (!this.#instance.paint({ ...pixels, hasAlpha, x: area.x, y: area.y, scale, time })) return;
    this.#animating = true;
    this.#stage.requestFrame();
  }
}
