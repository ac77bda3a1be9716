import type { WlSeat } from "../../../../protocols/wayland";
import { XdgToplevel } from "../../../../protocols/xdg-shell";
import type { Point, Rect, Size } from "../../base/geometry";
import { packUint32 } from "../../protocol/arguments";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import type { Press } from "../seat/input";
import { Seat } from "../seat/seat";
import type { Surface } from "../surface/surface";
import { configures, setParent } from "./internals";
import { ShellSurface, type ShellSurfaceEvents } from "./shell-surface";
import type { XdgBase } from "./xdg-surface";

/** The states that a compositor can put a window in, each with the version that brought it. */
const STATE_SINCE = {
  maximized: 1,
  fullscreen: 1,
  resizing: 1,
  activated: 1,
  tiledLeft: 2,
  tiledRight: 2,
  tiledTop: 2,
  tiledBottom: 2,
  suspended: 6,
};

/** A state that a compositor can put a window in. */
export type ToplevelState = keyof typeof STATE_SINCE;

/** What a compositor asks of a window. */
export interface ToplevelConfig {
  /** A side of 0 is the client's to choose. */
  readonly size: Size;
  readonly states: readonly ToplevelState[];
  /** The most room that there is for it. */
  readonly bounds?: Size;
  /** The requests that the compositor acts on; by default, none. */
  readonly capabilities?: readonly (keyof typeof XdgToplevel.WmCapabilities)[];
}

/** What a client asks for its window. The compositor decides, and answers a change of state with `configure`. */
export type ToplevelRequest =
  | { readonly type: "maximize" | "minimize"; readonly on: boolean }
  | { readonly type: "fullscreen"; readonly on: boolean; readonly output?: Output | null }
  | { readonly type: "move"; readonly press: Press }
  /** `edges` is a value of `XdgToplevel.ResizeEdge`. */
  | { readonly type: "resize"; readonly press: Press; readonly edges: number }
  | { readonly type: "menu"; readonly position: Point };

/** The states that a client has asked for. */
export interface WantedStates {
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  /** The output to be fullscreen on, if the client cares. */
  readonly output: Output | null;
}

interface ToplevelEvents extends ShellSurfaceEvents {
  request: [request: ToplevelRequest];
  /** Its title, app id or parent changed. */
  change: [];
  /** A configure is being sent. Extensions send their part of it now. */
  configure: [];
}

const NO_SIZE: Size = { width: 0, height: 0 };
const NO_WISHES: WantedStates = { maximized: false, fullscreen: false, output: null };

const toplevels = new WeakMap<Surface, Toplevel>();

/** An xdg_toplevel: a window. */
export class Toplevel extends ShellSurface<XdgToplevel, ToplevelConfig, ToplevelEvents> {
  readonly #base: XdgBase;
  readonly #minSize = this.surface.addState(NO_SIZE);
  readonly #maxSize = this.surface.addState(NO_SIZE);
  readonly #children = new Set<Toplevel>();
  #parent: Toplevel | null = null;
  #names = { title: "", appId: "" };
  #wanted = NO_WISHES;

