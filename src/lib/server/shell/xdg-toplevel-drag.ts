import { XdgToplevelDragManagerV1, type XdgToplevelDragV1 } from "../../../../protocols/xdg-toplevel-drag-v1";
import type { Point } from "../../base/geometry";
import { Destroyable, Slot } from "../../base/lifetime";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { DeviceSource } from "../data/data-source";
import type { Drag } from "../data/drag";
import { displayOf, type Seat } from "../seat/seat";
import { Toplevel } from "./xdg-toplevel";

/** A window that is to follow a drag, until this is destroyed. It may not be mapped yet. */
export class DraggedWindow extends Destroyable {
  constructor(
    readonly toplevel: Toplevel,
    /** Where the pointer holds it, from the corner of its geometry. */
    readonly offset: Point,
  ) {
    super();
    this.onDestroy(toplevel.on("unmap", () => this.destroy()));
    this.destroyWith(toplevel);
  }
}

interface ToplevelDragEvents {
  /** A drag is under way, and has a window attached. That window is no target for the drop. */
  carry: [window: DraggedWindow, drag: Drag];
}

/** xdg_toplevel_drag_manager_v1: moves a window along with a drag, as when a tab is torn off. */
export class XdgToplevelDrags extends Global<XdgToplevelDragManagerV1, ToplevelDragEvents> {
  readonly #drags = new WeakMap<object, ToplevelDrag>();

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), XdgToplevelDragManagerV1, { version: 1 });
    this.onDestroy(seat.on("drag", (drag) => drag.source && this.#drags.get(drag.source)?.begin(drag)));
    this.onDestroy(seat.selection.on("change", (source) => source && this.#drags.get(source)?.refuseSelection()));
  }

  protected override bind(resource: Resource<XdgToplevelDragManagerV1>): void {
    resource.handle({
      getXdgToplevelDrag: (dragResource, sourceResource) => {
        const source = sourceResource.owner(DeviceSource);
        if (!source || source.used || this.#drags.has(source))
          throw resource.error("invalidSource", `${sourceResource} is in use already`);
        const drag = new ToplevelDrag(dragResource, resource, source);
        drag.on("carry", (...args) => this.emit("carry", ...args));
        this.#drags.set(source, drag);
      },
    });
  }
}

class ToplevelDrag extends ResourceObject<XdgToplevelDragV1, ToplevelDragEvents> {
  readonly #manager: Resource<XdgToplevelDragManagerV1>;
  readonly #window = new Slot<DraggedWindow>();
  #drag: Drag | null = null;

  constructor(
    resource: Resource<XdgToplevelDragV1>,
    manager: Resource<XdgToplevelDragManagerV1>,
    source: DeviceSource,
  ) {
    super(resource);
    this.#manager = manager;
    this.handle({
      attach: (toplevelResource, x, y) => {
        if (this.#window.value) throw resource.error("toplevelAttached", `${this.#window.value.toplevel} is attached`);
        const toplevel = toplevelResource.owner(Toplevel);
        if (toplevel) this.#window.value = new DraggedWindow(toplevel, { x, y }).destroyWith(this);
        this.#carry();
      },
      destroy: () => {
        if (!source.destroyed && !this.#drag?.destroyed) throw resource.error("ongoingDrag", "its drag has not ended");
      },
    });
  }

  begin(drag: Drag): void {
    this.#drag = drag;
    // A window is dropped wherever it is let go. Without this, its client would put the tab back.
    drag.on("miss", () => drag.source?.dropped());
    this.#carry();
  }

  refuseSelection(): void {
    this.#manager.error("invalidSource", "the source of a window's drag was put on the clipboard").post();
  }

  #carry(): void {
    const window = this.#drag && this.#window.value?.destroyWith(this.#drag);
    if (this.#drag && window && !window.destroyed) this.emit("carry", window, this.#drag);
  }
}
