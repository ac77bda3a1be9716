import {
  boundingRect,
  clamp,
  contains,
  intersect,
  isEmpty,
  type Point,
  type Rect,
  rectFromEdges,
  sameRect,
  translate,
} from "../base/geometry";
import { allocate, bytesAt, offsetPointer } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { pixman } from "../ffi/pixman";

/** Edges are kept within this, so that no width overflows pixman's 32 bits. */
const LIMIT = 2 ** 30 - 1;

/** A set of whole pixels. It is a value: nothing changes it, and nothing has to free it. */
export class Region {
  static readonly EMPTY = new Region([]);
  static readonly EVERYTHING = new Region([rectFromEdges(-LIMIT, -LIMIT, LIMIT, LIMIT)]);

  /** @param rects Disjoint, and in bands from top to bottom. */
  private constructor(readonly rects: readonly Rect[]) {}

  /** The pixels that any of the rectangles touches. */
  static of(rects: Iterable<Rect>): Region {
    const whole: Rect[] = [];
    for (const rect of rects) {
      const rounded = toWholePixels(rect);
      if (!isEmpty(rounded)) whole.push(rounded);
    }
    return new Region(whole.length <= 1 ? whole : take(load(0, whole)));
  }

  /** The pixels that a rectangle touches. */
  static ofRect(rect: Rect): Region {
    const rounded = toWholePixels(rect);
    return isEmpty(rounded) ? Region.EMPTY : new Region([rounded]);
  }

  get isEmpty(): boolean {
    return this.rects.length === 0;
  }

  get bounds(): Rect {
    return this.rects.length === 1 ? (this.rects[0] as Rect) : boundingRect(this.rects);
  }

  contains(point: Point): boolean {
    return this.rects.some((rect) => contains(rect, point));
  }

  equals(other: Region): boolean {
    return (
      this.rects.length === other.rects.length && this.rects.every((rect, i) => sameRect(rect, other.rects[i] as Rect))
    );
  }

  union(other: Region | Rect): Region {
    const region = toRegion(other);
    if (region.isEmpty || this.#swallows(region)) return this;
    return this.isEmpty || region.#swallows(this) ? region : Region.of([...this.rects, ...region.rects]);
  }

  intersect(other: Region | Rect): Region {
    const { rects } = toRegion(other);
    const mine = this.rects[0];
    const theirs = rects[0];
    if (!mine || !theirs) return Region.EMPTY;
    if (this.rects.length > 1 || rects.length > 1) return this.#combine(rects, pixman.pixman_region32_intersect);
    const shared = intersect(mine, theirs);
    return shared ? new Region([shared]) : Region.EMPTY;
  }

  subtract(other: Region | Rect): Region {
    const region = toRegion(other);
    if (this.isEmpty || region.isEmpty) return this;
    return region.#swallows(this) ? Region.EMPTY : this.#combine(region.rects, pixman.pixman_region32_subtract);
  }

  translate(by: Point): Region {
    return this.map((rect) => translate(rect, by));
  }

  /** The region that covers each rectangle's image. */
  map(convert: (rect: Rect) => Rect): Region {
    if (this.rects.length === 1) return Region.ofRect(convert(this.rects[0] as Rect));
    return this.isEmpty ? this : Region.of(this.rects.map(convert));
  }

  /** A region that covers this one with at most `count` rectangles: for damage, where too much is harmless. */
  simplify(count: number): Region {
    return this.rects.length <= count ? this : new Region([this.bounds]);
  }

  /** Whether it is one rectangle around all of `other`, which is common and needs no pixman. */
  #swallows(other: Region): boolean {
    return this.rects.length === 1 && encloses(this.rects[0] as Rect, other.bounds);
  }

  #combine(rects: readonly Rect[], operation: (result: Pointer, a: Pointer, b: Pointer) => number): Region {
    const [mine, theirs] = [load(0, this.rects), load(1, rects)];
    operation(mine, mine, theirs);
    pixman.pixman_region32_fini(theirs);
    return new Region(take(mine));
  }
}

function toRegion(area: Region | Rect): Region {
  return area instanceof Region ? area : Region.ofRect(area);
}

function encloses(outer: Rect, { x, y, width, height }: Rect): boolean {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}

function toWholePixels(rect: Rect): Rect {
  if (isEmpty(rect)) return rect;
  const { x, y, width, height } = rect;
  return rectFromEdges(
    limited(Math.floor(x)),
    limited(Math.floor(y)),
    limited(Math.ceil(x + width)),
    limited(Math.ceil(y + height)),
  );
}

function limited(edge: number): number {
  return clamp(edge, -LIMIT, LIMIT) | 0;
}

// struct pixman_region32 { int32_t x1, y1, x2, y2; void *data; }
const REGION_SIZE = 24;
const scratch = allocate(2 * REGION_SIZE);
const count = new Int32Array(1);

function load(slot: 0 | 1, rects: readonly Rect[]): Pointer {
  const boxes = new Int32Array(rects.length * 4);
  rects.forEach(({ x, y, width, height }, index) => {
    boxes.set([x, y, x + width, y + height], index * 4);
  });
  const region = offsetPointer(scratch, slot * REGION_SIZE);
  pixman.pixman_region32_init_rects(region, boxes, rects.length);
  return region;
}

function take(region: Pointer): Rect[] {
  const first = pixman.pixman_region32_rectangles(region, count) as Pointer;
  const length = count[0] as number;
  const boxes = new DataView(bytesAt(first, length * 16).buffer);
  const edge = (box: number, index: number): number => boxes.getInt32(box * 16 + index * 4, true);
  const rects = Array.from({ length }, (_, box) =>
    rectFromEdges(edge(box, 0), edge(box, 1), edge(box, 2), edge(box, 3)),
  );
  pixman.pixman_region32_fini(region);
  return rects;
}
