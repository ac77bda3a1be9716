import { WltkError } from "../base/errors";
import { type Point, type Rect, samePoint } from "../base/geometry";
import type { Screen, ScreenSpec } from "../compositor/index";
import { Compositor, type CompositorOptions, DEFAULT_REFRESH } from "../compositor/index";
import { Button, Destroyable, type Display, type Press } from "../server/index";
import type { Backend, BackendContext, BackendKeyboard, BackendOutput, Monitor, PointingEvent } from "./backend";
import { MonitorClock } from "./clock";
import { headlessBackend } from "./headless";
import { LinkedKeyboard } from "./keyboard";
import { LinkedOutput } from "./output";

/** What a link needs to know, beyond how to set up its compositor. */
export interface LinkOptions extends CompositorOptions {
  onWarning?: (message: string) => void;
}

/** A new compositor, joined to a backend. Destroying the link stops the backend and leaves the compositor running. */
export class BackendLink extends Destroyable<{ resume: [] }> implements BackendContext {
  readonly compositor: Compositor;
  readonly wanted: readonly ScreenSpec[];
  /** Absent where there is no monitor to follow, or the user has chosen a pace. */
  readonly clock: MonitorClock | undefined;
  /** Whether the pointer was last moved by something other than the backend. */
  pointerMovedByOthers = false;
  outputs: readonly BackendOutput[] = [];
  paused = false;
  readonly #backend: Backend;
  readonly #options: LinkOptions;
  readonly #ended = Promise.withResolvers<void>();
  readonly #keyboards = new Set<LinkedKeyboard>();
  readonly #buttons = new Set<number>();
  readonly #fingers = new Set<number>();
  /** An unplugged screen that stays because it was the last. */
  #placeholder: Screen | undefined;
  #delivering = false;
  #lastPosition: Point | undefined;

  constructor(backend: Backend, options: LinkOptions) {
    super();
    this.#backend = backend;
    this.#options = options;
    this.wanted = options.outputs || [];
    if (backend !== headlessBackend && !options.clock && options.refresh === undefined) {
      this.clock = new MonitorClock(() => this.compositor.screens.refresh || DEFAULT_REFRESH);
    }
    this.compositor = new Compositor({ ...options, outputs: false, clock: options.clock ?? this.clock });
    this.destroyWith(this.compositor);
    const { seat } = this.compositor;
    this.onDestroy(seat.on("press", (press) => this.#dragWithAlt(press)));
    this.onDestroy(seat.pointer.on("move", (position) => this.#notePointer(position)));
    // Nobody has to listen for the end.
    this.ended.catch(() => {});
  }

  /** Settles when the backend ends the session. */
  get ended(): Promise<void> {
    return this.#ended.promise;
  }

  get display(): Display {
    return this.compositor.display;
  }

  get selections(): BackendContext["selections"] {
    return this.compositor.seat;
  }

  get bounds(): Rect {
    return this.compositor.screens.bounds;
  }

  /** Starts the backend. If that fails, the compositor is destroyed. */
  async start(): Promise<this> {
    try {
      await Promise.race([this.#backend.start(this), this.ended]);
      if (this.compositor.screens.outputs.length === 0) throw new WltkError("no-backend", "the backend has no output");
      return this;
    } catch (error) {
      this.compositor.destroy();
      throw error;
    }
  }

  addOutput(spec: ScreenSpec, monitor?: Monitor): BackendOutput {
    this.assertAlive();
    const placeholder = this.#placeholder;
    const position = spec.position ?? placeholder?.state.position;
    const screen = this.compositor.screens.add({ ...spec, position, refresh: this.refreshFor(spec) });
    this.#placeholder = undefined;
    if (placeholder) this.#removeScreen(placeholder);
    const output = new LinkedOutput(this, screen, monitor);
    this.outputs = [...this.outputs, output];
    return output;
  }

  addKeyboard(): BackendKeyboard {
    const keyboard = new LinkedKeyboard(this.compositor.seat, this.#options.layout);
    this.#keyboards.add(keyboard);
    keyboard.setPaused(this.paused);
    keyboard.onDestroy(() => this.#keyboards.delete(keyboard));
    return keyboard.destroyWith(this);
  }

  addDevice<Device extends Destroyable>(device: Device): Device {
    return this.compositor.seat.addDevice(device.destroyWith(this));
  }

  input(...events: PointingEvent[]): void {
    if (this.destroyed || this.paused) return;
    for (const event of events) {
      if (event.type === "button") this.#buttons[event.pressed ? "add" : "delete"](event.button);
      else if (event.type === "touchDown") this.#fingers.add(event.id);
      else if (event.type === "touchUp") this.#fingers.delete(event.id);
      else if (event.type === "touchCancel") this.#fingers.clear();
    }
    this.#delivering = true;
    try {
      this.compositor.seat.input(...events);
    } finally {
      this.#delivering = false;
    }
  }

  pause(): void {
    this.input(
      ...[...this.#buttons].map((button) => ({ type: "button", button, pressed: false }) as const),
      ...[...this.#fingers].map((id) => ({ type: "touchUp", id }) as const),
    );
    this.#setPaused(true);
  }

  resume(): void {
    if (!this.paused) return;
    this.#setPaused(false);
    this.emit("resume");
  }

  warn(message: string): void {
    this.#options.onWarning?.(message);
  }

  end(error?: unknown): void {
    if (this.destroyed) return;
    if (error === undefined) this.#ended.resolve();
    else this.#ended.reject(error);
    this.destroy();
  }

  /** The rate that the user chose beats that of a monitor. */
  refreshFor({ refresh }: Pick<ScreenSpec, "refresh">): number | undefined {
    return this.#options.refresh ?? refresh;
  }

  removeOutput(output: BackendOutput, screen: Screen): void {
    this.outputs = this.outputs.filter((other) => other !== output);
    this.#removeScreen(screen);
  }

  #setPaused(paused: boolean): void {
    this.paused = paused;
    for (const keyboard of this.#keyboards) keyboard.setPaused(paused);
  }

  /** Takes a screen away, as soon as there is another. */
  #removeScreen(screen: Screen): void {
    const { screens } = this.compositor;
    if (this.destroyed) return;
    // With the others turned off, there would be no way to turn one on again.
    const spare = screens.heads().find((other) => other !== screen);
    if (spare && screens.outputs.every((output) => output === screen.output)) {
      screens.apply(new Map([[spare, spare.state]]));
    }
    if (screens.test(new Map([[screen, null]]))) screens.remove(screen);
    else this.#placeholder = screen;
  }

  #notePointer(position: Point): void {
    // An output that shrinks pushes the pointer along, but the host's cursor has then merely left the window.
    const pushed = this.#lastPosition && samePoint(position, this.compositor.scene.confine(this.#lastPosition));
    if (this.#delivering || !pushed) this.pointerMovedByOthers = !this.#delivering;
    this.#lastPosition = position;
  }

  /** Only the backend's own devices do this, so a test's Alt-drag reaches its program as it does headless. */
  #dragWithAlt(press: Press): void {
    const { windows } = this.compositor;
    if (!this.#delivering || press.button !== Button.left) return;
    const window = windows.owning(press.surface);
    if (window?.isFloating && this.#keyboards.values().some(({ holdsAlt }) => holdsAlt)) {
      windows.request(window, { type: "move", press });
    }
  }
}
