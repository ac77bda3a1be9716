import { Emitter } from "../../base/emitter";
import { UsageError } from "../../base/errors";
import { intersect, type Point } from "../../base/geometry";
import type {
  Output,
  Surface,
  ToplevelRequest,
  WindowHandle,
  WindowList,
  WindowRequest,
  WorkspaceList,
} from "../../server/index";
import { hintOf } from "../hints";
import type { Scene } from "../scene/scene";
import type { View } from "../scene/view";
import { dragToMove, dragToResize } from "./interactive";
import { Listing } from "./listing";
import { keepInside, placeWindow } from "./placement";
import { isOrdinary, type WindowRules } from "./rules";
import { Stack } from "./stack";
import { applyRules, start, Window, type WindowStates } from "./window";
import { hasFixedSize, type WindowShell } from "./window-shell";
import type { WorkArea } from "./work-area";
import { createWorkspaces } from "./workspaces";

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

interface WindowManagerEvents {
  add: [window: Window];
  /** A window was given focus, even if it had it already; or none is left to have it. */
  activate: [window: Window | null];
  /** The order of the windows may have changed. */
  restack: [];
  /** A program rang the bell, perhaps for one of its windows. */
  bell: [window: Window | null];
}

/** The windows: floating, stacked by when each last had focus, and shown while their workspace is the active one. */
export class WindowManager extends Emitter<WindowManagerEvents> {
  /** The windows as other clients see them. */
  readonly list: WindowList;
  /** There is one at first. */
  readonly workspaces: WorkspaceList = createWorkspaces();
  /** How often programs have rung the bell. */
  bells = 0;
  readonly #initialState: WindowManagerOptions["initialState"];
  readonly #scene: Scene;
  readonly #workArea: WorkArea;
  readonly #stack: Stack;
  readonly #listing: Listing;
  #active: Window | null = null;

