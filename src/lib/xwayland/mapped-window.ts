import type { Rect } from "../base/geometry";
import { Slot } from "../base/lifetime";
import type { View } from "../compositor/index";
import type { X11Window } from "../ffi/x11/window";
import { Destroyable, type Surface } from "../server/index";
import type { Context } from "./context";
import type { Hints } from "./hints";

/** What is known of a window as it is mapped. */
export interface Mapping extends Context {
  readonly x11: X11Window;
  readonly hints: Hints;
  readonly area: Rect;
  /** Finds another mapped window by its id. */
  find(id: number): MappedWindow | undefined;
}

/** A child of the root, for as long as it is mapped. It shows once it has a surface with something on it. */
export abstract class MappedWindow extends Destroyable {
  readonly x11: X11Window;
  readonly hints: Hints;
  protected readonly mapping: Mapping;
  /** Where the X server has it. */
  protected area: Rect;
  readonly #surface = new Slot<Surface>();

  constructor(mapping: Mapping) {
    super();
    ({ x11: this.x11, hints: this.hints, area: this.area } = mapping);
    this.mapping = mapping;
    this.destroyWith(mapping.connection);
    this.onDestroy(() => (this.#surface.value = null));
  }

  /** Its place in the scene, while it shows. */
  abstract get view(): View | null;

  attach(surface: Surface): void {
    this.#surface.value = surface;
    this.onDestroy(surface.on("commit", () => this.update()));
    this.update();
  }

  /** Takes in a change of its surface or its hints. */
  update(): void {
    const surface = this.#surface.value;
    if (surface?.buffer && !this.destroyed) this.show(surface);
  }

  protected abstract show(surface: Surface): void;
}
