import type { WpViewport } from "../../../../protocols/viewporter";
import type { WlSurface } from "../../../../protocols/wayland";
import { clamp, ORIGIN, rectAt, type Size, sameSize } from "../../base/geometry";
import { type ShmBuffer, ShmPool, type WlProxy } from "../../client/index";
import { MAX_DAMAGE_RECTS } from "../../compositor/index";
import { MAX_SIDE } from "../../image/pixels";
import { Destroyable, drawPixels, type Pixels, Region } from "../../server/index";
import type { HostGlobals } from "./globals";

/** The pixels that a logical size has at a scale. */
export function pixelSize({ width, height }: Size, scale: number): Size {
  const side = (length: number): number => clamp(Math.round(length * scale), 1, MAX_SIDE);
  return { width: side(width), height: side(height) };
}

/** A surface of the host that shows one picture after another, copying only what each buffer lacks. */
export class HostSurface extends Destroyable {
  readonly proxy: WlProxy<WlSurface>;
  readonly #viewport: WlProxy<WpViewport> | undefined;
  readonly #pool: ShmPool;
  /** Where each buffer differs from the latest picture. */
  readonly #stale = new Map<ShmBuffer, Region>();
  #shape: { size: Size; scale: number } | undefined;

  constructor({ compositor, viewporter, shm }: HostGlobals) {
    super();
    this.proxy = compositor.createSurface().destroyWith(this);
    this.#viewport = viewporter?.getViewport(this.proxy).destroyWith(this);
    this.#pool = new ShmPool(shm).destroyWith(this);
  }

  /** Commits a picture, stretched to a logical size if need be. Without a viewporter, `scale` is a whole number. */
  show(pixels: Pixels, damage: Region, size: Size, scale: number): void {
    const layout = { ...pixelSize(size, scale), format: pixels.format };
    const reshaped = this.#reshape(size, scale);
    const changed = reshaped || !sameSize(pixels, layout) ? Region.of([rectAt(ORIGIN, layout)]) : damage;
    if (!changed.isEmpty) {
      const buffer = this.#pool.acquire(layout);
      drawPixels(buffer, pixels, { clip: this.#takeStale(buffer, changed) });
      this.proxy.attach(buffer.proxy, 0, 0);
      for (const { x, y, width, height } of changed.rects) this.proxy.damageBuffer(x, y, width, height);
    }
    this.proxy.commit();
  }

  /** Returns whether anything differs from the last picture's shape. */
  #reshape(size: Size, scale: number): boolean {
    if (this.#shape?.scale === scale && sameSize(this.#shape.size, size)) return false;
    this.#shape = { size, scale };
    if (this.#viewport) this.#viewport.setDestination(size.width, size.height);
    else this.proxy.setBufferScale(scale);
    return true;
  }

  /** What has to be drawn to bring a buffer up to date. The others fall behind by `changed`. */
  #takeStale(buffer: ShmBuffer, changed: Region): Region {
    for (const [other, stale] of this.#stale) this.#stale.set(other, stale.union(changed).simplify(MAX_DAMAGE_RECTS));
    const stale = this.#stale.get(buffer);
    if (!stale) buffer.onDestroy(() => this.#stale.delete(buffer));
    this.#stale.set(buffer, Region.EMPTY);
    return stale ?? Region.EVERYTHING;
  }
}
