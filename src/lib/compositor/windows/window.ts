import { addPoints, clamp, type Point, type Rect, type Size, sameSize, subtractPoints } from "../../base/geometry";
import { MAX_SIDE } from "../../image/pixels";
import { Destroyable, type Output, type WorkspaceList } from "../../server/index";
import type { WindowIcon } from "../../server/shell/extensions";
import { hintOf } from "../hints";
import type { View } from "../scene/view";
import { defaultRules, type WindowRules } from "./rules";
import type { WindowShell } from "./window-shell";
import type { WorkArea } from "./work-area";

/** The states that a window can be put in. Fullscreen wins over maximized, and leaving it returns to that. */
export interface WindowStates {
  readonly activated: boolean;
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  readonly minimized: boolean;
  readonly resizing: boolean;
}

const NO_STATES: WindowStates = {
  activated: false,
  maximized: false,
  fullscreen: false,
  minimized: false,
  resizing: false,
};

// Methods for the window manager alone.
export const start = Symbol("start");
export const applyRules = Symbol("applyRules");

/** A mapped window: where it is and what state it is in. It comes from `windows.add`, and ends when it is unmapped. */
export class Window extends Destroyable<{ change: [] }> {
  readonly shell: WindowShell;
  readonly view: View;
  /** How often its program has rung the bell for it. */
  bells = 0;
  readonly #workArea: WorkArea;
  readonly #workspaces: WorkspaceList;
  #rules: WindowRules;
  #states = NO_STATES;
  /** The output that it fills. */
  #output: Output | null = null;
  /** Where it returns to when it stops filling an output. */
  #floating: { position: Point; size: Size | null } | null = null;
  /** The size that it has been asked for while floating, until it answers. */
  #wantedSize: Size | null = null;
  /** Once it has been given a size, it is told its own from then on: "any size" would make some jump back. */
  #sized = false;
  /** The edges that stay in place while it is resized by the others. */
  #fixed: { right?: number; bottom?: number } = {};

  constructor(shell: WindowShell, view: View, workArea: WorkArea, workspaces: WorkspaceList) {
    super();
    this.shell = shell;
    this.view = view.destroyWith(this);
    this.#workArea = workArea;
    this.#workspaces = workspaces;
    this.#rules = defaultRules(workspaces.active);
    view.frame = shell.geometry;
    this.destroyWith(view);
  }

  /** In the outputs' space, without the shadow. */
  get geometry(): Rect {
    return this.view.area;
  }

  get states(): WindowStates {
    return this.#states;
  }

  /** Change them with `windows.setRules`. */
  get rules(): WindowRules {
    return this.#rules;
  }

