import { WlOutput } from "../../../protocols/wayland";
import { ZxdgOutputManagerV1, type ZxdgOutputV1 } from "../../../protocols/xdg-output-unstable-v1";
import { ORIGIN, type Point, type Rect, rectAt, type Size, sameSize } from "../base/geometry";
import { transformSize } from "../image/transform";
import type { Connection } from "./connection";
import { GlobalSet, present, presentAfterRoundtrip, settled, snapshot, TrackedGlobal } from "./global-set";
import type { WlProxy } from "./proxy";
import type { GlobalInfo } from "./registry";

/** A resolution of an output, in its own pixels and before its transform. */
export interface OutputMode extends Size {
  /** In hertz; 0 where that makes no sense. */
  readonly refresh: number;
  readonly current: boolean;
  readonly preferred: boolean;
}

/** All that is known of an output at one moment. The rectangle is its place in the logical space of the desktop. */
export interface OutputState extends Rect {
  /** Such as `HDMI-A-1`. Where the compositor gives none, `output-N` after the number of the global. */
  readonly name: string;
  readonly description: string;
  readonly make: string;
  readonly model: string;
  /** In millimetres; zero if unknown. */
  readonly physicalSize: Size;
  /** A value of `WlOutput.Subpixel`. */
  readonly subpixel: number;
  /** A value of `WlOutput.Transform`. */
  readonly transform: number;
  /** Pixels for each logical unit, such as 1.5. */
  readonly scale: number;
  /** The whole number that wl_output asks buffers to be scaled by. */
  readonly bufferScale: number;
  readonly modes: readonly OutputMode[];
}

/** The steps in which wp_fractional_scale_v1 counts. */
const SCALE_STEPS = 120;

/** A screen of the compositor. It is destroyed when it is unplugged. */
export class Output extends TrackedGlobal<WlOutput, OutputState> {
  #position: Point = ORIGIN;
  #logicalPosition: Point | undefined;
  #logicalSize: Size | undefined;
  #modes: OutputMode[] = [];
  #awaitsSecondDone = false;
  readonly #facts = {
    name: `output-${this.global.name}`,
    description: "",
    make: "",
    model: "",
    physicalSize: { width: 0, height: 0 },
    subpixel: 0,
    transform: 0,
    bufferScale: 1,
  };

  /** @internal Use `watchOutputs`. */
  constructor(connection: Connection, global: GlobalInfo, manager: WlProxy<ZxdgOutputManagerV1> | undefined) {
    super(connection, WlOutput, global);
    const { proxy } = this;
    proxy.on("geometry", (x, y, width, height, subpixel, make, model, transform) => {
      this.#position = { x, y };
      Object.assign(this.#facts, { physicalSize: { width, height }, subpixel, make, model, transform });
      if (proxy.version < 2) this[presentAfterRoundtrip]();
    });
    proxy.on("mode", (flags, width, height, millihertz) => {
      this.#addMode(flags, { width, height }, millihertz / 1000);
      if (proxy.version < 2) this[presentAfterRoundtrip]();
    });
    proxy.on("scale", (factor) => (this.#facts.bufferScale = Math.max(1, factor)));
    this.#followNames(proxy);
    proxy.on("done", () => this.#done());
    if (manager) this.#follow(manager.getXdgOutput(proxy).destroyWith(this));
  }

  protected override [snapshot](): OutputState {
    const { transform, bufferScale } = this.#facts;
    const pixels = transformSize(this.#modes.find(({ current }) => current) ?? { width: 0, height: 0 }, transform);
    const size = this.#logicalSize ?? { width: pixels.width / bufferScale, height: pixels.height / bufferScale };
    const rect = rectAt(this.#logicalPosition ?? this.#position, size);
    return { ...this.#facts, ...rect, scale: scaleBetween(pixels, size) ?? bufferScale, modes: this.#modes };
  }

  #follow(xdg: WlProxy<ZxdgOutputV1>): void {
    xdg.on("logicalPosition", (x, y) => (this.#logicalPosition = { x, y }));
    xdg.on("logicalSize", (width, height) => (this.#logicalSize = { width, height }));
    this.#followNames(xdg);
    xdg.on("done", () => this.#done());
    this.#awaitsSecondDone = xdg.version < 3;
  }

  #followNames(source: { on(event: "name" | "description", listener: (text: string) => void): unknown }): void {
    source.on("name", (name) => (this.#facts.name = name));
    source.on("description", (description) => (this.#facts.description = description));
  }

  /** Before version 3, xdg-output ends its half of a change with a `done` of its own, which may or may not come. */
  #done(): void {
    if (this.#awaitsSecondDone) this[presentAfterRoundtrip]();
    else this[present]();
  }

  #addMode(flags: number, size: Size, refresh: number): void {
    const current = (flags & WlOutput.Mode.current) !== 0;
    const mode = { ...size, refresh, current, preferred: (flags & WlOutput.Mode.preferred) !== 0 };
    const modes = this.#modes.map((other) => ({ ...other, current: other.current && !current }));
    const index = modes.findIndex((other) => sameSize(other, size) && other.refresh === refresh);
    this.#modes = index < 0 ? [...modes, mode] : modes.with(index, mode);
  }
}

/** No protocol tells an output's fractional scale, and the logical size is rounded: take the simplest that fits. */
function scaleBetween(pixels: Size, logical: Size): number | undefined {
  if (pixels.width <= 0 || logical.width <= 0) return undefined;
  const ratio = pixels.width / logical.width;
  const fits = (scale: number): boolean =>
    Math.abs(pixels.width / scale - logical.width) < 1 && Math.abs(pixels.height / scale - logical.height) < 1;
  return [1, 4, 20, SCALE_STEPS, 100].map((steps) => Math.round(ratio * steps) / steps).find(fits) ?? ratio;
}

/** Resolves once every present output's state is known, with a set that follows the outputs from then on. */
export async function watchOutputs(connection: Connection): Promise<GlobalSet<Output>> {
  const { registry } = connection;
  const manager = registry.has(ZxdgOutputManagerV1) ? registry.bind(ZxdgOutputManagerV1) : undefined;
  const outputs = new GlobalSet(connection, WlOutput, (global) => new Output(connection, global, manager));
  manager?.destroyWith(outputs);
  return settled(outputs, connection);
}
