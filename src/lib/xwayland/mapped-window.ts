import type { Rect } from "../base/geometry";
import { Slot } from "../base/lifetime";
import type { View } from "../compositor/index";
import type { X11Window } from "../ffi/x11/window";
import { Destroyable, type Surface } from "../server/index";
import type { Context } from "./context";
import type { Hints } from "./hints";
import type { SurfaceMatcher, SurfaceName } from "./surface-matcher";

/** What is known of a window as it is mapped. */
export interface Mapping extends Context {
  readonly x11: X11Window;
  readonly hints: Hints;
  readonly area: Rect;
  readonly pid: number | null;
  /** Finds another mapped window by its id. */
  find(id: number): MappedWindow | undefined;
}

/** A child of the root, for as long as its program has it mapped. It shows once it has a surface with something on it. */
export abstract class MappedWindow extends Destroyable {
  readonly x11: X11Window;
  readonly hints: Hints;
  /** Of its program, if the server knows. */
  readonly pid: number | null;
  protected readonly mapping: Mapping;
  /** Where the X server has it. */
  protected area: Rect;
  readonly #surface = new Slot<Surface>();
  /** Lasts for as long as it is to show the surface that Xwayland has named last. */
  #attachment = new Destroyable();

  constructor(mapping: Mapping) {
    super();
    ({ x11: this.x11, hints: this.hints, area: this.area, pid: this.pid } = mapping);
    this.mapping = mapping;
    this.destroyWith(mapping.connection);
    this.onDestroy(() => this.detach());
  }

  /** Its place in the scene, while it shows. */
  abstract get view(): View | null;

  /** Shows the surface that Xwayland has named, now or when it arrives. */
  attach(name: SurfaceName, matcher: SurfaceMatcher): void {
    this.detach();
    matcher.find(name, this.#attachment, (surface) => {
      this.#surface.value = surface;
      this.#attachment.onDestroy(surface.on("commit", () => this.update()));
      this.update();
    });
  }

  /** Takes in a change of its surface or its hints. */
  update(): void {
    const surface = this.#surface.value;
    if (surface?.buffer && !this.destroyed) this.show(surface);
  }

  /** Forgets its surface. Xwayland makes a new one each time that the window is mapped. */
  protected detach(): void {
    this.#attachment.destroy();
    this.#attachment = new Destroyable();
    this.#surface.value = null;
  }

  protected abstract show(surface: Surface): void;
}
