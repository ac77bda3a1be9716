import { WlShm } from "../../../protocols/wayland";
import { ORIGIN, type Point, rectAt, samePoint } from "../base/geometry";
import type { Screen } from "../compositor/index";
import { MAX_DAMAGE_RECTS } from "../compositor/index";
import { transformSize } from "../image/transform";
import { type CursorFeed, createPixels, Destroyable, type Feed, Region } from "../server/index";
import type { Monitor } from "./backend";
import type { BackendLink } from "./link";

/** Sends a screen's pictures to its monitor: only when they differ, and one at a time. */
export class Presenter extends Destroyable {
  readonly #link: BackendLink;
  readonly #screen: Screen;
  readonly #monitor: Monitor;
  #picture: { feed: Feed; withCursor: boolean } | undefined;
  #cursor: CursorFeed | undefined;
  #hotspot: Point = ORIGIN;
  #busy = false;
  /** Damage that is due besides the feed's. Unless it is null, a picture is due even if there is none. */
  #extraDamage: Region | null = Region.EVERYTHING;

  constructor(link: BackendLink, screen: Screen, monitor: Monitor) {
    super();
    this.#link = link;
    this.#screen = screen;
    this.#monitor = monitor;
    this.onDestroy(link.compositor.scene.on("change", this.#update));
    this.onDestroy(() => link.clock?.frameDone(this));
    this.#updateSoon();
  }

  frameDone(): void {
    this.#busy = false;
    this.#link.clock?.frameDone(this);
    this.#updateSoon();
  }

  /** Sends a picture with at least this damage, whether or not anything changes. */
  repaint(damage: Region): void {
    this.#extraDamage = this.#extraDamage?.union(damage).simplify(MAX_DAMAGE_RECTS) ?? damage;
    this.#updateSoon();
  }

  #updateSoon(): void {
    if (!this.destroyed) this.#link.compositor.display.defer(this.#update);
  }

  readonly #update = (): void => {
    try {
      if (!this.destroyed) this.#updateCursor();
      if (!this.destroyed && !this.#busy) this.#updatePicture();
    } catch (error) {
      this.#link.end(error);
    }
  };

  #updatePicture(): void {
    const frame = this.#read();
    if (!frame || (frame.damage.isEmpty && !this.#extraDamage)) return;
    const damage = frame.damage.union(this.#extraDamage ?? Region.EMPTY).intersect(rectAt(ORIGIN, frame.pixels));
    [this.#busy, this.#extraDamage] = [true, null];
    this.#link.clock?.frameStarted(this);
    this.#monitor.present(frame.pixels, damage);
  }

  #read(): ReturnType<Feed["read"]> | null {
    const { output, state } = this.#screen;
    if (!output) {
      // A screen that is turned off is black.
      if (!this.#picture && !this.#extraDamage) return null;
      this.#picture = undefined;
      const pixels = createPixels(transformSize(state.mode, state.transform), WlShm.Format.xrgb8888);
      return { pixels, damage: Region.EVERYTHING };
    }
    // The monitor's own cursor cannot show where a client has moved the pointer.
    const withCursor = !this.#monitor.showCursor || this.#link.pointerMovedByOthers;
    if (this.#picture?.withCursor !== withCursor || this.#picture.feed.destroyed) {
      this.#picture?.feed.destroy();
      const feed = this.#own(this.#link.compositor.renderer.open(output, { cursor: withCursor }));
      this.#picture = { feed, withCursor };
    }
    return this.#picture.feed.read();
  }

  #updateCursor(): void {
    const { output } = this.#screen;
    if (!output || !this.#monitor.showCursor) return;
    if (this.#cursor?.destroyed !== false) this.#cursor = this.#own(this.#link.compositor.renderer.openCursor(output));
    const [{ pixels, damage }, { hotspot }] = [this.#cursor.read(), this.#cursor];
    if (damage.isEmpty && samePoint(hotspot, this.#hotspot)) return;
    this.#hotspot = hotspot;
    this.#monitor.showCursor({ pixels, hotspot });
  }

  #own<F extends Feed>(feed: F): F {
    feed.onDestroy(this.onDestroy(() => feed.destroy()));
    return feed;
  }
}
