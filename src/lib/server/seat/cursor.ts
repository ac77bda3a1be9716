import { type Point, subtractPoints } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { Surface } from "../surface/surface";

/** A surface that follows the pointer: a cursor, or the icon of a drag. */
export class PointerImage extends Destroyable {
  #hotspot: Point;

  /** @internal */
  constructor(
    readonly surface: Surface,
    hotspot: Point,
  ) {
    super();
    this.#hotspot = hotspot;
    this.onDestroy(
      surface.on("commit", ({ offset }) => {
        this.#hotspot = subtractPoints(this.#hotspot, offset);
      }),
    );
    this.destroyWith(surface);
  }

  /** The point of the surface that lies at the pointer's position. */
  get hotspot(): Point {
    return this.#hotspot;
  }
}

/** What the pointer should look like: a client's image, nothing, or whatever the compositor likes. */
export type Cursor = PointerImage | "hidden" | "default";

/** The shapes that a client can ask for, in the order of wp_cursor_shape_device_v1. All but two are those of CSS. */
export const CURSOR_SHAPES = [
  "default",
  "context-menu",
  "help",
  "pointer",
  "progress",
  "wait",
  "cell",
  "crosshair",
  "text",
  "vertical-text",
  "alias",
  "copy",
  "move",
  "no-drop",
  "not-allowed",
  "grab",
  "grabbing",
  "e-resize",
  "n-resize",
  "ne-resize",
  "nw-resize",
  "s-resize",
  "se-resize",
  "sw-resize",
  "w-resize",
  "ew-resize",
  "ns-resize",
  "nesw-resize",
  "nwse-resize",
  "col-resize",
  "row-resize",
  "all-scroll",
  "zoom-in",
  "zoom-out",
  "dnd-ask",
  "all-resize",
] as const;

/** A cursor's look by its name, such as `text` or `pointer`. */
export type CursorShape = (typeof CURSOR_SHAPES)[number];