  get onActiveWorkspace(): boolean {
    const { workspaces } = this.#rules;
    return workspaces.length === 0 || workspaces.includes(this.#workspaces.active);
  }

  /** Whether it is kept out of sight, as when it is minimized or on another workspace. */
  get hidden(): boolean {
    return this.#states.minimized || this.#rules.hidden || !this.onActiveWorkspace;
  }

  /** Whether it is a dialog that must be closed before its parent can be used. */
  get modal(): boolean {
    return this.shell.parent !== null && (hintOf(this.shell.surface, "dialog")?.modal ?? false);
  }

  /** The icon that its program has given it, if any. */
  get icon(): WindowIcon | null {
    return hintOf(this.shell.surface, "icon");
  }

  /** The output that it fills, or is mostly on. */
  get output(): Output {
    return this.#output && !this.#output.destroyed ? this.#output : this.#workArea.screens.nearest(this.geometry);
  }

  get isFloating(): boolean {
    return !this.#states.maximized && !this.#states.fullscreen;
  }

  /** Changes states. `output` is the one to fill, if not the one that it is on. */
  setStates(change: Partial<WindowStates>, output?: Output | null): void {
    const wasFloating = this.isFloating;
    this.#states = { ...this.#states, ...change };
    this.#output = this.isFloating ? null : (output ?? this.output);
    if (wasFloating && !this.isFloating) {
      this.#floating = { position: this.geometry, size: this.#wantedSize ?? this.geometry };
      [this.#wantedSize, this.#fixed] = [null, {}];
    } else if (!wasFloating && this.isFloating && this.#floating) {
      this.#place(this.#floating.position);
      this.#wantedSize = this.#floating.size;
      this.#sized = this.#wantedSize !== null;
    }
    this.arrange();
  }

  [applyRules](change: Partial<WindowRules>): void {
    this.#rules = { ...this.#rules, ...change };
    this.arrange();
  }

  /** Gives it its first place, states and rules, of which its program hears with the next change. */
  [start](position: Point, states: Partial<WindowStates>, rules: Partial<WindowRules>, output?: Output | null): void {
    this.#place(position);
    this.#rules = { ...this.#rules, ...rules };
    this.#states = { ...NO_STATES, ...states };
    if (this.isFloating) return;
    this.#output = output ?? this.output;
    // It has no size of its own to return to.
    this.#floating = { position, size: null };
  }

  /** Leaves the maximized, fullscreen and minimized states. */
  restore(): void {
    this.setStates({ maximized: false, fullscreen: false, minimized: false });
  }

  /** Restores it, and puts the corner of its geometry at a position. */
  moveTo(position: Point): void {
    if (!this.isFloating || this.#states.minimized) this.restore();
    this.#fixed = {};
    this.#place(position);
    this.arrange();
  }

  /** Restores it, and asks for a size within its limits. It keeps its top left corner, or else the `fixed` edges. */
  resizeTo(size: Size, fixed: { right?: number; bottom?: number } = {}): void {
    if (!this.isFloating || this.#states.minimized) this.restore();
    const { minSize, maxSize } = this.shell;
    const limit = (side: keyof Size): number =>
      clamp(Math.round(size[side]), minSize[side] || 1, maxSize[side] || MAX_SIDE);
    this.#wantedSize = { width: limit("width"), height: limit("height") };
    [this.#sized, this.#fixed] = [true, fixed];
    this.#keepFixedEdges(this.#wantedSize);
    this.arrange();
  }

  /** Asks the program to close it. */
  close(): void {
    this.shell.close();
  }

  /** Takes in what the program has changed. */
  refresh(): void {
    if (this.destroyed) return;
    const [before, { geometry, pinsGeometry, settled }] = [this.geometry, this.shell];
    this.view.frame = geometry;
    if (pinsGeometry) this.#place(before);
    if (settled || !sameSize(before, geometry)) this.#keepFixedEdges(geometry);
    this.#align();
    if (settled && !this.#states.resizing) [this.#wantedSize, this.#fixed] = [null, {}];
    this.emit("change");
  }

  /** Fits it to the outputs and workspaces as they now are, and tells the program. */
  arrange(): void {
    if (this.destroyed) return;
    const { output, geometry, hidden } = this;
    this.view.hidden = hidden;
    const room = this.#workArea.usableArea(output);
    const filled = this.#align();
    const size = filled ?? this.#wantedSize ?? (this.#sized ? geometry : null);
    const maximized = this.#states.maximized && !this.#states.fullscreen;
    this.shell.configure({ ...this.#states, maximized, hidden, position: filled ?? geometry, size, bounds: room });
    this.emit("change");
  }

  /** Puts a window that fills an output in its place. Returns the area that it should fill, if any. */
  #align(): Rect | null {
    const { fullscreen } = this.#states;
    const area = this.isFloating ? null : fullscreen ? this.output.area : this.#workArea.usableArea(this.output);
    this.view.backdrop = fullscreen ? area : null;
    if (!area) return null;
    const margin = (side: keyof Size): number =>
      fullscreen ? Math.max(0, area[side] - this.view.frame[side]) >> 1 : 0;
    this.#place(addPoints(area, { x: margin("width"), y: margin("height") }));
    return area;
  }

  #keepFixedEdges({ width, height }: Size): void {
    const [{ x, y }, { right, bottom }] = [this.geometry, this.#fixed];
    this.#place({ x: right === undefined ? x : right - width, y: bottom === undefined ? y : bottom - height });
  }

  #place({ x, y }: Point): void {
    this.view.position = subtractPoints({ x: Math.round(x), y: Math.round(y) }, this.view.frame);
  }
}
