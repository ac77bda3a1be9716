import { UsageError } from "../base/errors";
import { didYouMean } from "../base/text";
import * as server from "../server/index";
import { type FrameClock, RefreshClock } from "./clock";
import { type Extensions, offerExtensions } from "./extensions";
import { directFocus } from "./focus";
import { FrameCallbacks } from "./frame-callbacks";
import { offerHardware } from "./hardware";
import { Layers } from "./layers";
import type { DesktopName } from "./like/desktops";
import type { Imitation } from "./like/index";
import { DEFAULT_OUTPUT, DEFAULT_REFRESH, MAX_REFRESH, type OutputSpec } from "./output-spec";
import { Renderer } from "./render/renderer";
import { followCursor, showDragIcon } from "./scene/followers";
import { Presence } from "./scene/presence";
import { Scene } from "./scene/scene";
import { Screens } from "./screens";
import { seatPolicy } from "./seat-policy";
import { offerTools } from "./tools";
import { offerWindowProtocols } from "./window-protocols";
import { Popups } from "./windows/popups";
import { WindowManager, type WindowManagerOptions } from "./windows/window-manager";
import { WorkArea } from "./windows/work-area";
import { XdgWindow } from "./windows/xdg-window";

/** How to set up a compositor. */
export interface CompositorOptions extends WindowManagerOptions {
  /** One of 1920x1080 by default. With false there is none, and one must be added before the first client. */
  outputs?: readonly OutputSpec[] | false;
  /** Frames a second; 60 by default. With 0, a client is told to draw again as soon as it has drawn. */
  refresh?: number;
  /** Paces frames in place of `refresh`. The compositor takes it over. */
  clock?: FrameClock;
  /** An XKB layout; `us` by default. */
  layout?: string;
  /** Give the clients of public sockets no capture, input injection, clipboard control or window control. */
  restrict?: boolean;
  /** Disconnect a client that draws before it has acknowledged its first configure. */
  strict?: boolean;
  /** The interfaces of globals that no client is to see. */
  hide?: readonly string[];
  /** The interfaces of globals that are left out by default, since they change how programs draw; or `all`. */
  offer?: readonly string[];
  /** Show programs only the globals that this desktop has, and decide on their frames as it does. */
  like?: DesktopName;
}

/** A global for `compositor.offer`. */
export interface Offer extends server.GlobalOffer {
  /** Whether it is advertised only if the option `offer` names it. */
  onRequest?: boolean;
}

/** A compositor of floating windows. It draws only for those who open a feed on its renderer. */
export class Compositor extends server.Destroyable {
  readonly display = new server.Display().destroyWith(this);
  readonly screens: Screens;
  readonly workArea: WorkArea;
  readonly scene: Scene;
  readonly seat: server.Seat;
  readonly windows: WindowManager;
  readonly renderer: Renderer;
  readonly clock: FrameClock;
  /** Announces every new surface. */
  readonly surfaces: server.SurfaceFactory;
  /** The parts that are loaded at first use. */
  readonly extensions: Extensions;
  /** Null without the option `like`. */
  readonly imitation: Imitation | null = null;
  readonly #requested: readonly string[];
  /** The names of the globals that are on request. */
  readonly #onRequest = new Set<string>();

