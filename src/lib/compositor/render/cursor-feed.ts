import { boundingRect, intersect, ORIGIN, type Point, subtractPoints, translate } from "../../base/geometry";
import type { CursorFeed, Pointer } from "../../server/index";
import type { Scene } from "../scene/scene";
import { Canvas, type CanvasSource, TRANSPARENT, type Viewpoint, viewpointOfArea } from "./canvas";
import { CanvasFeed } from "./canvas-feed";
import { cursorItems, type PaintItem } from "./paint-item";

/** The cursor alone, as sharp as the picture that it is over. */
export class CursorCanvasFeed extends CanvasFeed implements CursorFeed {
  readonly #pointer: Pointer;
  readonly #beneath: CanvasSource;
  readonly #viewpoint: () => Viewpoint;

  constructor(pointer: Pointer, beneath: CanvasSource, scene: Scene) {
    // It is drawn with its hotspot at the origin, so that moving it is no damage.
    const items = (): PaintItem[] => cursorItems(pointer, ORIGIN, beneath.viewpoint().scale);
    const viewpoint = (): Viewpoint =>
      viewpointOfArea(boundingRect(items().map(({ rect }) => rect)), beneath.viewpoint().scale);
    super(new Canvas({ background: TRANSPARENT, viewpoint, items }), scene);
    this.#pointer = pointer;
    this.#beneath = beneath;
    this.#viewpoint = viewpoint;
  }

  get position(): Point | null {
    const { position } = this.#pointer;
    const { area, scale } = this.#beneath.viewpoint();
    if (!position || !intersect(translate(this.#viewpoint().area, position), area)) return null;
    const { x, y } = subtractPoints(position, area);
    return { x: x * scale, y: y * scale };
  }

  get hotspot(): Point {
    const { area, scale } = this.#viewpoint();
    return { x: -area.x * scale, y: -area.y * scale };
  }
}
