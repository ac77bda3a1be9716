import type { Shape } from "../../protocol/interface";
import type { Resource } from "../core/resource";
import type { Violation } from "../core/violation";
import type { Surface } from "./surface";

/** Holds an extension to the usual rule that a surface has at most one object of it at a time. */
export class OnePerSurface {
  readonly #taken = new WeakSet<Surface>();

  /** Notes that `resource` extends `surface` for as long as it lives, or throws what `refuse` makes of a message. */
  claim<S extends Shape>(surface: Surface, resource: Resource<S>, refuse: (message: string) => Violation): void {
    if (this.#taken.has(surface)) throw refuse(`${surface} already has a ${resource.interface.name}`);
    this.#taken.add(surface);
    resource.onDestroy(() => this.#taken.delete(surface));
  }
}
