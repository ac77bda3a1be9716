import type { WlRegion } from "../../../../protocols/wayland";
import type { Rect } from "../../base/geometry";
import { Region } from "../../image/region";
import { LIMITS } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";

/** Additions are joined this many at a time, since each join costs as much as the whole region. */
const BATCH = 128;

/** A wl_region. */
export class ClientRegion extends ResourceObject<WlRegion> {
  #region = Region.EMPTY;
  #added: Rect[] = [];

  constructor(resource: Resource<WlRegion>) {
    super(resource);
    this.handle({
      add: (x, y, width, height) => {
        if (this.#added.push({ x, y, width, height }) >= BATCH) this.value();
      },
      subtract: (x, y, width, height) => this.#set(this.value().subtract({ x, y, width, height })),
    });
  }

  value(): Region {
    if (this.#added.length > 0) this.#set(this.#region.union(Region.of(this.#added.splice(0))));
    return this.#region;
  }

  #set(region: Region): void {
    if (region.rects.length > LIMITS.regionRects)
      throw this.client.overLimit("rectangles in a region", LIMITS.regionRects);
    this.#region = region;
  }
}

/** The present value of a region argument. */
export function regionOf(resource: Resource<WlRegion> | null): Region | null {
  return resource?.owner(ClientRegion)?.value() ?? null;
}
