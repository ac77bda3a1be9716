import type { Point, Rect, Size } from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import { escapeControls } from "../base/text";
import { type Desktop, UnsupportedError } from "./desktop";

export const WINDOW_STATES = ["activated", "maximized", "fullscreen", "minimized"] as const;

/** A state that a window can be in. */
export type WindowState = (typeof WINDOW_STATES)[number];

/** All that is known of a window at one moment. What the compositor does not tell is null. */
export interface WindowInfo {
  /** Under wltk serve it lasts as long as the window. Elsewhere it is the window's place in the list. */
  readonly id: number;
  readonly title: string | null;
  readonly appId: string | null;
  /** Logical, and without the shadow. */
  readonly geometry: Rect | null;
  readonly states: readonly WindowState[] | null;
  /** The name that ext-foreign-toplevel-list knows it by. */
  readonly identifier: string | null;
}

/** What the handles of all three protocols have in common. */
interface Handle extends Pick<Destroyable, "onDestroy" | "destroy"> {
  on(event: "title" | "appId", listener: (text: string) => void): unknown;
  on(event: "done" | "closed", listener: () => void): unknown;
}

const CONTROL = { name: "wltk_control_v1" };
const MANAGEMENT = { name: "zwlr_foreign_toplevel_manager_v1" };

/** Another program's window, destroyed when it closes. Each protocol's subclass has the actions that it allows. */
export abstract class Window extends Destroyable<{ change: [] }> {
  protected readonly desktop: Desktop;
  #info: WindowInfo;
  #pending: WindowInfo;

  protected constructor(desktop: Desktop, handle: Handle, id: number) {
    super();
    this.desktop = desktop;
    this.#info = this.#pending = { id, title: null, appId: null, geometry: null, states: null, identifier: null };
    handle.on("title", (title) => this.update({ title }));
    handle.on("appId", (appId) => this.update({ appId }));
    handle.on("done", () => {
      this.#info = this.#pending;
      this.emit("change");
    });
    handle.on("closed", () => this.destroy());
    this.destroyWith(handle).onDestroy(() => handle.destroy());
  }

  /** The latest whole state. It is replaced, never changed, and `change` tells when. */
  get info(): WindowInfo {
    return this.#info;
  }

  /** Where a point of the window lies on the desktop. */
  locate({ x, y }: Point): Point {
    const { geometry } = this.#info;
    if (!geometry) throw new UnsupportedError("find where a window is", CONTROL);
    return { x: geometry.x + x, y: geometry.y + y };
  }

  /** Shows and raises the window, and gives it the keyboard. */
  async focus(): Promise<void> {
    throw new UnsupportedError("focus a window", MANAGEMENT);
  }

  /** Asks the program to close the window, which it may refuse. */
  async close(): Promise<void> {
    throw new UnsupportedError("close a window", MANAGEMENT);
  }

  async maximize(): Promise<void> {
    throw new UnsupportedError("maximize a window", MANAGEMENT);
  }

  async fullscreen(): Promise<void> {
    throw new UnsupportedError("make a window fullscreen", MANAGEMENT);
  }

  /** Leaves the maximized, fullscreen and minimized states. */
  async restore(): Promise<void> {
    throw new UnsupportedError("restore a window", MANAGEMENT);
  }

  async move(_position: Point): Promise<void> {
    throw new UnsupportedError("move a window", CONTROL);
  }

  /** Asks the program for a size, which it may round or limit. */
  async resize(_size: Size): Promise<void> {
    throw new UnsupportedError("resize a window", CONTROL);
  }

  override toString(): string {
    const { id, title, appId } = this.#info;
    return escapeControls(`window ${id} "${title ?? ""}"${appId ? ` (${appId})` : ""}`);
  }

  /** Notes properties, which show at the next `done`. */
  protected update(properties: Partial<WindowInfo>): void {
    this.#pending = { ...this.#pending, ...properties };
  }
}
