import { ORIGIN, rectAt, type Size } from "../../base/geometry";
import { Destroyable, type Feed, type PendingCopy, type Pixels, Region, type Unsubscribe } from "../../server/index";
import type { Scene } from "../scene/scene";
import { type Canvas, MAX_DAMAGE_RECTS } from "./canvas";

/** One reader's view of a canvas, which others may be reading too. */
export class CanvasFeed extends Destroyable implements Feed {
  readonly #canvas: Canvas;
  readonly #scene: Scene;
  #unread = Region.EVERYTHING;

  constructor(canvas: Canvas, scene: Scene) {
    super();
    this.#canvas = canvas;
    this.#scene = scene;
    this.onDestroy(canvas.hold());
    this.onDestroy(
      canvas.on("damage", (damage) => {
        this.#unread = this.#unread.union(damage).simplify(MAX_DAMAGE_RECTS);
      }),
    );
    this.destroyWith(canvas);
  }

  get size(): Size {
    return this.#canvas.source.viewpoint().size;
  }

  get format(): number {
    return this.#canvas.format;
  }

  read(): { pixels: Pixels; damage: Region } {
    const pixels = this.#canvas.update();
    return { pixels, damage: this.#takeUnread(pixels) };
  }

  readForCopy(): PendingCopy {
    const copyTo = this.#canvas.prepareCopy();
    return { copyTo, damage: this.#takeUnread(this.size) };
  }

  onChange(listener: () => void): Unsubscribe {
    const unsubscribe = this.#scene.on("change", () => listener());
    const unwatch = this.onDestroy(unsubscribe);
    return () => {
      unwatch();
      unsubscribe();
    };
  }

  #takeUnread(size: Size): Region {
    const damage = this.#unread.intersect(rectAt(ORIGIN, size));
    this.#unread = Region.EMPTY;
    return damage;
  }
}
