import { Emitter, type Unsubscribe } from "../../base/emitter";
import type { Point, Rect, Size } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { LIMITS } from "../core/limits";
import type { Output } from "../output/output";

/** What taskbars and test drivers are told of a window. */
export interface WindowInfo {
  readonly title: string;
  readonly appId: string;
  /** In the outputs' logical space, without the shadow. */
  readonly geometry: Rect;
  readonly activated: boolean;
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  readonly minimized: boolean;
  readonly outputs: readonly Output[];
  readonly parent: WindowHandle | null;
  /** Whether its program has drawn in answer to the last size that it was asked for. */
  readonly settled: boolean;
  /** A window by default. Popups and layer surfaces are listed only for those who ask for all. */
  readonly kind?: "window" | "popup" | "layer";
  /** Of its program; null if that is unknown. */
  readonly pid?: number | null;
  /** What a layer surface says that it is for. */
  readonly namespace?: string;
  /** Its main surface, with the shadow, in the outputs' logical space. By default its geometry. */
  readonly surfaceArea?: Rect;
}

/** A `WindowInfo` with its defaults filled in. */
type FullInfo = Required<WindowInfo>;

/** Popups and layer surfaces count on from here, so that a window's number does not depend on them. */
const OTHER_IDS = 1_000_000;

/** What another client asks for a window. The compositor decides. */
export type WindowRequest =
  | { readonly type: "activate" | "close" | "restore" }
  | { readonly type: "maximize" | "minimize"; readonly on: boolean }
  | { readonly type: "fullscreen"; readonly on: boolean; readonly output?: Output | null }
  | { readonly type: "moveTo"; readonly position: Point }
  | { readonly type: "resizeTo"; readonly size: Size };

/** A window as other clients see it. Destroy it when the window is unmapped. */
export class WindowHandle extends Destroyable<{ change: [previous: FullInfo]; request: [request: WindowRequest] }> {
  /** Unique among all windows of all compositors. */
  readonly identifier: string = crypto.randomUUID().replaceAll("-", "");
  #info: FullInfo;

  constructor(
    /** Windows count from 1. */
    readonly id: number,
    info: WindowInfo,
  ) {
    super();
    this.#info = fitText({ kind: "window", pid: null, namespace: "", surfaceArea: info.geometry, ...info });
  }

  get info(): FullInfo {
    return this.#info;
  }

  /** Tells the clients whatever differs. */
  update(change: Partial<WindowInfo>): void {
    const previous = this.#info;
    this.#info = fitText({ ...previous, ...change });
    this.emit("change", previous);
  }

  /** Passes a request on to the compositor. */
  request(request: WindowRequest): void {
    if (!this.destroyed) this.emit("request", request);
  }
}

function fitText(info: FullInfo): FullInfo {
  const fit = (text: string): string =>
    Buffer.byteLength(text) <= LIMITS.textBytes ? text : Buffer.from(text).toString("utf8", 0, LIMITS.textBytes);
  return { ...info, title: fit(info.title), appId: fit(info.appId), namespace: fit(info.namespace) };
}

interface WindowListEvents {
  /** A window was added. */
  add: [window: WindowHandle];
  /** A window, a popup or a layer surface was added. */
  addAny: [handle: WindowHandle];
}

/** What taskbars and test drivers can list. */
export class WindowList extends Emitter<WindowListEvents> {
  readonly #handles = new Set<WindowHandle>();
  #lastWindowId = 0;
  #lastOtherId = OTHER_IDS;

  /** Windows, popups and layer surfaces, oldest first. */
  get all(): WindowHandle[] {
    return [...this.#handles];
  }

  /** `prepare` gets the new handle before anyone else hears of it. */
  add(info: WindowInfo, prepare?: (handle: WindowHandle) => void): WindowHandle {
    const isWindow = (info.kind ?? "window") === "window";
    const handle = new WindowHandle(isWindow ? ++this.#lastWindowId : ++this.#lastOtherId, info);
    this.#handles.add(handle);
    handle.onDestroy(() => this.#handles.delete(handle));
    prepare?.(handle);
    if (isWindow) this.emit("add", handle);
    this.emit("addAny", handle);
    return handle;
  }

  /** Calls `listener` for each window there is, oldest first, and for each new one. */
  follow(listener: (window: WindowHandle) => void): Unsubscribe {
    for (const handle of this.#handles) if (handle.info.kind === "window") listener(handle);
    return this.on("add", listener);
  }

  /** As `follow`, for popups and layer surfaces too. */
  followAll(listener: (handle: WindowHandle) => void): Unsubscribe {
    for (const handle of this.#handles) listener(handle);
    return this.on("addAny", listener);
  }
}
