import { isEmpty, type Rect, rectFromEdges, type Size } from "../../base/geometry";
import type { ShadowHint } from "../../server/plasma/index";
import type { PaintItem } from "./paint-item";

type Place = keyof ShadowHint["tiles"];

/** The tiles of a shadow around `area`. */
export function shadowItems({ offsets, tiles }: ShadowHint, area: Rect): PaintItem[] {
  const [left, top] = [area.x - offsets.left, area.y - offsets.top];
  const [right, bottom] = [area.x + area.width + offsets.right, area.y + area.height + offsets.bottom];
  // Around a small window the tiles shrink, since they would be twice as dark where they overlapped.
  const sizeOf = (place: Place): Size => ({
    width: Math.min(tiles[place]?.size.width ?? 0, (right - left) / 2),
    height: Math.min(tiles[place]?.size.height ?? 0, (bottom - top) / 2),
  });
  const [topLeft, topRight] = [sizeOf("topLeft"), sizeOf("topRight")];
  const [bottomLeft, bottomRight] = [sizeOf("bottomLeft"), sizeOf("bottomRight")];
  const rects: Record<Place, Rect> = {
    topLeft: { x: left, y: top, ...topLeft },
    topRight: { x: right - topRight.width, y: top, ...topRight },
    bottomLeft: { x: left, y: bottom - bottomLeft.height, ...bottomLeft },
    bottomRight: { x: right - bottomRight.width, y: bottom - bottomRight.height, ...bottomRight },
    top: rectFromEdges(left + topLeft.width, top, right - topRight.width, top + sizeOf("top").height),
    bottom: rectFromEdges(left + bottomLeft.width, bottom - sizeOf("bottom").height, right - bottomRight.width, bottom),
    left: rectFromEdges(left, top + topLeft.height, left + sizeOf("left").width, bottom - bottomLeft.height),
    right: rectFromEdges(right - sizeOf("right").width, top + topRight.height, right, bottom - bottomRight.height),
  };
  return Object.entries(tiles)
    .map(([place, { pixels }]) => ({ content: pixels, rect: rects[place as Place], opacity: 1 }))
    .filter(({ rect }) => !isEmpty(rect));
}
