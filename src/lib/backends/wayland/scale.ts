import type { WlOutput, WlSurface } from "../../../../protocols/wayland";
import { Emitter } from "../../base/emitter";
import type { OutputState, WlProxy } from "../../client/index";
import { SCALE_STEPS } from "../../compositor/index";
import type { HostGlobals } from "./globals";

/** The scale and rate that suit a surface, from the best source that the host has. */
export class HostScale extends Emitter<{ change: [] }> {
  readonly #globals: HostGlobals;
  readonly #entered = new Set<WlProxy<WlOutput>>();
  /** The outputs that the surface is on, or was on when it was last shown. At first it could be any. */
  #outputs: readonly OutputState[];
  #fractional: number | undefined;
  #whole: number | undefined;

  constructor(globals: HostGlobals, surface: WlProxy<WlSurface>) {
    super();
    this.#globals = globals;
    this.#outputs = globals.outputs.all.map(({ state }) => state);
    surface.on("enter", (output) => output && this.#entered.add(output) && this.#review());
    surface.on("leave", (output) => output && this.#entered.delete(output) && this.#review());
    for (const event of ["add", "change", "remove"] as const) globals.outputs.on(event, () => this.#review());
    surface.on("preferredBufferScale", (scale) => {
      this.#whole = scale;
      this.emit("change");
    });
    globals.fractionalScale?.getFractionalScale(surface).on("preferredScale", (steps) => {
      this.#fractional = steps / SCALE_STEPS;
      this.emit("change");
    });
  }

  /** A fraction only if the host has a viewporter to show it with. */
  get scale(): number {
    const highest = (key: "scale" | "bufferScale"): number => Math.max(0, ...this.#outputs.map((state) => state[key]));
    const fraction = this.#globals.viewporter && (this.#fractional || (!this.#whole && highest("scale")));
    return fraction || this.#whole || highest("bufferScale") || 1;
  }

  /** In hertz, if the host tells. */
  get refresh(): number | undefined {
    const modes = this.#outputs.flatMap((state) => state.modes).filter(({ current }) => current);
    return Math.max(0, ...modes.map(({ refresh }) => refresh)) || undefined;
  }

  #review(): void {
    for (const output of this.#entered) if (output.destroyed) this.#entered.delete(output);
    const outputs = this.#globals.outputs.all.filter(({ proxy }) => this.#entered.has(proxy));
    if (outputs.length === 0) return;
    this.#outputs = outputs.map(({ state }) => state);
    this.emit("change");
  }
}
