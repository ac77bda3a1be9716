import {
  type ExtForeignToplevelHandleV1,
  ExtForeignToplevelListV1,
} from "../../../../protocols/ext-foreign-toplevel-list-v1";
import {
  ZwlrForeignToplevelHandleV1,
  ZwlrForeignToplevelManagerV1,
} from "../../../../protocols/wlr-foreign-toplevel-management-unstable-v1";
import type { WlProxy } from "../../client/proxy";
import type { Desktop } from "../../desktop/driver";
import { WINDOW_STATES } from "../../desktop/parts";
import type { WaylandDriver } from "./index";
import { WindowList } from "./window-list";

/** Through ext-foreign-toplevel-list, which has no actions, but whose handles can be captured. */
export class ListedWindows extends WindowList<WlProxy<ExtForeignToplevelHandleV1>> {
  constructor(wayland: WaylandDriver) {
    super(wayland);
    let count = 0;
    const list = wayland.bind(ExtForeignToplevelListV1).destroyWith(this);
    list.on("toplevel", (handle) => {
      const update = this.track(handle, ++count);
      handle.on("identifier", (identifier) => update({ identifier }));
    });
  }
}

/** Through wlr-foreign-toplevel-management. */
export class ManagedWindows extends WindowList<WlProxy<ZwlrForeignToplevelHandleV1>> {
  readonly #desktop: Desktop;

  constructor(wayland: WaylandDriver, desktop: Desktop) {
    super(wayland);
    this.#desktop = desktop;
    const ids = new WeakMap<object, number>();
    let count = 0;
    wayland.bind(ZwlrForeignToplevelManagerV1).on("toplevel", (handle) => {
      const update = this.track(handle, ++count);
      ids.set(handle, count);
      update({ states: [] });
      handle.on("parent", (parent) => update({ parent: (parent && ids.get(parent)) ?? null }));
      handle.on("state", (array) => {
        const values = new Uint32Array(Uint8Array.from(array).buffer);
        update({ states: WINDOW_STATES.filter((name) => values.includes(ZwlrForeignToplevelHandleV1.State[name])) });
      });
    });
  }

  async focus(id: number): Promise<void> {
    const seat = await this.wayland.seat(this.#desktop);
    await this.request(id, (handle) => handle.activate(seat.proxy));
  }

  close(id: number): Promise<void> {
    return this.request(id, (handle) => handle.close());
  }

  maximize(id: number): Promise<void> {
    return this.request(id, (handle) => handle.setMaximized());
  }

  fullscreen(id: number): Promise<void> {
    return this.request(id, (handle) => handle.setFullscreen(null));
  }

  minimize(id: number): Promise<void> {
    return this.request(id, (handle) => handle.setMinimized());
  }

  restore(id: number): Promise<void> {
    const states = this.list().find((window) => window.id === id)?.states ?? [];
    return this.request(id, (handle) => {
      if (states.includes("minimized")) handle.unsetMinimized();
      if (states.includes("fullscreen")) handle.unsetFullscreen();
      handle.unsetMaximized();
    });
  }
}
