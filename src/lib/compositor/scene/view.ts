import {
  addPoints,
  EMPTY_RECT,
  isEmpty,
  ORIGIN,
  type Point,
  type Rect,
  rectAt,
  samePoint,
  translate,
} from "../../base/geometry";

import { createPixels, Destroyable, drawPixels, type Pixels, type Surface } from "../../server/index";

/** The bands of the scene, from back to front. `drag` takes no input. */
export const LAYERS = ["background", "bottom", "window", "top", "overlay", "lock", "drag"] as const;

export type Layer = (typeof LAYERS)[number];

interface ViewEvents {
  /** It, or a view that it hangs from, has moved. */
  move: [];
  /** Something about how it looks has changed: perhaps only what its surfaces show. */
  change: [onlyPixels: boolean];
}

/** The method by which the scene gives a view another surface. */
export const takeSurface = Symbol("takeSurface");

let lastNumber = 0;

/** A tree of surfaces with a place in the scene. Make one with `scene.add`. */
export class View extends Destroyable<ViewEvents> {
  /** The views that hang from it, such as its menus, from bottom to top. */
  readonly children = new Set<View>();
  /** The part that counts as the window, relative to its surface. Children are placed relative to its corner. */
  frame: Rect = EMPTY_RECT;
  /** What its program says that it is for, as a layer surface's namespace does. */
  name = "";
  /** Whether the pointer and fingers stop at it. Otherwise they reach what lies beneath. */
  takesInput = true;
  readonly #number = ++lastNumber;
  #surface: Surface;
  /** Null while it has let go of its surface. */
  #following: DisposableStack | null = null;
  #keptPicture: Pixels | null = null;
  #position = ORIGIN;
  #hidden = false;
  #backdrop: Rect | null = null;

  constructor(
    surface: Surface,
    readonly parent: View | null,
  ) {
    super();
    this.#surface = surface;
    this.onDestroy(() => this.#following?.dispose());
    if (parent) {
      parent.children.add(this);
      this.onDestroy(() => parent.children.delete(this));
      this.onDestroy(parent.on("move", () => this.#moved()));
      this.destroyWith(parent);
    }
    this.#follow();
  }

  get surface(): Surface {
    return this.#surface;
  }

  /** What its surface last showed, while it has let go of that. */
  get keptPicture(): Pixels | null {
    return this.#keptPicture;
  }

  get root(): View {
    return this.parent?.root ?? this;
  }

  /** Where its surface's corner is in the outputs' space. */
  get origin(): Point {
    return this.parent ? addPoints(this.parent.area, this.#position) : this.#position;
  }

  /** Its frame in the outputs' space. */
  get area(): Rect {
    return translate(this.frame, this.origin);
  }

  /** Its area; or, if it has no frame, that of its surface. */
  get bounds(): Rect {
    return isEmpty(this.frame) ? rectAt(this.origin, this.surface.size) : this.area;
  }

  /** Where its surface's corner is: relative to its parent's frame, if it has a parent. */
  get position(): Point {
    return this.#position;
  }

  set position(position: Point) {
    if (samePoint(position, this.#position)) return;
    this.#position = position;
    this.#moved();
  }

  get hidden(): boolean {
    return this.#hidden || !this.#following || (this.parent?.hidden ?? false);
  }

  set hidden(hidden: boolean) {
    if (hidden === this.#hidden) return;
    this.#hidden = hidden;
    this.#moved();
  }

  /** A black rectangle of the outputs' space that lies behind it and stops input, as for a fullscreen window. */
  get backdrop(): Rect | null {
    return this.#backdrop;
  }

  set backdrop(backdrop: Rect | null) {
    if (backdrop === this.#backdrop) return;
    this.#backdrop = backdrop;
    this.emit("change", false);
  }

  /** The views that hang from it at any depth, from bottom to top: each lies above all older ones. */
  descendants(): View[] {
    return [...this.children].flatMap((child) => [child, ...child.descendants()]).sort((a, b) => a.#number - b.#number);
  }

  /** Lets it outlive its surface, hidden, until `scene.replaceSurface` gives it another. */
  releaseSurface(): void {
    this.#keptPicture ??= this.#surface.buffer?.read((pixels) => copyOf(pixels)) ?? null;
    this.#following?.dispose();
    this.#following = null;
    this.#moved();
  }

  [takeSurface](surface: Surface): void {
    this.#following?.dispose();
    [this.#surface, this.#keptPicture] = [surface, null];
    this.#follow();
    this.#moved();
  }

  #follow(): void {
    const following = new DisposableStack();
    following.defer(this.#surface.on("treeChange", (onlyPixels) => this.emit("change", onlyPixels)));
    following.defer(this.#surface.onDestroy(() => this.destroy()));
    this.#following = following;
  }

  #moved(): void {
    this.emit("move");
    this.emit("change", false);
  }
}

function copyOf(pixels: Pixels): Pixels {
  const copy = createPixels({ width: pixels.width, height: pixels.height });
  drawPixels(copy, pixels);
  return copy;
}
