import {
  inflate,
  intersect,
  ORIGIN,
  type Rect,
  rectAt,
  rectFromEdges,
  relativeTo,
  sameRect,
  sameSize,
  scaleRect,
  translate,
} from "../../base/geometry";
import { roundEdges } from "../../image/draw";
import { transformSize } from "../../image/transform";
import { createPixels, drawPixels, fillPixels, type Pixels, Region, type Surface } from "../../server/index";
import { type BackdropFilter, isFilter, isSurface, type PaintItem } from "./paint-item";

/** A paint item, placed on the pixels of one canvas. */
export class Sprite {
  readonly content: PaintItem["content"];
  readonly opacity: number;
  /** In the canvas's pixels. */
  readonly to: Rect;
  /** The pixels that it may draw on, if not all. */
  readonly clip: Rect | undefined;
  readonly #scale: number;

  /** @param area The part of the outputs' space that the canvas shows, at `scale`. */
  constructor({ content, rect, opacity, clip }: PaintItem, area: Rect, scale: number) {
    this.content = content;
    this.opacity = opacity;
    this.#scale = scale;
    this.clip = clip && roundEdges(scaleRect(relativeTo(clip, area), scale));
    this.to = roundEdges(scaleRect(relativeTo(rect, area), scale));
    if (!isSurface(content) || Number.isInteger(scale)) return;
    // A client that draws for a fractional scale rounds its size, not its edges. It should not be resampled for that.
    const drawn = transformSize(content.bufferCrop, content.transform);
    if (sameSize(drawn, { width: Math.round(rect.width * scale), height: Math.round(rect.height * scale) })) {
      this.to = rectAt(this.to, drawn);
    }
  }

  /** The pixels that it hides completely. */
  get opaque(): Region {
    const { content, to } = this;
    if (this.opacity < 1 || !isSurface(content)) return Region.EMPTY;
    if (content.buffer?.hasAlpha === false) return Region.ofRect(to);
    const region = content.opaqueRegion;
    if (region.equals(Region.ofRect(rectAt(ORIGIN, content.size)))) return Region.ofRect(to);
    return region.map((rect) => {
      const { x, y, width, height } = inflate(this.#toPixels(content, rect), -this.#blur(content));
      return rectFromEdges(Math.ceil(x), Math.ceil(y), Math.floor(x + width), Math.floor(y + height));
    });
  }

  /** Whether it is drawn in the same place and manner as another. */
  matches({ to, opacity, clip }: Sprite): boolean {
    return sameRect(to, this.to) && opacity === this.opacity && sameRect(clip ?? to, this.clip ?? to);
  }

  /** The pixels that a change to part of its surface touches. */
  touchedBy(surface: Surface, damage: Region): Region {
    return damage.map((rect) => inflate(this.#toPixels(surface, rect), this.#blur(surface))).intersect(this.to);
  }

  /** Draws within `clip`, replacing what is there or blending over it. */
  draw(target: Pixels, clip: Region, blend: boolean): void {
    const { content, to, opacity } = this;
    if (clip.isEmpty) return;
    if (isSurface(content)) {
      const options = { to, clip, blend, opacity, from: content.bufferCrop, transform: content.transform };
      content.buffer?.read((pixels) => drawPixels(target, pixels, options));
    } else if (isFilter(content)) {
      this.#filter(content, target, clip);
    } else if ("data" in content) {
      drawPixels(target, content, { to, clip, blend, opacity });
    } else {
      fillPixels(target, [content[0], content[1], content[2], content[3] * opacity], { to, clip, blend });
    }
  }

  #filter(filter: BackdropFilter, target: Pixels, clip: Region): void {
    const { to, opacity } = this;
    const area = intersect(to, rectAt(ORIGIN, target));
    if (!area) return;
    const { width, height } = filter.shape.bounds;
    const shape = filter.shape.map((rect) =>
      roundEdges(translate(scaleRect(rect, to.width / width, to.height / height), to)),
    );
    const backdrop = createPixels(area);
    drawPixels(backdrop, target, { from: area });
    filter.process(backdrop, this.#scale);
    drawPixels(target, backdrop, { to: area, clip: clip.intersect(shape), opacity, blend: opacity < 1 });
  }

  #toPixels({ size }: Surface, rect: Rect): Rect {
    return translate(scaleRect(rect, this.to.width / size.width, this.to.height / size.height), this.to);
  }

  /** How far filtering can carry one of the buffer's pixels. */
  #blur({ bufferCrop, transform }: Surface): number {
    const from = transformSize(bufferCrop, transform);
    const exact = sameSize(from, this.to) && Number.isInteger(bufferCrop.x) && Number.isInteger(bufferCrop.y);
    return exact ? 0 : Math.ceil(Math.max(this.to.width / from.width, this.to.height / from.height, 1));
  }
}
