import { Destroyable } from "../../base/lifetime";
import type { WindowInfo, WindowsPart } from "../../desktop/parts";
import type { WaylandDriver } from "./index";

/** What the handles of all three protocols have in common. */
interface WindowProxy extends Pick<Destroyable, "destroy"> {
  on(event: "title" | "appId", listener: (text: string) => void): unknown;
  on(event: "done" | "closed", listener: () => void): unknown;
}

const UNKNOWN: Omit<WindowInfo, "id"> = {
  kind: "window",
  title: null,
  appId: null,
  namespace: null,
  pid: null,
  parent: null,
  geometry: null,
  bufferGeometry: null,
  states: null,
  identifier: null,
};

/** The windows that one protocol lists. Each protocol's subclass adds the actions that it allows. */
export abstract class WindowList<Proxy extends WindowProxy> extends Destroyable implements WindowsPart {
  protected readonly wayland: WaylandDriver;
  readonly #windows = new Map<number, { info: WindowInfo; handle: Proxy }>();

  constructor(wayland: WaylandDriver) {
    super();
    this.wayland = wayland;
  }

  list(): WindowInfo[] {
    return Array.from(this.#windows.values(), ({ info }) => info);
  }

  handleOf(id: number): Proxy | undefined {
    return this.#windows.get(id)?.handle;
  }

  /** Follows a new handle. The result notes properties, which show at its next `done`. */
  protected track(handle: Proxy, id: number): (properties: Partial<WindowInfo>) => void {
    let pending: WindowInfo = { ...UNKNOWN, id };
    const update = (properties: Partial<WindowInfo>): void => {
      pending = { ...pending, ...properties };
    };
    const unwatch = this.onDestroy(() => handle.destroy());
    handle.on("title", (title) => update({ title }));
    handle.on("appId", (appId) => update({ appId }));
    handle.on("done", () => {
      this.#windows.set(id, { info: pending, handle });
      this.wayland.announceChange();
    });
    handle.on("closed", () => {
      unwatch();
      handle.destroy();
      this.#windows.delete(id);
      this.wayland.announceChange();
    });
    return update;
  }

  /** A window that has gone takes no request. */
  protected async request(id: number, send: (handle: Proxy) => void): Promise<void> {
    const handle = this.handleOf(id);
    if (handle) send(handle);
    await this.wayland.sync();
  }
}
