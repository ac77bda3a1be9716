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
}

/** What another client asks for a window. The compositor decides. */
export type WindowRequest =
  | { readonly type: "activate" | "close" | "restore" }
  | { readonly type: "maximize" | "minimize"; readonly on: boolean }
  | { readonly type: "fullscreen"; readonly on: boolean; readonly output?: Output | null }
  | { readonly type: "moveTo"; readonly position: Point }
  | { readonly type: "resizeTo"; readonly size: Size };

/** A window as other clients see it. Destroy it when the window is unmapped. */
export class WindowHandle extends Destroyable<{ change: [previous: WindowInfo]; request: [request: WindowRequest] }> {
  /** Unique among all windows of all compositors. */
  readonly identifier: string = crypto.randomUUID().replaceAll("-", "");
  #info: WindowInfo;

  /** @internal Use `WindowList.add`. */
  constructor(
    /** Counts from 1. */
    readonly id: number,
    info: WindowInfo,
  ) {
    super();
    this.#info = fitText(info);
  }

  get info(): WindowInfo {
    return this.#info;
  }

  /** Tells the clients whatever differs. */
  update(change: Partial<WindowInfo>): void {
    const previous = this.#info;
    this.#info = fitText({ ...previous, ...change });
    this.emit("change", previous);
  }

  /** @internal */
  request(request: WindowRequest): void {
    if (!this.destroyed) this.emit("request", request);
  }
}

function fitText(info: WindowInfo): WindowInfo {
  const fit = (text: string): string =>
    Buffer.byteLength(text) <= LIMITS.textBytes ? text : Buffer.from(text).toString("utf8", 0, LIMITS.textBytes);
  return { ...info, title: fit(info.title), appId: fit(info.appId) };
}

/** The windows that the foreign-toplevel protocols list. */
export class WindowList extends Emitter<{ add: [window: WindowHandle] }> {
  readonly #windows = new Set<WindowHandle>();
  #lastId = 0;

  add(info: WindowInfo): WindowHandle {
    const window = new WindowHandle(++this.#lastId, info);
    this.#windows.add(window);
    window.onDestroy(() => this.#windows.delete(window));
    this.emit("add", window);
    return window;
  }

  /** Calls `listener` for each window there is, oldest first, and for each new one. */
  follow(listener: (window: WindowHandle) => void): Unsubscribe {
    for (const window of this.#windows) listener(window);
    return this.on("add", listener);
  }
}
