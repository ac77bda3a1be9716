import { messageOf } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Compositor, View, Window, WindowStates } from "../compositor/index";
import type { WindowHandle } from "../server/index";
import { ChainPainter } from "./chain-painter";
import type { Effect, Stage } from "./effect";
import { EffectWindow, type WindowFacts } from "./effect-window";
import type { Settings } from "./settings";

/** The milliseconds between animation frames where the clock would tick without any pause. */
const UNPACED_INTERVAL = 16;

const NO_STATES: WindowStates = {
  activated: false,
  maximized: false,
  fullscreen: false,
  minimized: false,
  resizing: false,
};

/** The loaded effects, in order. It tells them what happens, and unloads any that fails. */
export class EffectChain extends Destroyable implements Stage {
  readonly compositor: Compositor;
  readonly report: (message: string) => void;
  readonly #painter = new ChainPainter(this);
  readonly #open = new Map<View, EffectWindow>();
  readonly #closed = new Set<EffectWindow>();
  #effects = new Map<string, Effect>();
  #lastWindowId = 0;
  #pause: Timer | undefined;

  constructor(compositor: Compositor, report: (message: string) => void) {
    super();
    this.compositor = compositor;
    this.report = report;
    const { clock, renderer, windows } = compositor;
    this.onDestroy(renderer.paintWith(this.#painter));
    this.onDestroy(() => {
      for (const owned of [...this.#effects.values(), ...this.#open.values(), ...this.#closed]) owned.destroy();
      clearTimeout(this.#pause);
    });
    for (const window of windows.all) this.#follow(window);
    this.onDestroy(windows.on("add", (window) => this.#follow(window)));
    this.onDestroy(windows.list.followAll((handle) => handle.info.kind === "layer" && this.#followLayer(handle)));
    this.onDestroy(clock.on("frame", ({ time }) => this.#advance(time)));
    this.destroyWith(compositor);
  }

  /** Those of the loaded effects, in the order of painting. */
  get names(): string[] {
    return [...this.#effects.keys()];
  }

  get effects(): Effect[] {
    return [...this.#effects.values()];
  }

  get windows(): EffectWindow[] {
    return this.compositor.windows.all.flatMap(({ view }) => this.#open.get(view) ?? []);
  }

  /** Those that effects still keep. */
  get closedWindows(): EffectWindow[] {
    return [...this.#closed];
  }

  /** The window or layer surface that a view is, or is a menu of. */
  windowOf(view: View): EffectWindow | undefined {
    return this.#open.get(view.root);
  }

  /** Takes the effect. Of two at one position, the name decides, so that the order of loading never does. */
  add(name: string, effect: Effect): void {
    const entries = [...this.#effects, [name, effect] as const];
    entries.sort(([nameA, a], [nameB, b]) => a.position - b.position || (nameA < nameB ? -1 : 1));
    this.#effects = new Map(entries);
    effect.on("fail", (reason) => this.#expel(name, reason));
    this.repaintAll();
  }

  /** Returns false if it was not loaded. */
  unload(name: string): boolean {
    const effect = this.#effects.get(name);
    if (!effect) return false;
    this.#effects.delete(name);
    effect.destroy();
    this.#dropFinishedWindows();
    this.repaintAll();
    return true;
  }

  reconfigure(name: string, settings: Settings): void {
    this.#call(name, (effect) => effect.reconfigure?.(settings));
    this.repaintAll();
  }

  /** Calls `hook` with each effect in order. One that it throws for is unloaded. */
  tell(hook: (effect: Effect) => void): void {
    for (const name of this.names) this.#call(name, hook);
  }

  requestFrame(): void {
    const { clock, screens } = this.compositor;
    if (screens.refresh > 0) {
      clock.request();
      return;
    }
    this.#pause ??= setTimeout(() => {
      this.#pause = undefined;
      clock.request();
    }, UNPACED_INTERVAL);
  }

  repaint(): void {
    this.compositor.scene.invalidate();
  }

  repaintAll(): void {
    this.#painter.invalidate();
    this.repaint();
  }

  #call(name: string, hook: (effect: Effect) => void): void {
    const effect = this.#effects.get(name);
    try {
      if (effect) hook(effect);
    } catch (error) {
      this.#expel(name, messageOf(error));
    }
  }

  #expel(name: string, reason: string): void {
    if (this.unload(name)) this.report(`effect ${name} was unloaded: ${reason}`);
  }

  #advance(time: number): void {
    this.tell((effect) => effect.advance?.(time));
    this.#dropFinishedWindows();
  }

  #follow(real: Window): void {
    const { shell, view } = real;
    const facts = (): WindowFacts => ({
      title: shell.title,
      appId: shell.appId,
      geometry: real.geometry,
      states: real.states,
    });
    const window = new EffectWindow(++this.#lastWindowId, real, view, facts, this.compositor.scene);
    window.on("change", () => this.tell((effect) => effect.windowChanged?.(window)));
    this.#keep(window, view, (effect) => effect.windowClosed?.(window));
    this.tell((effect) => effect.windowAdded?.(window));
  }

  #followLayer(handle: WindowHandle): void {
    const view = this.compositor.windows.viewOf(handle) as View;
    const facts = (): WindowFacts => ({ title: "", appId: view.name, geometry: view.bounds, states: NO_STATES });
    const layer = new EffectWindow(handle.id, handle, view, facts, this.compositor.scene);
    this.#keep(layer, view, (effect) => effect.layerClosed?.(layer));
    this.tell((effect) => effect.layerAdded?.(layer));
  }

  #keep(window: EffectWindow, view: View, announceClose: (effect: Effect) => void): void {
    this.#open.set(view, window);
    window.on("close", () => {
      this.#open.delete(view);
      this.tell(announceClose);
      this.#closed.add(window);
      this.#dropFinishedWindows();
    });
  }

  #dropFinishedWindows(): void {
    for (const window of this.#closed) {
      if (this.effects.some((effect) => effect.keeps?.(window))) continue;
      this.#closed.delete(window);
      window.destroy();
      this.repaint();
    }
  }
}
