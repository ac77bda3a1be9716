import { WlSubcompositor, type WlSubsurface } from "../../../../protocols/wayland";
import type { Point } from "../../base/geometry";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import { LIMITS } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Surface } from "./surface";

const ROLE = "subsurface";

/** wl_subcompositor: surfaces within surfaces. They appear in `surface.tree`. */
export class Subcompositor extends Global<WlSubcompositor> {
  constructor(display: Display) {
    super(display, WlSubcompositor, { version: 1 });
  }

  protected override bind(resource: Resource<WlSubcompositor>): void {
    resource.handle({
      getSubsurface: (subsurface, surfaceResource, parentResource) => {
        const [surface, parent] = [Surface.from(surfaceResource), Surface.from(parentResource)];
        if (!surface.canTakeRole(ROLE)) throw resource.error("badSurface", `${surface} already has a role`);
        if (parent.tree.root === surface) throw resource.error("badParent", `${surface} would be its own ancestor`);
        if (depthOf(parent) + heightOf(surface) > LIMITS.treeDepth) {
          throw resource.client.overLimit("levels of subsurfaces", LIMITS.treeDepth);
        }
        if (parent.tree[internal.stack].latest.length > LIMITS.subsurfacesPerParent) {
          throw resource.client.overLimit("subsurfaces of one surface", LIMITS.subsurfacesPerParent);
        }
        new Subsurface(subsurface, surface, parent);
      },
    });
  }
}

function depthOf({ tree }: Surface): number {
  return tree.parent ? depthOf(tree.parent) + 1 : 0;
}

function heightOf(top: Surface): number {
  const below = top.tree[internal.stack].latest.map(({ surface }) => (surface === top ? 0 : heightOf(surface)));
  return Math.max(...below) + 1;
}

class Subsurface extends ResourceObject<WlSubsurface> {
  readonly #surface: Surface;

  constructor(resource: Resource<WlSubsurface>, surface: Surface, parent: Surface) {
    super(resource);
    this.#surface = surface;
    surface.takeRole(ROLE, this);
    surface.tree[internal.attachTo](parent);
    this.onDestroy(() => surface.tree[internal.detach]());
    this.handle({
      setPosition: (x, y) => this.#move(parent, { x, y }),
      placeAbove: (sibling) => this.#restack(parent, Surface.from(sibling), 1),
      placeBelow: (sibling) => this.#restack(parent, Surface.from(sibling), 0),
      setSync: () => {
        surface.tree[internal.syncMode] = true;
      },
      setDesync: () => {
        surface.tree[internal.syncMode] = false;
        if (!surface.tree.isSynchronized) surface[internal.applyCommit]();
      },
    });
    this.destroyWith(surface).destroyWith(parent);
  }

  #move({ tree }: Surface, position: Point): void {
    const surface = this.#surface;
    tree[internal.stack].set(
      tree[internal.stack].latest.map((entry) => (entry.surface === surface ? { surface, position } : entry)),
    );
  }

  #restack({ tree }: Surface, sibling: Surface, shift: 0 | 1): void {
    const own = tree[internal.stack].latest.filter(({ surface }) => surface === this.#surface);
    const others = tree[internal.stack].latest.filter(({ surface }) => surface !== this.#surface);
    const index = others.findIndex(({ surface }) => surface === sibling);
    if (index < 0) throw this.resource.error("badSurface", `${sibling} is neither a sibling nor the parent`);
    tree[internal.stack].set(others.toSpliced(index + shift, 0, ...own));
  }
}
