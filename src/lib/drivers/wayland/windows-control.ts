import type { WlCallback } from "../../../../protocols/wayland";
import { WltkControlV1, WltkWindowV1 } from "../../../../protocols/wltk-control-v1";
import type { Point, Size } from "../../base/geometry";
import type { WlProxy } from "../../client/proxy";
import { WINDOW_STATES, type WindowsPart } from "../../desktop/parts";
import type { WaylandDriver } from "./index";
import { WindowList } from "./window-list";

const KINDS = ["window", "popup", "layer"] as const;

/** Through wltk's own protocol. */
export class ControlledWindows extends WindowList<WlProxy<WltkWindowV1>> {
  /** Whether the compositor has version 2, and so what follows. */
  readonly isLatest: boolean;
  readonly at: WindowsPart["at"];
  readonly keyboardFocus: WindowsPart["keyboardFocus"];
  readonly minimize: WindowsPart["minimize"];

  constructor(wayland: WaylandDriver) {
    super(wayland);
    const control = wayland.bind(WltkControlV1);
    control.on("window", (handle, id, identifier) => this.#follow(handle, id, identifier));
    this.isLatest = control.version >= 2;
    if (!this.isLatest) return;
    this.at = ({ x, y }) => idFrom(control.findAt(x, y));
    this.keyboardFocus = () => idFrom(control.findFocus());
    this.minimize = (id) => this.request(id, (handle) => handle.minimize());
  }

  focus(id: number): Promise<void> {
    return this.request(id, (handle) => handle.focus());
  }

  close(id: number): Promise<void> {
    return this.request(id, (handle) => handle.close());
  }

  maximize(id: number): Promise<void> {
    return this.request(id, (handle) => handle.maximize());
  }

  fullscreen(id: number): Promise<void> {
    return this.request(id, (handle) => handle.fullscreen());
  }

  restore(id: number): Promise<void> {
    return this.request(id, (handle) => handle.restore());
  }

  move(id: number, { x, y }: Point): Promise<void> {
    return this.request(id, (handle) => handle.move(x, y));
  }

  resize(id: number, { width, height }: Size): Promise<void> {
    return this.request(id, (handle) => handle.resize(width, height));
  }

  async answered(id: number): Promise<void> {
    await this.handleOf(id)?.settle().next("done");
  }

  #follow(handle: WlProxy<WltkWindowV1>, id: number, identifier: string): void {
    const update = this.track(handle, id);
    update({ identifier, states: [] });
    handle.on("geometry", (x, y, width, height) => update({ geometry: { x, y, width, height } }));
    handle.on("surfaceArea", (x, y, width, height) => update({ bufferGeometry: { x, y, width, height } }));
    handle.on("state", (bits) => update({ states: WINDOW_STATES.filter((name) => bits & WltkWindowV1.State[name]) }));
    handle.on("origin", (code, namespace, pid, parent) => {
      const kind = KINDS.find((name) => WltkWindowV1.Kind[name] === code) ?? "window";
      update({ kind, namespace: kind === "layer" ? namespace : null, pid: pid || null, parent: parent || null });
    });
  }
}

async function idFrom(callback: WlProxy<WlCallback>): Promise<number | null> {
  const [id] = await callback.next("done");
  return id || null;
}
