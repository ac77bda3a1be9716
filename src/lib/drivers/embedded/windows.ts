import type { Point, Size } from "../../base/geometry";
import { ManualClock, type View } from "../../compositor/index";
import { WINDOW_STATES, type WindowInfo, type WindowsPart } from "../../desktop/parts";
import type { Client, Surface, WindowHandle, WindowRequest } from "../../server/index";
import type { EmbeddedDriver } from "./index";

/** A window, a popup or a layer surface. It is always up to date, and stays as it was once that has closed. */
export class LiveWindow {
  /** Set by each commit that changes its picture or that of its popups, but for the first. Clear it at will. */
  hasDrawn = false;
  #described: [source: WindowHandle["info"], info: WindowInfo] | undefined;

  constructor(
    readonly handle: WindowHandle,
    readonly view: View,
  ) {}

  get closed(): boolean {
    return this.handle.destroyed;
  }

  get client(): Client {
    return this.view.surface.client;
  }

  get info(): WindowInfo {
    if (this.#described?.[0] !== this.handle.info) this.#described = [this.handle.info, infoOf(this.handle)];
    return this.#described[1];
  }
}

export class EmbeddedWindows implements WindowsPart {
  readonly #driver: EmbeddedDriver;
  readonly #open = new Map<number, LiveWindow>();

  constructor(driver: EmbeddedDriver) {
    const { windows, surfaces, scene } = driver.compositor;
    this.#driver = driver;
    const follow = (handle: WindowHandle): void => {
      const view = windows.viewOf(handle);
      if (view) this.#open.set(handle.id, new LiveWindow(handle, view));
      handle.onDestroy(() => this.#open.delete(handle.id));
    };
    driver.onDestroy(windows.list.followAll(follow));
    // This listener comes before the one that maps a window, so its first picture does not count.
    const watch = (surface: Surface): void =>
      void surface.on("commit", ({ damage }) => {
        const root = damage.isEmpty ? null : windows.handleShowing(scene.viewOf(surface)?.root.surface ?? null);
        const live = root && this.live(root.id);
        if (live) live.hasDrawn = true;
      });
    driver.onDestroy(surfaces.on("surface", watch));
  }

  /** Undefined once it has closed. */
  live(id: number): LiveWindow | undefined {
    return this.#open.get(id);
  }

  list(): WindowInfo[] {
    return Array.from(this.#open.values(), ({ info }) => info);
  }

  async at(point: Point): Promise<number | null> {
    return this.#driver.probe.at(point)?.id ?? null;
  }

  async keyboardFocus(): Promise<number | null> {
    return this.#driver.probe.focus?.id ?? null;
  }

  answered(id: number): Promise<void> {
    const live = this.live(id);
    // A program that waits for a manual clock draws its answer only at the next step.
    const isManual = this.#driver.compositor.clock instanceof ManualClock;
    return this.#driver.when(
      () => !live || live.closed || live.handle.info.settled || (isManual && live.view.surface.wantsFrame),
    );
  }

  focus(id: number): Promise<void> {
    return this.#request(id, { type: "activate" });
  }

  close(id: number): Promise<void> {
    return this.#request(id, { type: "close" });
  }

  maximize(id: number): Promise<void> {
    return this.#request(id, { type: "maximize", on: true });
  }

  fullscreen(id: number): Promise<void> {
    return this.#request(id, { type: "fullscreen", on: true });
  }

  minimize(id: number): Promise<void> {
    return this.#request(id, { type: "minimize", on: true });
  }

  restore(id: number): Promise<void> {
    return this.#request(id, { type: "restore" });
  }

  move(id: number, position: Point): Promise<void> {
    return this.#request(id, { type: "moveTo", position });
  }

  resize(id: number, size: Size): Promise<void> {
    return this.#request(id, { type: "resizeTo", size });
  }

  async #request(id: number, request: WindowRequest): Promise<void> {
    this.live(id)?.handle.request(request);
  }
}

function infoOf({ id, identifier, info }: WindowHandle): WindowInfo {
  const { kind, title, appId, pid, geometry } = info;
  return {
    ...{ id, identifier, kind, title, appId, pid, geometry },
    namespace: kind === "layer" ? info.namespace : null,
    parent: info.parent?.id ?? null,
    bufferGeometry: info.surfaceArea,
    states: WINDOW_STATES.filter((state) => info[state]),
  };
}
