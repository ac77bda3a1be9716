import { WlShm } from "../../../../protocols/wayland";
import {
  boundingRect,
  clamp,
  EMPTY_RECT,
  intersect,
  ORIGIN,
  type Rect,
  rectAt,
  type Size,
  sameRect,
  sameSize,
} from "../../base/geometry";
import { revoke } from "../../ffi/mapping";
import { MAX_SIDE } from "../../image/pixels";
import {
  type Color,
  createPixels,
  Destroyable,
  drawPixels,
  fillPixels,
  type PendingCopy,
  type Pixels,
  Region,
} from "../../server/index";
import { damageSince, revisionOf } from "./damage-log";
import { isFilter, isSurface, type PaintItem } from "./paint-item";
import { Sprite } from "./sprite";

/** Beyond this many rectangles, redrawing their bounds is cheaper than visiting each. */
export const MAX_DAMAGE_RECTS = 32;

/** Rectangles that cross make a region of their count squared, so beyond this many none is built. */
const MAX_EXACT_RECTS = 256;

/** The part of the outputs' space that a canvas shows, and in how many pixels. */
export interface Viewpoint {
  readonly area: Rect;
  readonly scale: number;
  readonly size: Size;
}

export function viewpointOfArea(area: Rect, scale: number): Viewpoint {
  const pixels = (length: number): number => clamp(Math.round(length * scale), 1, MAX_SIDE);
  return { area, scale, size: { width: pixels(area.width), height: pixels(area.height) } };
}

export const TRANSPARENT: Color = [0, 0, 0, 0];

/** What a canvas shows. */
export interface CanvasSource {
  /** An opaque one makes a picture without alpha. */
  readonly background: Color;
  viewpoint(): Viewpoint;
  /** From back to front. */
  items(): PaintItem[];
  postProcessor?(): PostProcessor | null;
}

/** Makes what readers get out of what was drawn, which it must leave as it is. */
export interface PostProcessor {
  finish(drawn: Picture, canvas: Canvas): Picture;
}

/** Pixels, and those of them that the last update changed. */
export interface Picture {
  readonly pixels: Pixels;
  readonly damage: Region;
}

interface Drawn {
  readonly sprite: Sprite;
  readonly index: number;
  readonly revision: number;
}

/** A picture of part of the scene. It costs nothing until it is updated, and then redraws only what differs. */
export class Canvas extends Destroyable<{ damage: [damage: Region] }> {
  readonly source: CanvasSource;
  readonly format: number;
  #readers = 0;
  #pixels: Pixels | null = null;
  /** Where `#pixels` lags behind `#sprites`. */
  #stale = Region.EMPTY;
  #whole = EMPTY_RECT;
  #sprites: readonly Sprite[] = [];
  #drawn = new Map<PaintItem["content"], Drawn>();

