import { ORIGIN, rectAt, sameSize } from "../base/geometry";
import type { Canvas, Painter, Picture, RenderTarget, View } from "../compositor/index";
import { itemsOf, type PaintItem } from "../compositor/index";
import { revoke } from "../ffi/mapping";
import { type Color, createPixels, drawPixels, type Pixels, Region } from "../server/index";
import type { EffectChain } from "./chain";
import type { Effect } from "./effect";
import type { EffectWindow } from "./effect-window";
import { Paint } from "./paint";

/** A window or a layer surface with its menus; or a view that belongs to none, such as a drag's icon. */
interface Slice {
  readonly window: EffectWindow | undefined;
  readonly views: View[];
}

/** A canvas's picture after the effects that change pixels. */
interface Finished {
  readonly pixels: Pixels;
  readonly effects: readonly Effect[];
  readonly revision: number;
}

/** Runs the chain's painting hooks for the renderer. */
export class ChainPainter implements Painter {
  readonly #chain: EffectChain;
  readonly #colors = new WeakMap<RenderTarget, Map<string, Color>>();
  readonly #finished = new WeakMap<Canvas, Finished | null>();
  #revision = 0;

  constructor(chain: EffectChain) {
    this.#chain = chain;
  }

  /** Has all pixels finished again. */
  invalidate(): void {
    this.#revision++;
  }

  items(target: RenderTarget): PaintItem[] {
    const screen = new Paint(target.kind);
    this.#run((effect) => effect.prePaintScreen?.(screen));
    for (const { window, views } of this.#slicesOf(target)) {
      const items = views.flatMap(itemsOf);
      screen.items.push(...(window ? this.#paintWindow(window, items, target) : items));
    }
    screen.items.push(...target.cursor());
    this.#run((effect) => effect.paintScreen?.(screen));
    return this.#withSteadyColors(screen.items, target);
  }

  /** Works on a copy, since the canvas goes on from its own pixels. */
  finish(drawn: Picture, canvas: Canvas): Picture {
    const effects = this.#chain.effects.filter((effect) => effect.postPaintScreen && effect.active);
    const last = this.#finished.get(canvas);
    const everything = Region.of([rectAt(ORIGIN, drawn.pixels)]);
    if (effects.length === 0) {
      if (!last) return drawn;
      this.#keep(canvas, null);
      return { pixels: drawn.pixels, damage: everything };
    }
    const fits = last && sameSize(last.pixels, drawn.pixels);
    const pixels = fits ? last.pixels : createPixels(drawn.pixels, drawn.pixels.format);
    const current = fits && last.revision === this.#revision && sameMembers(last.effects, effects);
    if (current && drawn.damage.isEmpty) return { pixels, damage: drawn.damage };

    const damage = current && !effects.some((effect) => effect.needsWholeFrame) ? drawn.damage : everything;
    this.#keep(canvas, { pixels, effects, revision: this.#revision });
    drawPixels(pixels, drawn.pixels, { clip: damage });
    const frame = { pixels, damage, viewpoint: canvas.source.viewpoint() };
    this.#run((effect) => effect.postPaintScreen?.(frame));
    return frame;
  }

  #run(hook: (effect: Effect) => void): void {
    this.#chain.tell((effect) => effect.active && hook(effect));
  }

  /** From back to front. A closed window stays over whatever it covered. */
  #slicesOf(target: RenderTarget): Slice[] {
    const chain = this.#chain;
    const slices: Slice[] = [];
    for (const view of target.views()) {
      const window = chain.windowOf(view);
      const last = slices.at(-1);
      if (last && window && last.window === window) last.views.push(view);
      else slices.push({ window, views: [view] });
    }
    for (const window of target.kind === "screen" && !chain.compositor.scene.locked ? chain.closedWindows : []) {
      const below = slices.findLastIndex(({ views }) => views.some((view) => window.covered(view)));
      slices.splice(below + 1, 0, { window, views: [] });
    }
    return slices;
  }

  #paintWindow(window: EffectWindow, items: readonly PaintItem[], { kind }: RenderTarget): PaintItem[] {
    const paint = new Paint(kind);
    this.#run((effect) => effect.prePaintWindow?.(window, paint));
    paint.items.push(...items, ...window.remains);
    this.#run((effect) => effect.paintWindow?.(window, paint));
    this.#run((effect) => effect.postPaintWindow?.(window, paint));
    return paint.items;
  }

  /** A canvas knows an item by its content, so each fill gets a colour object that is its own from frame to frame. */
  #withSteadyColors(items: readonly PaintItem[], target: RenderTarget): PaintItem[] {
    const [before, now] = [this.#colors.get(target), new Map<string, Color>()];
    this.#colors.set(target, now);
    return items.map((item) => {
      if (!isColor(item.content)) return item;
      let key = `${item.content} ${Object.values(item.rect)}`;
      while (now.has(key)) key += "'";
      const content: Color = before?.get(key) ?? [...item.content];
      now.set(key, content);
      return { ...item, content };
    });
  }

  #keep(canvas: Canvas, finished: Finished | null): void {
    const last = this.#finished.get(canvas);
    if (last && last.pixels !== finished?.pixels) revoke(last.pixels.data);
    this.#finished.set(canvas, finished);
    if (last === undefined) canvas.onDestroy(() => this.#keep(canvas, null));
  }
}

function isColor(content: PaintItem["content"]): content is Color {
  return Array.isArray(content);
}

function sameMembers<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((member, index) => member === b[index]);
}
