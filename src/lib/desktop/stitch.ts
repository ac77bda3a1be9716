import { inflate, ORIGIN, type Rect, rectAt, rectFromEdges, type Size, sameRect, sameSize } from "../base/geometry";
import { drawPixels } from "../image/draw";
import { Image } from "../image/image";
import { createPixels } from "../image/pixels";
import { Region } from "../image/region";
import { transformSize } from "../image/transform";
import type { Frame } from "./parts";

/** A frame, and the logical rectangle that it shows. */
export interface Tile extends Frame {
  readonly area: Rect;
  /** Its pixels for each logical unit. */
  readonly scale: number;
}

/**
 * A picture of a logical region, at `scale` pixels for each unit. What no tile covers is transparent.
 * It may take over the memory of a tile.
 */
export function stitch(tiles: readonly Tile[], region: Rect, scale: number): Image {
  const [only, another] = tiles;
  if (only && !another && only.transform === 0 && only.scale === scale && sameRect(only.area, region)) {
    return Image.adopt(only.pixels);
  }
  const exact = tiles.filter((tile) => tile.scale === scale);
  const [column, row] = [axisMap(exact, "x", "width", scale), axisMap(exact, "y", "height", scale)];
  const [left, top] = [column(region.x), row(region.y)];
  const place = ({ x, y, width, height }: Rect): Rect =>
    rectFromEdges(column(x) - left, row(y) - top, column(x + width) - left, row(y + height) - top);

  const { width, height } = place(region);
  const image = new Image({ width: Math.max(1, width), height: Math.max(1, height) });
  for (const tile of tiles) {
    const to = place(tile.area);
    if (tile.scale === scale)
      drawPixels(image, tile.pixels, { to: rectAt(to, uprightSize(tile)), transform: tile.transform });
    else if (Number.isInteger(scale) && Number.isInteger(scale / tile.scale)) enlargeAsGrim(image, tile, to);
    else resample(image, tile, to);
  }
  return image;
}

function uprightSize({ pixels, transform }: Frame): Size {
  return transformSize(pixels, transform);
}

/**
 * From logical coordinates to pixels, along one axis. At a fractional scale an output's logical size is rounded, so
 * mere multiplying would lose its last pixel or leave a gap: positions count from the edges of the outputs instead.
 */
function axisMap(tiles: readonly Tile[], start: "x" | "y", extent: keyof Size, scale: number): (at: number) => number {
  const known = new Map<number, number>();
  const compute = (at: number): number => {
    const around = tiles.filter(({ area }) => area[start] < at && at <= area[start] + area[extent]);
    const candidates = around.map((tile) => {
      const offset = at - tile.area[start];
      const pixels = offset === tile.area[extent] ? uprightSize(tile)[extent] : Math.round(offset * scale);
      return toPixels(tile.area[start]) + pixels;
    });
    return candidates.length > 0 ? Math.max(...candidates) : Math.round(at * scale);
  };
  const toPixels = (at: number): number => known.getOrInsertComputed(at, compute);
  return toPixels;
}

/** Bilinear, with an outermost pixel that fades out, so that baselines that grim made still match. */
function enlargeAsGrim(image: Image, { pixels, transform }: Tile, to: Rect): void {
  const bordered = createPixels(inflate(rectAt(ORIGIN, pixels), 1));
  drawPixels(bordered, pixels, { to: rectAt({ x: 1, y: 1 }, pixels) });
  const factor = to.width / transformSize(pixels, transform).width;
  drawPixels(image, bordered, { to: inflate(to, factor), clip: Region.of([to]), transform, filter: "bilinear" });
}

function resample(image: Image, { pixels, transform }: Tile, to: Rect): void {
  // Bilinear filtering skips pixels below half size, so a large step is taken in halves.
  const wanted = transformSize(to, transform);
  const halve = (side: number, least: number): number => (side > 2 * least ? Math.ceil(side / 2) : side);
  let source = pixels;
  for (;;) {
    const half = { width: halve(source.width, wanted.width || 1), height: halve(source.height, wanted.height || 1) };
    if (sameSize(half, source)) break;
    const smaller = createPixels(half);
    drawPixels(smaller, source);
    source = smaller;
  }
  drawPixels(image, source, { to, transform, filter: "bilinear" });
}