  constructor(options: CompositorOptions = {}) {
    super();
    const { display } = this;
    const { outputs = [], refresh = DEFAULT_REFRESH, layout } = options;
    try {
      if (options.like !== undefined) {
        const { Imitation }: typeof import("./like/index") = require("./like/index");
        this.imitation = new Imitation(display, options.like, options.offer);
      }
      this.#requested = [...(options.offer ?? []), ...(this.imitation?.globals ?? [])];
      if (!(refresh >= 0 && refresh <= MAX_REFRESH))
        throw new UsageError(`a refresh rate is 0 to ${MAX_REFRESH} Hz, not ${refresh}`);
      this.screens = new Screens(display, refresh);
      this.workArea = new WorkArea(this.screens);
      this.scene = new Scene(display, this.screens);
      this.windows = new WindowManager(this.scene, this.workArea, options);
      this.surfaces = new server.SurfaceFactory(display);
      this.seat = new server.Seat(display, { scene: this.scene, layout });
      this.renderer = new Renderer({ ...this, pointer: this.seat.pointer });
      this.clock = (options.clock ?? new RefreshClock(display, () => this.screens.refresh)).destroyWith(this);
      this.#serveSurfaces();
      this.#serveShells(options);
      const textInputs = this.#serveInput();
      this.extensions = offerExtensions(this, { textInputs, inhibit: new server.IdleInhibit(display) });
      offerTools(this, textInputs);
      this.#filterGlobals(options);
      offerHardware(this);
      this.#checkRequested(options.offer ?? []);
      if (outputs) for (const output of outputs.length > 0 ? outputs : [DEFAULT_OUTPUT]) this.screens.add(output);
      // Compiling the keymap waits for a client, but a layout that does not exist should fail now.
      if (layout !== undefined) void this.seat.keyboard.device;
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  /** @deprecated Use `workArea`. */
  get workspace(): WorkArea {
    return this.workArea;
  }

  /** Whether the session is locked, so that nothing of the desktop may be shown or get input. */
  get locked(): boolean {
    return this.scene.locked;
  }

  /**
   * Advertises a global, and runs `load` when a client first binds it. `load` requires the global's code and creates
   * it. Returns a function that gives the result of `load`, and runs it first if no client has; or null, if the
   * global is one on request and was not requested.
   */
  offer<T>(global: Offer & { onRequest?: false }, load: () => T): () => T;
  offer<T>(global: Offer, load: () => T): (() => T) | null;
  offer<T>({ onRequest, ...global }: Offer, load: () => T): (() => T) | null {
    if (onRequest) this.#onRequest.add(global.name);
    if (onRequest && !this.#requested.includes(global.name) && !this.#requested.includes("all")) return null;
    return server.offerGlobal(this.display, global, load);
  }

  #serveSurfaces(): void {
    const { display, scene } = this;
    for (const Extension of [
      server.Subcompositor,
      server.Shm,
      server.SinglePixelBuffers,
      server.Viewporter,
      server.FractionalScale,
      server.XdgOutputs,
    ]) {
      new Extension(display);
    }
    const frames = new FrameCallbacks(this.clock, new server.Presentation(display), new Presence(scene, this.screens));
    this.surfaces.on("surface", (surface) => {
      // Knowing the scale from the start saves a first frame at the wrong one.
      surface.setPreferred(this.windows.activeOutput.state.scale);
      frames.watch(surface);
    });
  }

  #serveShells({ strict, restrict }: CompositorOptions): void {
    const { display, scene, windows, workArea } = this;
    const popups = new Popups(scene, this.screens);
    const layers = new Layers(scene, workArea, popups);
    new server.XdgShell(display, { strict }).on(
      "toplevel",
      (toplevel) => new XdgWindow(toplevel, windows, workArea, popups),
    );
    new server.LayerShell(display, { strict }).on("layerSurface", (layer) =>
      layers.manage(layer, layer.output ?? windows.activeOutput),
    );
    new server.XdgForeign(display);
    offerWindowProtocols(this);
    // Chromium's menus take no grab and close when focus goes, which a click on the bare desktop leaves where it is.
    this.seat.on("press", ({ surface }) => surface || popups.dismissAll());
    directFocus(this.seat, scene, windows, layers);
    this.seat.policy = seatPolicy(this.seat, layers, { needsInput: Boolean(strict || restrict) });
  }

  #serveInput(): server.TextInputs {
    const { seat, scene, screens } = this;
    for (const Extension of [
      server.DataDevices,
      server.PrimarySelectionDevices,
      server.RelativePointers,
      server.PointerConstraints,
    ]) {
      new Extension(seat);
    }
    seat.on("drag", (drag) => showDragIcon(drag, scene));
    scene.on("change", (_, onlyPixels) => onlyPixels || seat.sceneChanged());
    followCursor(seat.pointer, scene, screens);
    return new server.TextInputs(seat);
  }

  #checkRequested(names: readonly string[]): void {
    const advertised = this.display.globals.map((global) => global.interface.name);
    const known = new Set(["all", "wl_output", ...advertised, ...this.#onRequest]);
    const unknown = names.find((name) => !known.has(name));
    if (unknown !== undefined)
      throw new UsageError(`wltk has no global "${unknown}" to offer${didYouMean(unknown, known)}`);
  }

  #filterGlobals({ restrict, hide = [] }: CompositorOptions): void {
    const { display } = this;
    if (restrict) display.addGlobalFilter((client, global) => client.trusted || !global.privileged);
    if (hide.length > 0) display.addGlobalFilter((_, global) => !hide.includes(global.interface.name));
  }
}
