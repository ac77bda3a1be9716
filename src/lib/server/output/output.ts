import { WlOutput } from "../../../../protocols/wayland";
import { ORIGIN, type Point, type Rect, rectAt, type Size } from "../../base/geometry";
import { transformSize } from "../../image/transform";
import type { Client } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import type { Surface } from "../surface/surface";

/** A size in pixels, and a refresh rate in hertz; 0 for none. */
export interface OutputMode extends Size {
  readonly refresh: number;
}

/** What can change about an output. */
export interface OutputState {
  readonly mode: OutputMode;
  /** In the logical space that all outputs share. */
  readonly position: Point;
  readonly scale: number;
  /** A value of `WlOutput.Transform`. */
  readonly transform: number;
}

/** What cannot change about an output. */
export interface OutputIdentity {
  readonly name: string;
  readonly description: string;
  readonly make: string;
  readonly model: string;
  /** Of a real monitor, in millimetres. */
  readonly physicalSize?: Size;
}

/** For each channel, the brightness from 0 to 65535 of each of its 256 levels. */
export interface GammaRamp {
  readonly red: Uint16Array;
  readonly green: Uint16Array;
  readonly blue: Uint16Array;
}

/** An output's name and mode, and whatever else differs from the defaults. */
export type OutputOptions = Pick<OutputIdentity, "name"> &
  Pick<OutputState, "mode"> &
  Partial<OutputIdentity & OutputState> & {
    /** For an output without a `physicalSize`: it claims the size that gives this many logical pixels to an inch. */
    readonly dpi?: number;
  };

const MILLIMETRES_PER_INCH = 25.4;

interface OutputEvents {
  /** Its state changed. Extensions send their part now, before wl_output.done. */
  change: [];
  bind: [resource: Resource<WlOutput>];
  power: [on: boolean];
  gamma: [ramp: GammaRamp | null];
}

/** The rectangle that an output in this state covers in the logical space. */
export function logicalArea({ mode, position, scale, transform }: OutputState): Rect {
  const { width, height } = transformSize(mode, transform);
  const logical = (pixels: number): number => Math.max(1, Math.round(pixels / scale));
  return rectAt(position, { width: logical(width), height: logical(height) });
}

/** wl_output: one screen. */
export class Output extends Global<WlOutput, OutputEvents> {
  readonly identity: OutputIdentity;
  readonly #dpi: number | undefined;
  #powered = true;
  #gamma: GammaRamp | null = null;
  #state: OutputState;
  #area: Rect;
  /** The surfaces on it, each with the end of its watch. */
  readonly #surfaces = new Map<Surface, () => void>();

  constructor(display: Display, options: OutputOptions) {
    super(display, WlOutput, { version: 4 });
    const { name, description = name, make = "wltk", model = "virtual", physicalSize } = options;
    const { mode, position = ORIGIN, scale = 1, transform = 0 } = options;
    this.identity = { name, description, make, model, ...(physicalSize && { physicalSize }) };
    this.#dpi = options.dpi;
    this.#state = { mode, position, scale, transform };
    this.#area = logicalArea(this.#state);
    this.onDestroy(() => {
      for (const surface of this.#surfaces.keys()) this.leave(surface);
    });
  }

  get state(): OutputState {
    return this.#state;
  }

  /** The rectangle that it covers in the logical space. */
  get area(): Rect {
    return this.#area;
  }

  /** False while its monitor sleeps. It keeps its place and its windows. */
  get powered(): boolean {
    return this.#powered;
  }

  set powered(on: boolean) {
    if (on === this.#powered) return;
    this.#powered = on;
    this.emit("power", on);
  }

  /** How its monitor is to change the colours; null for not at all. Captures are not affected. */
  get gamma(): GammaRamp | null {
    return this.#gamma;
  }

  set gamma(ramp: GammaRamp | null) {
    if (ramp === this.#gamma) return;
    this.#gamma = ramp;
    this.emit("gamma", ramp);
  }

  /** Changes some of its state, and tells the clients. */
  update(change: Partial<OutputState>): void {
    this.assertAlive();
    const { mode, position, scale, transform } = { ...this.#state, ...change };
    const state = { mode, position, scale, transform };
    if (Bun.deepEquals(state, this.#state)) return;
    this.#state = state;
    this.#area = logicalArea(state);
    for (const resource of this.resources) this.#describe(resource);
    this.emit("change");
    this.sendToAll("done");
  }

  /** Tells a surface that it is on this output, unless it knows. */
  enter(surface: Surface): void {
    if (this.#surfaces.has(surface) || surface.destroyed || this.destroyed) return;
    this.#surfaces.set(
      surface,
      surface.onDestroy(() => this.#surfaces.delete(surface)),
    );
    for (const resource of this.resourcesOf(surface.client)) surface.resource.send("enter", resource);
  }

  /** Tells a surface that it has left this output, if it was on it. */
  leave(surface: Surface): void {
    const unwatch = this.#surfaces.get(surface);
    if (!unwatch) return;
    unwatch();
    this.#surfaces.delete(surface);
    if (surface.destroyed) return;
    for (const resource of this.resourcesOf(surface.client)) surface.resource.send("leave", resource);
  }

  protected override bind(resource: Resource<WlOutput>): void {
    this.#describe(resource);
    resource.send("name", this.identity.name);
    resource.send("description", this.identity.description);
    resource.send("done");
    for (const surface of this.#surfacesOf(resource.client)) surface.resource.send("enter", resource);
    this.emit("bind", resource);
  }

  #surfacesOf(client: Client): Surface[] {
    return [...this.#surfaces.keys()].filter((surface) => surface.client === client);
  }

  #claimedSize(): Size {
    const { mode, scale } = this.#state;
    const dpi = this.#dpi && this.#dpi * Math.max(1, scale);
    const millimetres = (pixels: number): number => (dpi ? Math.round((pixels / dpi) * MILLIMETRES_PER_INCH) : 0);
    return { width: millimetres(mode.width), height: millimetres(mode.height) };
  }

  #describe(resource: Resource<WlOutput>): void {
    const { mode, position, scale, transform } = this.#state;
    const { make, model } = this.identity;
    const { width, height } = this.identity.physicalSize ?? this.#claimedSize();
    resource.send("geometry", position.x, position.y, width, height, WlOutput.Subpixel.unknown, make, model, transform);
    resource.send("mode", WlOutput.Mode.current, mode.width, mode.height, Math.round(mode.refresh * 1000));
    resource.send("scale", Math.ceil(scale));
  }
}