  constructor(source: CanvasSource) {
    super();
    this.source = source;
    this.format = source.background[3] === 255 ? WlShm.Format.xrgb8888 : WlShm.Format.argb8888;
    this.onDestroy(() => this.#free());
  }

  /** Counts a reader until the returned function is called. The canvas goes with its last one. */
  hold(): () => void {
    this.#readers++;
    return () => --this.#readers === 0 && this.destroy();
  }

  /** Brings the picture up to date. It is valid until the next update. */
  update(): Pixels {
    const changed = this.#survey();
    const drawn = this.#catchUp();
    const finished = this.source.postProcessor?.()?.finish(drawn, this);
    this.#announce(finished?.damage ?? changed);
    return (finished ?? drawn).pixels;
  }

  /** As `update`, for one copy. A picture that is mostly new is drawn straight into that, which halves the work. */
  prepareCopy(): PendingCopy["copyTo"] {
    if (this.source.postProcessor?.()) {
      const pixels = this.update();
      return (target, options) => drawPixels(target, pixels, options);
    }
    const changed = this.#survey();
    const whole = this.#whole;
    this.#announce(changed);
    return (target, options) => {
      const { from = whole, transform = 0, clip = Region.EVERYTHING } = options;
      const isPlain = transform === 0 && sameRect(from, whole) && sameSize(target, whole);
      const wanted = clip.intersect(whole);
      if (isPlain && 2 * areaOf(changed.rects) > areaOf(wanted.rects)) this.#paint(target, wanted);
      else drawPixels(target, this.#catchUp().pixels, options);
    };
  }

  /** Lays out what there is to draw, and returns where that differs from the last time. */
  #survey(): Region {
    this.assertAlive();
    const { area, scale, size } = this.source.viewpoint();
    const whole = rectAt(ORIGIN, size);
    const resized = !sameSize(this.#whole, whole);
    if (resized) this.#free();
    this.#whole = whole;
    this.#sprites = this.source
      .items()
      .map((item) => new Sprite(item, area, scale))
      .filter(({ to }) => intersect(to, whole));
    const differences = this.#compare(this.#sprites);
    const changed = Region.of(resized ? [whole] : differences)
      .intersect(whole)
      .simplify(MAX_DAMAGE_RECTS);
    this.#stale = resized ? changed : this.#stale.union(changed).simplify(MAX_DAMAGE_RECTS);
    return changed;
  }

  /** Paints what is out of date in the canvas's own pixels. */
  #catchUp(): Picture {
    const damage = this.#withWholeFilters(this.#stale);
    this.#stale = Region.EMPTY;
    this.#pixels ??= createPixels(this.#whole, this.format);
    if (!damage.isEmpty) this.#paint(this.#pixels, damage);
    return { pixels: this.#pixels, damage };
  }

  /** A filter reads all that lies beneath it, so it cannot be drawn again in part. */
  #withWholeFilters(damage: Region): Region {
    const filters = this.#sprites.filter(({ content }) => isFilter(content));
    for (let grown = damage; ; ) {
      const touched = filters.findIndex(({ to }) => !grown.intersect(to).isEmpty);
      if (touched < 0) return grown;
      for (const { to } of filters.splice(touched, 1)) grown = grown.union(to).intersect(this.#whole);
    }
  }

  #announce(damage: Region): void {
    if (!damage.isEmpty) this.emit("damage", damage);
  }

  /** Notes these sprites as drawn, and returns where they differ from the last ones. */
  #compare(sprites: readonly Sprite[]): Rect[] {
    const before = this.#drawn;
    const changed: Rect[] = [];
    let highestIndex = -1;
    this.#drawn = new Map();
    sprites.forEach((sprite, index) => {
      const { content, to } = sprite;
      const old = before.get(content);
      this.#drawn.set(content, { sprite, index, revision: isSurface(content) ? revisionOf(content) : 0 });
      // Of any two that have changed places, this finds the one that is now in front.
      if (!old || old.index < highestIndex || !sprite.matches(old.sprite)) {
        changed.push(to);
        return;
      }
      before.delete(content);
      highestIndex = old.index;
      if (!isSurface(content)) return;
      const damage = damageSince(content, old.revision);
      changed.push(...(damage ? sprite.touchedBy(content, damage.simplify(MAX_EXACT_RECTS)).rects : [to]));
    });
    for (const { sprite } of before.values()) changed.push(sprite.to);
    return changed.length > MAX_EXACT_RECTS ? [boundingRect(changed)] : changed;
  }

  #paint(target: Pixels, damage: Region): void {
    // From the front, to learn how little of each shows; then from the back, to draw that.
    const strokes: { sprite: Sprite; solid: Region; blended: Region }[] = [];
    let uncovered = damage;
    for (const sprite of this.#sprites.toReversed()) {
      if (uncovered.isEmpty) break;
      const covered = uncovered.intersect(sprite.to);
      const shown = sprite.clip ? covered.intersect(sprite.clip) : covered;
      if (shown.isEmpty) continue;
      // What a filter reads must be drawn even where something in front hides it.
      if (isFilter(sprite.content)) uncovered = uncovered.union(damage.intersect(sprite.to));
      const solid = shown.intersect(sprite.opaque);
      strokes.push({ sprite, solid, blended: shown.subtract(solid) });
      if (uncovered.rects.length <= MAX_EXACT_RECTS) uncovered = uncovered.subtract(solid);
    }
    if (!uncovered.isEmpty) fillPixels(target, this.source.background, { clip: uncovered });
    for (const { sprite, solid, blended } of strokes.reverse()) {
      sprite.draw(target, solid, false);
      sprite.draw(target, blended, true);
    }
  }

  #free(): void {
    if (this.#pixels) revoke(this.#pixels.data);
    this.#pixels = null;
  }
}

function areaOf(rects: readonly Rect[]): number {
  return rects.reduce((sum, { width, height }) => sum + width * height, 0);
}
