import { ORIGIN, rectAt, scaleRect, subtractPoints, translate } from "../../base/geometry";
import { type BackdropFilter, isSurface, type PaintItem } from "../../compositor/index";
import type { Region, Surface } from "../../server/index";
import { Effect } from "../effect";
import type { Paint } from "../paint";

/** Changes what shows through the surfaces that ask for it. */
export abstract class BackdropEffect<Hint> extends Effect {
  /** A canvas knows an item by its content, so a filter is kept for as long as it is right. */
  #filters = new WeakMap<Surface, { hint: Hint; region: Region; filter: BackdropFilter }>();

  /** What a surface asks for, and in which part of it. */
  protected abstract wishOf(surface: Surface): { hint: Hint; region: Region } | null;

  /** Changes the pixels in place. `scale` is how many there are to a logical one. */
  protected abstract process(hint: Hint, ...args: Parameters<BackdropFilter["process"]>): void;

  /** Has every backdrop processed anew. */
  protected invalidate(): void {
    this.#filters = new WeakMap();
  }

  override paintScreen(paint: Paint): void {
    // In a picture of one window there is nothing behind it.
    if (paint.kind === "screen") paint.items = paint.items.flatMap((item) => [...this.#itemsBehind(item), item]);
  }

  #itemsBehind(item: PaintItem): PaintItem[] {
    const { content: surface, rect } = item;
    const wish = isSurface(surface) && this.wishOf(surface);
    if (!wish) return [];
    const region = wish.region.intersect(rectAt(ORIGIN, surface.size));
    if (region.isEmpty) return [];
    const placed = scaleRect(region.bounds, rect.width / surface.size.width, rect.height / surface.size.height);
    return [{ ...item, content: this.#filterFor(surface, wish.hint, region), rect: translate(placed, rect) }];
  }

  #filterFor(surface: Surface, hint: Hint, region: Region): BackdropFilter {
    const kept = this.#filters.get(surface);
    if (kept?.hint === hint && kept.region.equals(region)) return kept.filter;
    const filter: BackdropFilter = {
      shape: region.translate(subtractPoints(ORIGIN, region.bounds)),
      process: (pixels, scale) => this.process(hint, pixels, scale),
    };
    this.#filters.set(surface, { hint, region, filter });
    return filter;
  }
}
