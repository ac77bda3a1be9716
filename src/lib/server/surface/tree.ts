import { addPoints, boundingRect, ORIGIN, type Point, type Rect, rectAt, subtractPoints } from "../../base/geometry";
import * as internal from "../core/internal";
import type { BufferedState } from "./buffered-state";
import type { Surface } from "./surface";

/** A surface, and where its corner is. */
export interface PlacedSurface {
  readonly surface: Surface;
  readonly position: Point;
}

/** A surface's parent and subsurfaces. Stacking and positions are part of the parent's committed state. */
export class SurfaceTree {
  /** The surface itself and its children, from bottom to top. */
  readonly [internal.stack]: BufferedState<readonly PlacedSurface[]>;
  /** The subsurface's own mode, whatever its ancestors' are. */
  [internal.syncMode] = false;
  readonly #surface: Surface;
  #parent: Surface | null = null;

  /** @internal */
  constructor(surface: Surface, stack: BufferedState<readonly PlacedSurface[]>) {
    this.#surface = surface;
    this[internal.stack] = stack;
  }

  get parent(): Surface | null {
    return this.#parent;
  }

  get root(): Surface {
    return this.#parent?.tree.root ?? this.#surface;
  }

  /** From bottom to top, with or without a buffer. */
  get children(): Surface[] {
    return this[internal.stack].current.map(({ surface }) => surface).filter((surface) => surface !== this.#surface);
  }

  /** Whether its commits wait for its parent's. */
  get isSynchronized(): boolean {
    return this.#parent !== null && (this[internal.syncMode] || this.#parent.tree.isSynchronized);
  }

  /** Where it is relative to the root; null if it, or a surface on the way there, is not shown. */
  get offsetInRoot(): Point | null {
    if (!this.#surface.buffer) return null;
    if (!this.#parent) return ORIGIN;
    const base = this.#parent.tree.offsetInRoot;
    const own = this.#parent.tree[internal.stack].current.find(({ surface }) => surface === this.#surface);
    return base && own ? addPoints(base, own.position) : null;
  }

  /** The rectangle around everything shown, relative to this surface. */
  get extents(): Rect {
    return boundingRect(this.flatten().map(({ surface, position }) => rectAt(position, surface.size)));
  }

  /** Every surface that is shown, from bottom to top, if this one were at `origin`. */
  flatten(origin: Point = ORIGIN, into: PlacedSurface[] = []): PlacedSurface[] {
    if (!this.#surface.buffer) return into;
    for (const { surface, position } of this[internal.stack].current) {
      if (surface === this.#surface) into.push({ surface, position: origin });
      else surface.tree.flatten(addPoints(origin, position), into);
    }
    return into;
  }

  /** The topmost surface that takes input at a point, which is relative to this one. */
  surfaceAt(point: Point): Surface | null {
    const takesInput = ({ surface, position }: PlacedSurface): boolean =>
      surface.acceptsInputAt(subtractPoints(point, position));
    return this.flatten().findLast(takesInput)?.surface ?? null;
  }

  /** It shows with the parent's next commit. */
  [internal.attachTo](parent: Surface): void {
    this.#parent = parent;
    this[internal.syncMode] = true;
    parent.tree[internal.stack].set([
      ...parent.tree[internal.stack].latest,
      { surface: this.#surface, position: ORIGIN },
    ]);
  }

  /** It is hidden at once. */
  [internal.detach](): void {
    const parent = this.#parent;
    this.#parent = null;
    parent?.tree[internal.stack].revise((stack) => stack.filter(({ surface }) => surface !== this.#surface));
    parent?.[internal.announceTreeChange]();
  }
}