  constructor(resource: Resource<XdgToplevel>, base: XdgBase) {
    super(resource, base.surface);
    this.#base = base;
    toplevels.set(this.surface, this);
    this.onDestroy(this.surface.on("precommit", () => this.#checkSizes()));
    this.handle({
      setTitle: (title) => this.#rename({ title }),
      setAppId: (appId) => this.#rename({ appId }),
      setParent: (parent) => {
        if (!this[setParent](parent?.owner(Toplevel) ?? null))
          throw resource.error("invalidParent", "it would be its own ancestor");
      },
      setMinSize: (width, height) => this.#minSize.set(this.#limit({ width, height })),
      setMaxSize: (width, height) => this.#maxSize.set(this.#limit({ width, height })),
      setMaximized: () => this.#maximize(true),
      unsetMaximized: () => this.#maximize(false),
      setFullscreen: (output) => this.#fullscreen(true, output?.owner(Output) ?? null),
      unsetFullscreen: () => this.#fullscreen(false, null),
      setMinimized: () => this.emit("request", { type: "minimize", on: true }),
      showWindowMenu: (_seat, _serial, x, y) => this.emit("request", { type: "menu", position: { x, y } }),
      move: (seat, serial) => this.#withPress(seat, serial, (press) => ({ type: "move", press })),
      resize: (seat, serial, edges) => {
        if (!Object.values(XdgToplevel.ResizeEdge).includes(edges))
          throw resource.error("invalidResizeEdge", `no edge ${edges}`);
        this.#withPress(seat, serial, (press) => ({ type: "resize", press, edges }));
      },
    });
  }

  /** The toplevel that a surface is the main surface of. */
  static of(surface: Surface): Toplevel | null {
    const toplevel = toplevels.get(surface);
    return toplevel && !toplevel.destroyed ? toplevel : null;
  }

  get title(): string {
    return this.#names.title;
  }

  get appId(): string {
    return this.#names.appId;
  }

  /** The window that this is a dialog of. */
  get parent(): Toplevel | null {
    return this.#parent;
  }

  /** The window without its shadow, relative to its surface. */
  get geometry(): Rect {
    return this.#base.geometry;
  }

  /** Whether the client has set its geometry. Otherwise that is the extents of its surfaces. */
  get statesGeometry(): boolean {
    return this.#base.statesGeometry;
  }

  /** A side of 0 has no limit. */
  get minSize(): Size {
    return this.#minSize.current;
  }

  /** A side of 0 has no limit. */
  get maxSize(): Size {
    return this.#maxSize.current;
  }

  /** The states that the client last asked for, which it may do before its first commit. */
  get wanted(): WantedStates {
    return this.#wanted;
  }

  /** The configuration that its current content was drawn for. */
  get current(): ToplevelConfig | null {
    return this[configures].current;
  }

  /** The configuration that it was last sent. */
  get sent(): ToplevelConfig | null {
    return this[configures].sent;
  }

  /** Asks it for a size and states; by default, for the same as last time. Before its first commit, does nothing. */
  configure(config: ToplevelConfig = this.sent ?? { size: NO_SIZE, states: [] }): void {
    if (!this.initialized) return;
    const { size, bounds, capabilities = [] } = config;
    if (!this.sent || !Bun.deepEquals(capabilities, this.sent.capabilities ?? [])) {
      this.send("wmCapabilities", packUint32(capabilities.map((name) => XdgToplevel.WmCapabilities[name])));
    }
    if (bounds) this.send("configureBounds", bounds.width, bounds.height);
    const states = config.states.filter((state) => STATE_SINCE[state] <= this.resource.version);
    this.send("configure", size.width, size.height, packUint32(states.map((state) => XdgToplevel.State[state])));
    this.emit("configure");
    this.#base.resource.send("configure", this[configures].push(config));
  }

  /** Asks the client to close it. */
  close(): void {
    this.send("close");
  }

  /** Returns false for a parent that descends from it. */
  [setParent](parent: Toplevel | null): boolean {
    for (let ancestor = parent; ancestor; ancestor = ancestor.#parent) if (ancestor === this) return false;
    if (this.#parent) this.#parent.#children.delete(this);
    this.#parent = parent?.mapped ? parent : null;
    if (this.#parent) this.#parent.#children.add(this);
    this.emit("change");
    return true;
  }

  protected override reset(): void {
    for (const child of [...this.#children]) child[setParent](this.#parent);
    this[setParent](null);
    this.#minSize.reset();
    this.#maxSize.reset();
    this.#wanted = NO_WISHES;
  }

  #rename(change: { title: string } | { appId: string }): void {
    this.#names = { ...this.#names, ...change };
    this.emit("change");
  }

  #maximize(on: boolean): void {
    this.#wanted = { ...this.#wanted, maximized: on };
    this.emit("request", { type: "maximize", on });
  }

  #fullscreen(on: boolean, output: Output | null): void {
    this.#wanted = { ...this.#wanted, fullscreen: on, output };
    this.emit("request", { type: "fullscreen", on, output });
  }

  #withPress(seat: Resource<WlSeat>, serial: number, request: (press: Press) => ToplevelRequest): void {
    const press = seat.owner(Seat)?.findPress(this.client, serial);
    if (press && this.mapped) this.emit("request", request(press));
  }

  #limit(size: Size): Size {
    if (size.width < 0 || size.height < 0) throw this.resource.error("invalidSize", "a size limit is negative");
    return size;
  }

  #checkSizes(): void {
    const min = this.#minSize.latest;
    const max = this.#maxSize.latest;
    if ((max.width > 0 && min.width > max.width) || (max.height > 0 && min.height > max.height)) {
      throw this.resource.error("invalidSize", "the minimum size is above the maximum");
    }
  }
}
