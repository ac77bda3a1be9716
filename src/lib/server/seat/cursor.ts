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
