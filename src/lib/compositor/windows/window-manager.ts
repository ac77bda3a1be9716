import { Emitter } from "../../base/emitter";
import { UsageError } from "../../base/errors";
import { intersect, type Point } from "../../base/geometry";
import type { Output, Surface, ToplevelRequest, WindowHandle, WindowList, WindowRequest } from "../../server/index";
import type { Scene } from "../scene/scene";
import type { View } from "../scene/view";
import { dragToMove, dragToResize } from "./interactive";
import { Listing } from "./listing";
import { keepInside, placeWindow } from "./placement";
import { start, Window, type WindowStates } from "./window";
import { hasFixedSize, type WindowShell } from "./window-shell";
import type { WorkArea } from "./work-area";

/** How a window starts out. */
export interface WindowOptions {
  maximized?: boolean;
  fullscreen?: boolean;
  /** The output to fill. */
  output?: Output | null;
  /** Where its program insists on having it. */
  position?: Point;
}

/** How windows are treated. */
export interface WindowManagerOptions {
  /** Start every window in this state, unless it is a dialog, or is to be maximized and has a fixed size. */
  initialState?: "maximized" | "fullscreen";
}

type StartingStates = Pick<WindowStates, "maximized" | "fullscreen">;

interface WindowManagerEvents {
  add: [window: Window];
  /** A window was given focus, even if it had it already; or none is left to have it. */
  activate: [window: Window | null];
}

/** The windows: floating, stacked by when each last had focus. */
export class WindowManager extends Emitter<WindowManagerEvents> {
  /** The windows as other clients see them. */
  readonly list: WindowList;
  /** The state that windows without a parent start in, if not the one that they ask for. */
  readonly initialState: WindowManagerOptions["initialState"];
  readonly #scene: Scene;
  readonly #workArea: WorkArea;
  /** From bottom to top. */
  readonly #stack = new Set<Window>();
  readonly #bySurface = new Map<Surface, Window>();
  readonly #listing: Listing;
  #active: Window | null = null;

