// The driver for a Wayland connection: wlroots compositors, `wltk serve`, and whatever else has the protocols.
// It has a part only if the compositor offers a protocol for it, and loads that part's code at its first use.

import { Destroyable } from "../../base/lifetime";
import type { Connection } from "../../client/connection";
import type { GlobalSet } from "../../client/global-set";
import { type Output, watchOutputs } from "../../client/outputs";
import type { WlProxy } from "../../client/proxy";
import { type Seat, watchSeats } from "../../client/seats";
import { UnsupportedError } from "../../desktop/desktop";
import type { Ability, Desktop, Driver, DriverEvents } from "../../desktop/driver";
import type { OutputsPart } from "../../desktop/parts";
import type { Interface, Shape } from "../../protocol/interface";

const CONTROL = "wltk_control_v1";
const MANAGEMENT = "zwlr_foreign_toplevel_manager_v1";
const KEYBOARD = "zwp_virtual_keyboard_manager_v1";
const POINTER = "zwlr_virtual_pointer_manager_v1";

/** The globals that give each ability. Any one of them will do. */
const GLOBALS: Readonly<Record<Ability, readonly string[]>> = {
  outputs: ["wl_output"],
  capture: ["ext_image_copy_capture_manager_v1", "zwlr_screencopy_manager_v1"],
  captureWindow: ["ext_foreign_toplevel_image_capture_source_manager_v1"],
  input: [KEYBOARD, POINTER],
  keyboard: [KEYBOARD],
  pointer: [POINTER],
  touch: [CONTROL],
  pointerPosition: [CONTROL],
  clipboard: ["ext_data_control_manager_v1", "zwlr_data_control_manager_v1"],
  windows: ["ext_foreign_toplevel_list_v1", MANAGEMENT],
  geometry: [CONTROL],
  focus: [MANAGEMENT],
  close: [MANAGEMENT],
  maximize: [MANAGEMENT],
  fullscreen: [MANAGEMENT],
  minimize: [MANAGEMENT],
  restore: [MANAGEMENT],
  move: [CONTROL],
  resize: [CONTROL],
};

/** Takes a connection. Either ends with the other. */
export class WaylandDriver extends Destroyable<DriverEvents> implements Driver {
  readonly name = "wayland";
  readonly parts: Driver["parts"];
  #outputs: Promise<GlobalSet<Output>> | undefined;
  #seats: Promise<GlobalSet<Seat>> | undefined;

  constructor(readonly connection: Connection) {
    super();
    this.onDestroy(() => connection.destroy());
    this.destroyWith(connection);
    const offers = (...names: string[]): boolean =>
      connection.registry.globals.some((global) => names.includes(global.interface));
    this.parts = {
      outputs: (desktop) => this.#openOutputs(desktop),
      ...(offers(...GLOBALS.capture) && {
        capture: async (desktop) => (require("./capture") as typeof import("./capture")).openCapture(this, desktop),
      }),
      ...(offers(...GLOBALS.input, CONTROL) && {
        input: async (desktop) => (require("./input") as typeof import("./input")).openInput(this, desktop),
      }),
      ...(offers(...GLOBALS.windows, CONTROL) && {
        windows: (desktop) => (require("./windows") as typeof import("./windows")).openWindows(this, desktop),
      }),
      ...(offers(...GLOBALS.clipboard) && {
        clipboard: (desktop) => (require("./clipboard") as typeof import("./clipboard")).openClipboard(this, desktop),
      }),
    };
  }

  get error(): Error | null {
    return this.connection.error;
  }

  sync(): Promise<void> {
    return this.connection.roundtrip();
  }

  whyNot(ability: Ability): string {
    return lacking(GLOBALS[ability]);
  }

  has(iface: Interface): boolean {
    return this.connection.registry.has(iface);
  }

  bind<S extends Shape>(iface: Interface<S>): WlProxy<S> {
    return this.connection.registry.bind(iface);
  }

  outputs(desktop: Desktop): Promise<GlobalSet<Output>> {
    this.#outputs ??= desktop.wait(watchOutputs(this.connection), "the compositor to describe its outputs");
    return this.#outputs;
  }

  seats(desktop: Desktop): Promise<GlobalSet<Seat>> {
    this.#seats ??= desktop.wait(watchSeats(this.connection), "the compositor to describe its seats");
    return this.#seats;
  }

  /** The first seat, on which all input happens. */
  async seat(desktop: Desktop): Promise<Seat> {
    const [seat] = await this.seats(desktop);
    if (!seat) throw new UnsupportedError("send input", lacking(["wl_seat"]));
    return seat;
  }

  /** For its parts to call when what they list may be different. */
  announceChange(): void {
    this.emit("change");
  }

  async #openOutputs(desktop: Desktop): Promise<OutputsPart> {
    const outputs = await this.outputs(desktop);
    for (const event of ["add", "change", "remove"] as const) outputs.on(event, () => this.announceChange());
    return { list: () => outputs.all.map(({ state }) => state) };
  }
}

function lacking(globals: readonly string[]): string {
  return `the compositor lacks ${globals.join(" and ")}; run the program under wltk serve`;
}
