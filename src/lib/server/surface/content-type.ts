import { WpContentTypeManagerV1 } from "../../../../protocols/content-type-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import type { BufferedState } from "./buffered-state";
import { OnePerSurface } from "./one-per-surface";
import { Surface } from "./surface";

const TYPES = ["none", "photo", "video", "game"] as const;

/** What a surface says that it shows. */
export type ContentType = (typeof TYPES)[number];

/** wp_content_type_manager_v1: lets a surface say that it shows a photo, a video or a game. */
export class ContentTypes extends Global<WpContentTypeManagerV1> {
  readonly #objects = new OnePerSurface();
  readonly #states = new WeakMap<Surface, BufferedState<ContentType>>();

  constructor(display: Display) {
    super(display, WpContentTypeManagerV1, { version: 1 });
  }

  /** As of the surface's last commit. */
  of(surface: Surface): ContentType {
    return this.#states.get(surface)?.current ?? "none";
  }

  protected override bind(manager: Resource<WpContentTypeManagerV1>): void {
    manager.handle({
      getSurfaceContentType: (resource, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        this.#objects.claim(surface, resource, (message) => manager.error("alreadyConstructed", message));
        const state = this.#states.get(surface) ?? surface.addState<ContentType>("none");
        this.#states.set(surface, state);
        resource.onDestroy(() => state.set("none"));
        resource.handle({
          setContentType: (value) => {
            const type = TYPES[value];
            if (!type) throw resource.client.invalidRequest(`there is no content type ${value}`);
            state.set(type);
          },
        });
      },
    });
  }
}
