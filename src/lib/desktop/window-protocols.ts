// One kind of Window for each protocol that lists windows.

import {
  type ExtForeignToplevelHandleV1,
  ExtForeignToplevelListV1,
} from "../../../protocols/ext-foreign-toplevel-list-v1";
import {
  ZwlrForeignToplevelHandleV1,
  ZwlrForeignToplevelManagerV1,
} from "../../../protocols/wlr-foreign-toplevel-management-unstable-v1";
import { WltkControlV1, WltkWindowV1 } from "../../../protocols/wltk-control-v1";
import type { Point, Size } from "../base/geometry";
import type { Destroyable } from "../base/lifetime";
import type { WlProxy } from "../client/proxy";
import { type Desktop, UnsupportedError } from "./desktop";
import { WINDOW_STATES, Window } from "./window";

/** Hands each window to `add`, now and as they open, until the result is destroyed. */
export type WindowSource = (desktop: Desktop, add: (window: Window) => void) => Pick<Destroyable, "destroy">;

/** The windows as the protocol that tells the most has them. */
export const bestWindowSource: WindowSource = (desktop, add) => {
  if (desktop.has(WltkControlV1)) return controlledWindows(desktop, add);
  if (desktop.has(ZwlrForeignToplevelManagerV1)) return managedWindows(desktop, add);
  if (desktop.has(ExtForeignToplevelListV1)) return listedWindows(desktop, add);
  throw new UnsupportedError("list windows", ExtForeignToplevelListV1, ZwlrForeignToplevelManagerV1);
};

const controlledWindows: WindowSource = (desktop, add) => {
  const control = desktop.bind(WltkControlV1, "list windows");
  control.on("window", (handle, id, identifier) => add(new ControlledWindow(desktop, handle, id, identifier)));
  return control;
};

const managedWindows: WindowSource = (desktop, add) => {
  const manager = desktop.bind(ZwlrForeignToplevelManagerV1, "list windows");
  let count = 0;
  manager.on("toplevel", (handle) => add(new ManagedWindow(desktop, handle, ++count)));
  // It has no destructor: the compositor ends it in answer to `stop`.
  return { destroy: () => manager.destroyed || desktop.connection.destroyed || manager.stop() };
};

export const listedWindows: WindowSource = (desktop, add) => {
  const list = desktop.bind(ExtForeignToplevelListV1, "list windows");
  let count = 0;
  list.on("toplevel", (handle) => add(new ListedWindow(desktop, handle, ++count)));
  return list;
};

/** Through ext-foreign-toplevel-list, which has no actions, but whose handles can be captured. */
export class ListedWindow extends Window {
  constructor(
    desktop: Desktop,
    readonly handle: WlProxy<ExtForeignToplevelHandleV1>,
    id: number,
  ) {
    super(desktop, handle, id);
    handle.on("identifier", (identifier) => this.update({ identifier }));
  }
}

/** Through wlr-foreign-toplevel-management. The compositor may ignore any request, so only focus is awaited. */
class ManagedWindow extends Window {
  readonly #handle: WlProxy<ZwlrForeignToplevelHandleV1>;

  constructor(desktop: Desktop, handle: WlProxy<ZwlrForeignToplevelHandleV1>, id: number) {
    super(desktop, handle, id);
    this.#handle = handle;
    this.update({ states: [] });
    handle.on("state", (array) => {
      const values = new Uint32Array(Uint8Array.from(array).buffer);
      this.update({ states: WINDOW_STATES.filter((name) => values.includes(ZwlrForeignToplevelHandleV1.State[name])) });
    });
  }

  override async focus(): Promise<void> {
    const seat = await this.desktop.seat();
    await this.#request((handle) => handle.activate(seat.proxy));
    await this.desktop.until(
      () => this.info.states?.includes("activated"),
      (listener) => this.on("change", listener),
      `${this} to get the focus`,
    );
  }

  override close(): Promise<void> {
    return this.#request((handle) => handle.close());
  }

  override maximize(): Promise<void> {
    return this.#request((handle) => handle.setMaximized());
  }

  override fullscreen(): Promise<void> {
    return this.#request((handle) => handle.setFullscreen(null));
  }

  override restore(): Promise<void> {
    return this.#request((handle) => {
      const states = this.info.states ?? [];
      if (states.includes("minimized")) handle.unsetMinimized();
      if (states.includes("fullscreen")) handle.unsetFullscreen();
      handle.unsetMaximized();
    });
  }

  async #request(send: (handle: WlProxy<ZwlrForeignToplevelHandleV1>) => void): Promise<void> {
    this.assertAlive();
    send(this.#handle);
    await this.desktop.sync();
  }
}

/** Through wltk's own protocol. Each action but `close` resolves once the program has drawn its answer. */
class ControlledWindow extends Window {
  readonly #handle: WlProxy<WltkWindowV1>;

  constructor(desktop: Desktop, handle: WlProxy<WltkWindowV1>, id: number, identifier: string) {
    super(desktop, handle, id);
    this.#handle = handle;
    this.update({ identifier, states: [] });
    handle.on("geometry", (x, y, width, height) => this.update({ geometry: { x, y, width, height } }));
    handle.on("state", (bits) => {
      this.update({ states: WINDOW_STATES.filter((name) => bits & WltkWindowV1.State[name]) });
    });
  }

  override focus(): Promise<void> {
    return this.#request((handle) => handle.focus());
  }

  override async close(): Promise<void> {
    this.assertAlive();
    this.#handle.close();
    await this.desktop.sync();
  }

  override maximize(): Promise<void> {
    return this.#request((handle) => handle.maximize());
  }

  override fullscreen(): Promise<void> {
    return this.#request((handle) => handle.fullscreen());
  }

  override restore(): Promise<void> {
    return this.#request((handle) => handle.restore());
  }

  override move({ x, y }: Point): Promise<void> {
    return this.#request((handle) => handle.move(x, y));
  }

  override resize({ width, height }: Size): Promise<void> {
    return this.#request((handle) => handle.resize(width, height));
  }

  async #request(send: (handle: WlProxy<WltkWindowV1>) => void): Promise<void> {
    this.assertAlive();
    send(this.#handle);
    await this.desktop.wait(this.#handle.settle().next("done"), `${this} to answer`);
  }
}
