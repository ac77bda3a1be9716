import type { EventMap } from "../../base/emitter";
import type { Shape } from "../../protocol/interface";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Commit } from "../surface/commit";
import type { Surface } from "../surface/surface";
import { ConfigureQueue } from "./configure-queue";
import { adopt, configures, popups } from "./internals";
import type { Popup } from "./xdg-popup";

/** The life of a toplevel, a popup or a layer surface. It can go round more than once. */
export interface ShellSurfaceEvents {
  /** The client has made its first commit, and waits for `configure`. */
  initialCommit: [];
  /** It has its first buffer, and should be shown. */
  map: [];
  /** It committed again while mapped. */
  commit: [];
  /** It should no longer be shown. This also comes as a mapped one is destroyed. */
  unmap: [];
  popup: [popup: Popup];
}

/** What toplevels, popups and layer surfaces share: configuring, mapping and having popups. */
export abstract class ShellSurface<
  S extends Shape = Shape,
  State = unknown,
  Events extends ShellSurfaceEvents & EventMap<Events> = ShellSurfaceEvents,
> extends ResourceObject<S, Events> {
  readonly [configures]: ConfigureQueue<State>;
  readonly [popups] = new Set<Popup>();
  #stage: "new" | "initialized" | "mapped" | "ended" = "new";

  constructor(
    resource: Resource<S>,
    readonly surface: Surface,
  ) {
    super(resource);
    this[configures] = new ConfigureQueue(surface);
    this.onDestroy(() => this.end());
    this.onDestroy(surface.on("commit", (commit) => this.#committed(commit)));
    this.destroyWith(surface);
  }

  get mapped(): boolean {
    return this.#stage === "mapped";
  }

  /** Whether it has made its first commit, and so may be configured. */
  get initialized(): boolean {
    return !this.destroyed && (this.#stage === "initialized" || this.mapped);
  }

  [adopt](popup: Popup): void {
    this[popups].add(popup);
    popup.onDestroy(() => this[popups].delete(popup));
    if (this.#stage === "ended") popup.dismiss();
    else this.#announce("popup", popup);
  }

  /** Unmaps it for good. */
  protected end(): void {
    this.#unmap("ended");
  }

  /** Called after an unmap, to forget what the protocol says is forgotten. */
  protected reset(): void {}

  #committed(commit: Commit): void {
    const { buffer } = this.surface;
    if (this.#stage === "new") {
      this.#stage = "initialized";
      this.#announce("initialCommit");
    }
    if (this.#stage === "mapped") {
      if (buffer) this.#announce("commit");
      else this.#unmap("new");
    } else if (this.#stage === "initialized" && buffer && commit.changed.has("buffer")) {
      // A buffer left from an earlier role object does not count.
      this.#stage = "mapped";
      this.#announce("map");
    }
  }

  #unmap(next: "new" | "ended"): void {
    for (const popup of [...this[popups]].reverse()) popup.dismiss();
    const { mapped } = this;
    this.#stage = next;
    if (mapped) this.#announce("unmap");
    if (next === "new") this[configures].reset();
    this.reset();
  }

  #announce<Name extends keyof ShellSurfaceEvents>(name: Name, ...args: ShellSurfaceEvents[Name]): void {
    this.emit(name, ...(args as Events[Name]));
  }
}