  constructor(scene: Scene, workArea: WorkArea, { initialState }: WindowManagerOptions = {}) {
    super();
    if (initialState !== undefined && initialState !== "maximized" && initialState !== "fullscreen")
      throw new UsageError(`initialState is "maximized" or "fullscreen", not "${initialState}"`);
    this.initialState = initialState;
    this.#listing = new Listing(scene, workArea.screens);
    this.list = this.#listing.list;
    this.#scene = scene;
    this.#workArea = workArea;
    workArea.on("change", () => {
      for (const window of this.#stack) window.arrange();
    });
    workArea.screens.on("change", () => {
      for (const window of this.#stack) this.#rescue(window);
    });
  }

  /** From bottom to top. */
  get all(): Window[] {
    return [...this.#stack];
  }

  /** The window that has focus. */
  get active(): Window | null {
    return this.#active;
  }

  /** The output that a new window opens on: that of the active one. */
  get activeOutput(): Output {
    return this.#active?.output ?? (this.#workArea.screens.outputs[0] as Output);
  }

  /** The window that a surface belongs to, as its main surface, a subsurface or a menu. */
  owning(surface: Surface | null): Window | null {
    const main = surface && this.#scene.viewOf(surface)?.root.surface;
    return (main && this.#bySurface.get(main)) ?? null;
  }

  find(handle: WindowHandle): Window | null {
    return this.all.find((window) => this.handleOf(window) === handle) ?? null;
  }

  /** The window, popup or layer surface of the list that a surface is part of. */
  handleShowing(surface: Surface | null): WindowHandle | null {
    return this.#listing.handleOf(surface && this.#scene.viewOf(surface));
  }

  handleOf(window: Window): WindowHandle | null {
    return this.#listing.handleOf(window.view);
  }

  /** What is shown for a window, a popup or a layer surface of the list. */
  viewOf(handle: WindowHandle): View | null {
    return this.#listing.viewOf(handle);
  }

  /** The states that a window starts in, given those that its program asks for. */
  startingStates(shell: WindowShell, { maximized = false, fullscreen = false }: WindowOptions): StartingStates {
    const forced = shell.parent ? undefined : this.initialState;
    return {
      maximized: maximized || (forced === "maximized" && !hasFixedSize(shell)),
      fullscreen: fullscreen || forced === "fullscreen",
    };
  }

  /** Shows a window, places it and gives it focus. Destroy the result to take it away. */
  add(shell: WindowShell, options: WindowOptions = {}): Window {
    const window = new Window(shell, this.#scene.add(shell.surface, "window"), this.#workArea);
    const parent = this.#parentOf(window);
    const room = this.#workArea.usableArea(parent?.output ?? this.activeOutput);
    const others = this.all.map(({ geometry }) => geometry);
    window[start](
      options.position ?? placeWindow(window.geometry, room, parent?.geometry ?? null, others),
      this.startingStates(shell, options),
      options.output,
    );

    this.#bySurface.set(shell.surface, window);
    window.onDestroy(() => this.#remove(window));
    this.activate(window);
    const handle = this.#listing.addWindow(window);
    handle.on("request", (request) => this.request(window, request));
    handle.on("change", (previous) => {
      if (handle.info.parent && handle.info.parent !== previous.parent) this.#keepAboveParent(window);
    });
    this.emit("add", window);
    return window;
  }

  /** Takes in that a window's shell has another surface, as that of an X11 window has after being minimized. */
  adoptSurface(window: Window): void {
    this.#bySurface.delete(window.view.surface);
    this.#bySurface.set(window.shell.surface, window);
    this.#scene.replaceSurface(window.view, window.shell.surface);
    window.refresh();
    if (window === this.#active) this.activate(window);
  }

  /** Shows a window, raises it with its parents and dialogs, and gives it focus. */
  activate(window: Window | null): void {
    const previous = this.#active;
    this.#active = window;
    this.#raise(this.#lineageOf(window).reverse());
    if (previous !== window) {
      previous?.setStates({ activated: false });
      window?.setStates({ activated: true, minimized: false });
    }
    this.#reviewFullscreen();
    this.emit("activate", window);
  }

  /** Acts on what the window's own program, or another, asks for it. */
  request(window: Window, request: WindowRequest | ToplevelRequest): void {
    if (request.type === "activate" || (request.type === "minimize" && !request.on)) this.activate(window);
    else if (request.type === "close") window.close();
    else if (request.type === "restore") window.restore();
    else if (request.type === "maximize") window.setStates({ maximized: request.on, minimized: false });
    else if (request.type === "fullscreen")
      window.setStates({ fullscreen: request.on, minimized: false }, request.output);
    else if (request.type === "minimize") window.setStates({ minimized: true });
    else if (request.type === "moveTo") window.moveTo(request.position);
    else if (request.type === "resizeTo") window.resizeTo(request.size);
    else if (request.type === "move") dragToMove(window, request.press);
    else if (request.type === "resize") dragToResize(window, request.press, request.edges);

    if (!this.#active || this.#active.states.minimized) this.#activateTopmost();
    this.#reviewFullscreen();
  }

  #remove(window: Window): void {
    this.#stack.delete(window);
    this.#bySurface.delete(window.shell.surface);
    if (window !== this.#active) return;
    this.#active = null;
    this.#activateTopmost();
  }

  #activateTopmost(): void {
    this.activate(this.all.findLast(({ states }) => !states.minimized) ?? null);
  }

  /** Raises a line of windows, each a dialog of the one before, and above each its other descendants. */
  #raise(line: readonly Window[]): void {
    const dialogs = Map.groupBy(
      this.all.map((window, height) => ({ window, height })).filter(({ window }) => window.shell.parent),
      ({ window }) => this.#parentOf(window),
    );
    const seen = new Set(line);
    for (const head of line) {
      const branch = [{ window: head, height: -1 }];
      for (const { window } of branch) {
        seen.add(window);
        branch.push(...(dialogs.get(window) ?? []).filter((dialog) => !seen.has(dialog.window)));
      }
      for (const { window } of branch.sort((a, b) => a.height - b.height)) {
        this.#stack.delete(window);
        this.#stack.add(window);
        this.#scene.raise(window.view, "window");
      }
    }
  }

  /** For a window that got its parent after it was shown. */
  #keepAboveParent(window: Window): void {
    const { all } = this;
    if (all.indexOf(window) < all.indexOf(this.#parentOf(window) ?? window)) this.#raise([window]);
  }

  #reviewFullscreen(): void {
    this.#scene.windowsOnTop = this.#lineageOf(this.#active).some(({ states }) => states.fullscreen);
    this.#scene.invalidate();
  }

  /** Brings back a window whose output has gone or shrunk. */
  #rescue(window: Window): void {
    const { geometry, output } = window;
    if (window.isFloating && !window.states.minimized && !intersect(geometry, output.area)) {
      window.moveTo(keepInside(geometry, geometry, this.#workArea.usableArea(output)));
    }
  }

  #parentOf({ shell }: Window): Window | null {
    return (shell.parent && this.#bySurface.get(shell.parent)) ?? null;
  }

  /** A window and its ancestors. X11 programs can make a ring of them. */
  #lineageOf(window: Window | null): Window[] {
    const lineage = new Set<Window>();
    for (let next = window; next && !lineage.has(next); next = this.#parentOf(next)) lineage.add(next);
    return [...lineage];
  }
}
