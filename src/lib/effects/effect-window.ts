import { ORIGIN, type Rect, rectAt, roundOut } from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import type { Hints, Scene, View, WindowStates } from "../compositor/index";
import { hintOf, isSurface, itemsOf, type PaintItem } from "../compositor/index";
import { transformSize } from "../image/transform";
import { type BufferRef, createPixels, drawPixels, type Unsubscribe } from "../server/index";

export interface WindowFacts {
  readonly title: string;
  readonly appId: string;
  readonly geometry: Rect;
  readonly states: WindowStates;
}

/** The window or layer surface behind an `EffectWindow`. */
export interface Original extends Pick<Destroyable, "destroyed" | "onDestroy"> {
  on(event: "change", listener: () => void): Unsubscribe;
}

/** What a surface showed, kept readable whatever becomes of the surface and its client. */
interface HeldSurface {
  readonly hold: BufferRef;
  readonly from: Rect;
  readonly transform: number;
  readonly rect: Rect;
  readonly opacity: number;
}

/**
 * A window or a layer surface as effects see it, which can outlast the real one. By the time that closes its buffers may
 * be gone, so this always holds the current ones. They are copied only if an effect keeps the window.
 */
export class EffectWindow extends Destroyable<{ change: []; close: [] }> {
  /** Counts from 1, in the order of opening. */
  readonly id: number;
  readonly #original: Original;
  readonly #view: View;
  readonly #readFacts: () => WindowFacts;
  #facts: WindowFacts;
  #slide: Hints["slide"] | null = null;
  #held: HeldSurface[] = [];
  #shadow: PaintItem[] = [];
  #remains: PaintItem[] = [];
  #beneath = new Set<View>();

  constructor(id: number, original: Original, view: View, readFacts: () => WindowFacts, scene: Scene) {
    super();
    this.id = id;
    this.#original = original;
    this.#view = view;
    this.#readFacts = readFacts;
    this.#facts = readFacts();
    this.#hold();
    this.onDestroy(() => this.#release());
    this.onDestroy(view.on("change", () => this.#hold()));
    this.onDestroy(original.on("change", () => this.#review()));
    this.onDestroy(original.onDestroy(() => this.#close(scene)));
  }

  /** Those of a closed window are its last. */
  get facts(): WindowFacts {
    return this.#facts;
  }

  /** From where it wants to slide in, if it has said. */
  get slide(): Hints["slide"] | null {
    return this.#slide;
  }

  get closed(): boolean {
    return this.#original.destroyed;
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
    if (!this.#view.surface.buffer) return;
    const facts = this.#readFacts();
    if (Bun.deepEquals(facts, this.#facts)) return;
    this.#facts = facts;
    this.emit("change");
  }

  #hold(): void {
    const items = itemsOf(this.#view);
    const held = items.flatMap(({ content, rect, opacity }) =>
      isSurface(content) && content.buffer
        ? { hold: content.buffer.ref(), from: content.bufferCrop, transform: content.transform, rect, opacity }
        : [],
    );
    if (held.length === 0) return;
    this.#release();
    this.#held = held;
    this.#shadow = items.filter(({ content }) => "data" in content);
    this.#slide = hintOf(this.#view.surface, "slide");
  }

  #release(): void {
    for (const { hold } of this.#held.splice(0)) hold.destroy();
  }

  #close(scene: Scene): void {
    const views = scene.visibleViews();
    const place = views.indexOf(this.#view);
    this.emit("close");
    if (!this.destroyed && place >= 0) {
      this.#beneath = new Set(views.slice(0, place));
      this.#remains = [...this.#shadow, ...this.#held.map(copyOf)];
    }
    this.#release();
  }
}

function copyOf({ hold, from, transform, rect, opacity }: HeldSurface): PaintItem {
  const content = createPixels(roundOut(rectAt(ORIGIN, transformSize(from, transform))));
  hold.buffer.read((pixels) => drawPixels(content, pixels, { from, transform }));
  return { content, rect, opacity };
}
