import { EMPTY_RECT, intersect, isEmpty, ORIGIN, type Point, type Rect, rectAt, sameSize } from "../../base/geometry";
import { Region } from "../../image/region";
import type { BufferMapping } from "./buffer-mapping";

/** A double-buffered property of every surface. */
export type SurfaceProperty = "buffer" | "scale" | "transform" | "viewport" | "opaqueRegion" | "inputRegion";

interface Facts {
  /** The states that the client set. */
  readonly applied: readonly object[];
  /** The state of each of the surface's own properties. */
  readonly properties: Readonly<Record<SurfaceProperty, object>>;
  readonly before: BufferMapping | null;
  /** The very same object as `before`, if every pixel lands where it did. */
  readonly after: BufferMapping | null;
  readonly surfaceDamage: readonly Rect[];
  readonly bufferDamage: readonly Rect[];
  readonly offset: Point;
  readonly onlyPixels: boolean;
}

/** What a commit changed. Each answer is worked out when asked for: for a window that nobody watches, few are. */
export class Commit {
  readonly #facts: Facts;
  #damage: Region | undefined;

  /** @internal */
  constructor(facts: Facts) {
    this.#facts = facts;
  }

  /** What must be drawn again, in surface coordinates. */
  get damage(): Region {
    this.#damage ??= damageOf(this.#facts);
    return this.#damage;
  }

  /** False if `damage` is sure to be empty. */
  get mayDamage(): boolean {
    const { before, after, surfaceDamage, bufferDamage } = this.#facts;
    return after !== before || surfaceDamage.length + bufferDamage.length > 0;
  }

  /** How far the content's corner moved. */
  get offset(): Point {
    return this.#facts.offset;
  }

  get resized(): boolean {
    const { before, after } = this.#facts;
    return !sameSize(before?.surfaceSize ?? EMPTY_RECT, after?.surfaceSize ?? EMPTY_RECT);
  }

  /** Whether it brought no more than a buffer like the last, damage and frame callbacks. */
  get onlyPixels(): boolean {
    return this.#facts.onlyPixels;
  }

  /** Which of the surface's own properties the client set. */
  get changed(): ReadonlySet<SurfaceProperty> {
    const { properties } = this.#facts;
    return new Set((Object.keys(properties) as SurfaceProperty[]).filter((name) => this.has(properties[name])));
  }

  /** Whether the client set this state of an extension. */
  has(state: object): boolean {
    return this.#facts.applied.includes(state);
  }
}

function damageOf({ before, after, surfaceDamage, bufferDamage }: Facts): Region {
  if (!after) return Region.EMPTY;
  const whole = rectAt(ORIGIN, after.surfaceSize);
  if (after !== before) return Region.of([whole]);
  const rects: Rect[] = [];
  for (const rect of surfaceDamage) rects.push(intersect(rect, whole) ?? EMPTY_RECT);
  for (const rect of bufferDamage)
    if (!isEmpty(rect)) rects.push(intersect(after.toSurface(rect), whole) ?? EMPTY_RECT);
  return Region.of(rects);
}
