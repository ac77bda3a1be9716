import { ORIGIN, type Rect, rectAt, roundOut } from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import type { Scene, View, Window, WindowStates } from "../compositor/index";
import { isSurface, itemsOf, type PaintItem } from "../compositor/index";
import { transformSize } from "../image/transform";
import { type BufferRef, createPixels, drawPixels } from "../server/index";

export interface WindowFacts {
  readonly title: string;
  readonly appId: string;
  readonly geometry: Rect;
  readonly states: WindowStates;
}

/** What a surface showed, kept readable whatever becomes of the surface and its client. */
interface HeldSurface {
  readonly hold: BufferRef;
  readonly from: Rect;
  readonly transform: number;
  readonly rect: Rect;
}

/**
 * A window as effects see it, which can outlast the real one. By the time that closes its buffers may be gone, so this
 * always holds the current ones. They are copied only if an effect keeps the window.
 */
export class EffectWindow extends Destroyable<{ change: []; close: [] }> {
  /** Counts from 1, in the order of opening. */
  readonly id: number;
  readonly #window: Window;
  #facts: WindowFacts;
  #held: HeldSurface[] = [];
  #remains: PaintItem[] = [];
  #beneath = new Set<View>();

  constructor(id: number, window: Window, scene: Scene) {
    super();
    this.id = id;
    this.#window = window;
    this.#facts = factsOf(window);
    this.#hold();
    this.onDestroy(() => this.#release());
    this.onDestroy(window.view.on("change", () => this.#hold()));
    this.onDestroy(window.on("change", () => this.#review()));
    this.onDestroy(window.onDestroy(() => this.#close(scene)));
  }

  /** Those of a closed window are its last. */
  get facts(): WindowFacts {
    return this.#facts;
  }

  get closed(): boolean {
    return this.#window.destroyed;
  }

  /** The last picture of a closed window. */
  get remains(): readonly PaintItem[] {
    return this.#remains;
  }

  /** Whether it lay over a view when it closed. */
  covered(view: View): boolean {
    return this.#beneath.has(view);
  }

  #review(): void {
    // A window that is being unmapped has no size, which is no news to effects.
    if (!this.#window.view.surface.buffer) return;
    const facts = factsOf(this.#window);
    if (Bun.deepEquals(facts, this.#facts)) return;
    this.#facts = facts;
    this.emit("change");
  }

  #hold(): void {
    const held = itemsOf(this.#window.view).flatMap(({ content, rect }) =>
      isSurface(content) && content.buffer
        ? { hold: content.buffer.ref(), from: content.bufferCrop, transform: content.transform, rect }
        : [],
    );
    if (held.length === 0) return;
    this.#release();
    this.#held = held;
  }

  #release(): void {
    for (const { hold } of this.#held.splice(0)) hold.destroy();
  }

  #close(scene: Scene): void {
    const views = scene.visibleViews();
    const place = views.indexOf(this.#window.view);
    this.emit("close");
    if (!this.destroyed && place >= 0) {
      this.#beneath = new Set(views.slice(0, place));
      this.#remains = this.#held.map(copyOf);
    }
    this.#release();
  }
}

function factsOf({ shell, geometry, states }: Window): WindowFacts {
  return { title: shell.title, appId: shell.appId, geometry, states };
}

function copyOf({ hold, from, transform, rect }: HeldSurface): PaintItem {
  const content = createPixels(roundOut(rectAt(ORIGIN, transformSize(from, transform))));
  hold.buffer.read((pixels) => drawPixels(content, pixels, { from, transform }));
  return { content, rect, opacity: 1 };
}
