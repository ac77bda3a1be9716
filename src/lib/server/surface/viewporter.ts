import { type WpViewport, WpViewporter } from "../../../../protocols/viewporter";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { NO_VIEWPORT, type Viewport } from "./buffer-mapping";
import type { BufferedState } from "./buffered-state";
import { OnePerSurface } from "./one-per-surface";
import { Surface } from "./surface";

/** wp_viewporter: cropping and scaling. The result is `surface.viewport`, `size` and `bufferCrop`. */
export class Viewporter extends Global<WpViewporter> {
  readonly #viewports = new OnePerSurface();
  /** A state outlives its wp_viewport, whose end takes effect only with a commit. */
  readonly #states = new WeakMap<Surface, BufferedState<Viewport>>();

  constructor(display: Display) {
    super(display, WpViewporter, { version: 1 });
  }

  protected override bind(resource: Resource<WpViewporter>): void {
    resource.handle({
      getViewport: (viewport, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        this.#viewports.claim(surface, viewport, (message) => resource.error("viewportExists", message));
        const state = this.#states.get(surface) ?? surface.addState(NO_VIEWPORT);
        this.#states.set(surface, state);
        surface[internal.followViewport](state);
        new SurfaceViewport(viewport, surface, state);
      },
    });
  }
}

class SurfaceViewport extends ResourceObject<WpViewport> {
  readonly #surface: Surface;
  readonly #state: BufferedState<Viewport>;

  constructor(resource: Resource<WpViewport>, surface: Surface, state: BufferedState<Viewport>) {
    super(resource);
    this.#surface = surface;
    this.#state = state;
    this.onDestroy(() => state.set(NO_VIEWPORT));
    this.onDestroy(surface.on("precommit", () => this.#check()));
    this.handle({
      setSource: (x, y, width, height) => {
        const unset = [x, y, width, height].every((value) => value === -1);
        this.#set(
          { source: unset ? null : { x, y, width, height } },
          unset || (x >= 0 && y >= 0 && width > 0 && height > 0),
        );
      },
      setDestination: (width, height) => {
        const unset = width === -1 && height === -1;
        this.#set({ destination: unset ? null : { width, height } }, unset || (width > 0 && height > 0));
      },
    });
  }

  #set(change: Partial<Viewport>, valid: boolean): void {
    if (this.#surface.destroyed) throw this.resource.error("noSurface", "its surface is gone");
    if (!valid) throw this.resource.error("badValue", "a position is negative, or a size is not positive");
    this.#state.set({ ...this.#state.latest, ...change });
  }

  #check(): void {
    const { source, destination } = this.#state.latest;
    if (!source) return;
    if (!destination && !(Number.isInteger(source.width) && Number.isInteger(source.height))) {
      throw this.resource.error("badSize", "a fractional source needs a destination");
    }
    const size = this.#surface[internal.latestMapping]?.naturalSize;
    if (size && (source.x + source.width > size.width || source.y + source.height > size.height)) {
      throw this.resource.error("outOfBuffer", `the source reaches beyond ${size.width}x${size.height}`);
    }
  }
}
