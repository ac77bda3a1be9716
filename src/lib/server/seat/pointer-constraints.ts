import {
  type ZwpConfinedPointerV1,
  type ZwpLockedPointerV1,
  ZwpPointerConstraintsV1,
} from "../../../../protocols/pointer-constraints-unstable-v1";
import type { WlRegion, WlSurface } from "../../../../protocols/wayland";
import { addPoints, nearestPointIn, type Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { Region } from "../../image/region";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import type { BufferedState } from "../surface/buffered-state";
import { regionOf } from "../surface/region";
import { Surface } from "../surface/surface";
import { displayOf, type Seat } from "./seat";

/** zwp_pointer_constraints_v1: locks or confines the pointer, while it is over a window that has the keyboard. */
export class PointerConstraints extends Global<ZwpPointerConstraintsV1> {
  readonly #seat: Seat;
  readonly #constraints = new Map<Surface, Constraint>();
  #active: Constraint | null = null;

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), ZwpPointerConstraintsV1, { version: 1 });
    this.#seat = seat;
    this.onDestroy(() => this.#activate(null));
    this.onDestroy(seat.pointer.on("motion", this.#review));
    this.onDestroy(seat.pointer.on("focus", this.#review));
    this.onDestroy(seat.keyboard.on("focused", this.#review));
  }

  protected override bind(manager: Resource<ZwpPointerConstraintsV1>): void {
    const add = (resource: Resource<WlSurface>, create: (surface: Surface) => Constraint): void => {
      const surface = Surface.from(resource);
      if (this.#constraints.has(surface))
        throw manager.error("alreadyConstrained", `${surface} already has a constraint`);
      const constraint = create(surface).destroyWith(surface);
      this.#constraints.set(surface, constraint);
      constraint.onDestroy(surface.on("commit", () => this.#enforce()));
      constraint.onDestroy(() => {
        this.#constraints.delete(surface);
        this.#review();
      });
      this.#review();
    };
    manager.handle({
      lockPointer: (lock, target, _pointer, region, lifetime) =>
        add(target, (surface) => new Lock(lock, { seat: this.#seat, surface, region, lifetime })),
      confinePointer: (confinement, target, _pointer, region, lifetime) =>
        add(target, (surface) => new Confinement(confinement, { seat: this.#seat, surface, region, lifetime })),
    });
  }

  readonly #review = (): void => {
    const { pointer, keyboard } = this.#seat;
    const surface = pointer.focus;
    const constraint = surface && surface.tree.root === keyboard.focus ? this.#constraints.get(surface) : undefined;
    this.#activate(constraint && (constraint === this.#active || constraint.canStart) ? constraint : null);
  };

  /** A commit may have moved the region from under the pointer. */
  #enforce(): void {
    this.#review();
    const { pointer } = this.#seat;
    if (this.#active && pointer.position) pointer.warp(this.#active.restrict(pointer.position));
  }

  #activate(constraint: Constraint | null): void {
    const previous = this.#active;
    if (constraint === previous) return;
    this.#active = constraint;
    this.#seat.pointer[internal.constraint] = constraint && ((wanted) => constraint.restrict(wanted));
    previous?.stop();
    constraint?.start();
  }
}

interface Terms {
  seat: Seat;
  surface: Surface;
  region: Resource<WlRegion> | null;
  lifetime: number;
}

abstract class Constraint extends Destroyable {
  protected readonly seat: Seat;
  protected readonly surface: Surface;
  readonly #region: BufferedState<Region>;
  readonly #oneShot: boolean;
  #spent = false;

  constructor({ seat, surface, region, lifetime }: Terms) {
    super();
    this.seat = seat;
    this.surface = surface;
    this.#region = surface.addState(regionOf(region) ?? Region.EVERYTHING);
    this.#oneShot = lifetime !== ZwpPointerConstraintsV1.Lifetime.persistent;
  }

  get canStart(): boolean {
    const { position } = this.seat.pointer;
    return !this.#spent && !this.surface.destroyed && position !== null && this.area.contains(position);
  }

  abstract restrict(wanted: Point): Point;
  abstract start(): void;

  stop(): void {
    this.#spent = this.#oneShot;
  }

  /** Where the pointer may be, in the outputs' space. */
  protected get area(): Region {
    const origin = this.seat.scene.originOf(this.surface);
    return origin ? this.surface.inputRegion.intersect(this.#region.current).translate(origin) : Region.EMPTY;
  }

  protected setRegion(region: Resource<WlRegion> | null): void {
    this.#region.set(regionOf(region) ?? Region.EVERYTHING);
  }
}

class Lock extends Constraint {
  readonly #resource: Resource<ZwpLockedPointerV1>;
  readonly #hint = this.surface.addState<Point | null>(null);

  constructor(resource: Resource<ZwpLockedPointerV1>, terms: Terms) {
    super(terms);
    this.#resource = resource.handle({
      setRegion: (region) => this.setRegion(region),
      setCursorPositionHint: (x, y) => this.#hint.set({ x, y }),
    });
    this.destroyWith(resource);
  }

  restrict(wanted: Point): Point {
    return this.seat.pointer.position ?? wanted;
  }

  start(): void {
    this.#resource.send("locked");
  }

  override stop(): void {
    super.stop();
    if (!this.#resource.destroyed) this.#resource.send("unlocked");
    // The hint is for a lock that the client itself gives up.
    const [hint, origin] = [this.#hint.current, this.seat.scene.originOf(this.surface)];
    if (hint && origin && this.#resource.destroyed) this.seat.pointer.warp(addPoints(origin, hint));
  }
}

class Confinement extends Constraint {
  readonly #resource: Resource<ZwpConfinedPointerV1>;

  constructor(resource: Resource<ZwpConfinedPointerV1>, terms: Terms) {
    super(terms);
    this.#resource = resource.handle({ setRegion: (region) => this.setRegion(region) });
    this.destroyWith(resource);
  }

  restrict(wanted: Point): Point {
    const { area } = this;
    const nearest = area.contains(wanted) ? wanted : nearestPointIn(area.rects, wanted);
    // Against an edge it rests on the last whole pixel.
    const settle = (axis: "x" | "y", point: Point): number =>
      point[axis] === wanted[axis] ? point[axis] : Math.floor(point[axis]);
    return nearest ? { x: settle("x", nearest), y: settle("y", nearest) } : (this.seat.pointer.position ?? wanted);
  }

  start(): void {
    this.#resource.send("confined");
  }

  override stop(): void {
    super.stop();
    if (!this.#resource.destroyed) this.#resource.send("unconfined");
  }
}
