import { ZwlrLayerSurfaceV1 } from "../../../protocols/wlr-layer-shell-unstable-v1";
import { clamp, type Rect, rectFromEdges } from "../base/geometry";
import type { LayerState } from "../server/index";

const { Anchor } = ZwlrLayerSurfaceV1;
const OPPOSITE = { top: "bottom", bottom: "top", left: "right", right: "left" } as const;

type Edge = keyof typeof OPPOSITE;

/** Where a layer surface goes within `bounds`, whatever size it then draws at. */
export function layerRect({ anchor, margin, size }: LayerState, bounds: Rect): Rect {
  const along = (first: Edge, min: number, room: number, wanted: number): [start: number, length: number] => {
    const last = OPPOSITE[first];
    const [atFirst, atLast] = [anchor & Anchor[first], anchor & Anchor[last]];
    const [start, end] = [min + (atFirst && margin[first]), min + room - (atLast && margin[last])];
    const length = wanted || clamp(end - start, 1, 2 ** 31 - 1);
    if (atFirst && !atLast) return [start, length];
    return [atLast && !atFirst ? end - length : Math.floor((start + end - length) / 2), length];
  };
  const [x, width] = along("left", bounds.x, bounds.width, size.width);
  const [y, height] = along("top", bounds.y, bounds.height, size.height);
  return { x, y, width, height };
}

/** The edge that a layer surface keeps clear, if any: the one it names, or the one that its anchors single out. */
export function exclusiveEdge({ anchor, exclusiveEdge, exclusiveZone }: LayerState): Edge | null {
  const edges = (Object.keys(OPPOSITE) as Edge[]).filter((edge) =>
    exclusiveEdge ? exclusiveEdge === Anchor[edge] : anchor & Anchor[edge] && !(anchor & Anchor[OPPOSITE[edge]]),
  );
  return exclusiveZone > 0 && edges.length === 1 ? (edges[0] as Edge) : null;
}

/** What is left of `area` once a layer surface has had its share. It is never empty. */
export function withoutZone(area: Rect, state: LayerState): Rect {
  const edge = exclusiveEdge(state);
  const cut = (side: Edge, room: number): number =>
    side === edge ? clamp(state.exclusiveZone + state.margin[side], 0, room - 1) : 0;
  const { x, y, width, height } = area;
  return rectFromEdges(
    x + cut("left", width),
    y + cut("top", height),
    x + width - cut("right", width),
    y + height - cut("bottom", height),
  );
}