  constructor(scene: Scene, workArea: WorkArea, { initialState }: WindowManagerOptions = {}) {
    super();
    if (initialState !== undefined && initialState !== "maximized" && initialState !== "fullscreen")
      throw new UsageError(`initialState is "maximized" or "fullscreen", not "${initialState}"`);
    this.#initialState = initialState;
    this.#scene = scene;
    this.#workArea = workArea;
    this.#stack = new Stack(scene);
    this.#listing = new Listing(scene, workArea.screens);
    this.list = this.#listing.list;
    workArea.on("change", () => {
      for (const window of this.all) window.arrange();
    });
    workArea.screens.on("change", () => {
      for (const window of this.all) this.#rescue(window);
    });
    this.workspaces.on("change", () => this.#followWorkspaces());
  }

  /** From bottom to top. */
  get all(): Window[] {
    return this.#stack.all;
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
    return this.#stack.withSurface(surface && this.#scene.viewOf(surface)?.root.surface);
  }

  /** The window that this one is a dialog of. */
  parentOf(window: Window): Window | null {
    return this.#stack.withSurface(window.shell.parent);
  }

  find(handle: WindowHandle): Window | null {
    return handle.destroyed ? null : this.findEvenClosed(handle);
  }

  findEvenClosed(handle: WindowHandle): Window | null {
    return this.#listing.windowOf(handle);
  }

  handleOf(window: Window): WindowHandle | null {
    return this.#listing.handleOf(window.view);
  }

  /** The window, popup or layer surface of the list that a surface is part of. */
  handleShowing(surface: Surface | null): WindowHandle | null {
    return this.#listing.handleOf(surface && this.#scene.viewOf(surface));
  }

  /** What is shown for a window, a popup or a layer surface of the list. */
  viewOf(handle: WindowHandle): View | null {
    return this.#listing.viewOf(handle);
  }

  /** The states that a window starts in, given those that its program asks for. */
  startingStates(
    shell: WindowShell,
    { maximized = false, fullscreen = false }: WindowOptions,
  ): Pick<WindowStates, "activated" | "maximized" | "fullscreen"> {
    const { level = "normal", focusable = true } = hintOf(shell.surface, "presets")?.rules ?? {};
    const forced = shell.parent || !isOrdinary({ level }) ? undefined : this.#initialState;
    return {
      activated: focusable,
      maximized: maximized || (forced === "maximized" && !hasFixedSize(shell)),
      fullscreen: fullscreen || forced === "fullscreen",
    };
  }

  /** Shows a window, places it and gives it focus. Destroy the result to take it away. */
  add(shell: WindowShell, options: WindowOptions = {}): Window {
    const [parent, presets] = [this.#stack.withSurface(shell.parent), hintOf(shell.surface, "presets")];
    const window = new Window(shell, this.#scene.add(shell.surface, "window"), this.#workArea, this.workspaces);
    const room = this.#workArea.usableArea(presets?.output ?? parent?.output ?? this.activeOutput);
    const others = this.all.filter(({ onActiveWorkspace }) => onActiveWorkspace).map(({ geometry }) => geometry);
    const { maximized, fullscreen } = this.startingStates(shell, options);
    window[start](
      presets?.position ?? options.position ?? placeWindow(window.geometry, room, parent?.geometry ?? null, others),
      { maximized, fullscreen },
      { ...(parent && { workspaces: parent.rules.workspaces }), ...presets?.rules },
      options.output,
    );

    window.onDestroy(() => this.#carryOnWithout(window));
    this.#stack.add(window);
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
    this.#stack.followSurface(window);
    this.#scene.replaceSurface(window.view, window.shell.surface);
    window.refresh();
    if (window === this.#active) this.activate(window);
  }

  /** Shows a window, on its workspace; raises it with its parents and dialogs; and gives it focus, if it takes any. */
  activate(window: Window | null): void {
    this.#stack.raise(this.#stack.lineageOf(window).reverse());
    this.emit("restack");
    if (window?.rules.focusable === false) {
      window.setStates({ minimized: false });
      return;
    }
    const previous = this.#active;
    this.#active = window;
    if (previous !== window) {
      previous?.setStates({ activated: false });
      window?.setStates({ activated: true, minimized: false });
    }
    const [home] = window && !window.onActiveWorkspace ? window.rules.workspaces : [];
    if (home) this.workspaces.activate(home);
    this.#reviewFullscreen();
    this.emit("activate", window);
  }

  /** Changes how a window is treated. Its dialogs go with it to other workspaces. */
  setRules(window: Window, change: Partial<WindowRules>): void {
    if (window.destroyed) return;
    const { level, workspaces } = change;
    const restacks = level !== undefined && level !== window.rules.level;
    window[applyRules](change);
    for (const other of workspaces ? this.all : [])
      if (other !== window && this.#stack.lineageOf(other).includes(window)) other[applyRules]({ workspaces });
    if (restacks) {
      this.#stack.applyLevels();
      this.emit("restack");
    }
    this.#reviewFocus();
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
    this.#reviewFocus();
  }

  /** Counts and announces a bell. There is no sound. */
  ringBell(window: Window | null): void {
    this.bells++;
    if (window) window.bells++;
    this.emit("bell", window);
  }

  #carryOnWithout(closed: Window): void {
    this.emit("restack");
    if (closed !== this.#active) return;
    this.#active = null;
    this.activate(this.#nextInLine());
  }

  /** The window that gets focus when the active one can no longer have it. */
  #nextInLine(): Window | null {
    return this.#stack.byAge.findLast(canHaveFocus) ?? null;
  }

  #reviewFocus(): void {
    if (!this.#active || !canHaveFocus(this.#active)) this.activate(this.#nextInLine());
    this.#reviewFullscreen();
  }

  /** The windows of a workspace that was removed come to the active one. */
  #followWorkspaces(): void {
    const { all, active } = this.workspaces;
    for (const window of this.all) {
      const { workspaces } = window.rules;
      const left = workspaces.filter((workspace) => all.includes(workspace));
      window[applyRules]({ workspaces: left.length === 0 && workspaces.length > 0 ? [active] : left });
    }
    this.#reviewFocus();
  }

  /** For a window that got its parent after it was shown. */
  #keepAboveParent(window: Window): void {
    const { byAge } = this.#stack;
    if (byAge.indexOf(window) < byAge.indexOf(this.parentOf(window) ?? window)) this.#stack.raise([window]);
    else if (this.parentOf(window)?.rules.level !== "normal") this.#stack.applyLevels();
    this.emit("restack");
  }

  #reviewFullscreen(): void {
    this.#scene.windowsOnTop = this.#stack.lineageOf(this.#active).some(({ states }) => states.fullscreen);
    this.#scene.invalidate();
  }

  /** Brings back a window whose output has gone or shrunk. */
  #rescue(window: Window): void {
    const { geometry, output } = window;
    if (window.isFloating && !window.states.minimized && !intersect(geometry, output.area)) {
      window.moveTo(keepInside(geometry, geometry, this.#workArea.usableArea(output)));
    }
  }
}

function canHaveFocus({ hidden, rules }: Window): boolean {
  return !hidden && rules.focusable;
}
