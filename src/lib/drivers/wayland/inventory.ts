import { type WlKeyboard, WlOutput, WlShm } from "../../../../protocols/wayland";
import { Emitter } from "../../base/emitter";
import type { GlobalSet } from "../../client/global-set";
import type { Output, OutputState } from "../../client/outputs";
import type { WlProxy } from "../../client/proxy";
import type { GlobalInfo } from "../../client/registry";
import type { Seat, SeatState } from "../../client/seats";
import type { Desktop } from "../../desktop/driver";
import { TRANSFORM_NAMES } from "../../image/transform";
import type { DmabufSupport } from "./dmabuf";
import { shmFormatName } from "./format-names";
import type { WaylandDriver } from "./index";

export interface OutputFacts extends Omit<OutputState, "transform" | "subpixel"> {
  readonly transform: string;
  readonly subpixel: string;
}

export interface SeatFacts extends SeatState {
  /** Keys a second, after a delay in milliseconds. Null without a keyboard. */
  readonly repeat: { readonly rate: number; readonly delay: number } | null;
}

/** What binding a global reveals. */
export interface Details {
  readonly output?: OutputFacts;
  readonly seat?: SeatFacts;
  readonly shmFormats?: readonly string[];
  readonly dmabuf?: DmabufSupport;
  readonly presentationClock?: string;
}

export interface Entry extends Details {
  readonly global: GlobalInfo;
}

/** By their clockid_t. */
const CLOCKS: Record<number, string> = {
  0: "CLOCK_REALTIME",
  1: "CLOCK_MONOTONIC",
  4: "CLOCK_MONOTONIC_RAW",
  5: "CLOCK_REALTIME_COARSE",
  6: "CLOCK_MONOTONIC_COARSE",
  7: "CLOCK_BOOTTIME",
  11: "CLOCK_TAI",
};

/** Everything that a compositor offers, kept up to date for as long as the connection lasts. */
export class Inventory extends Emitter<{ change: [] }> {
  readonly #desktop: Desktop;
  readonly #wayland: WaylandDriver;
  readonly #details = new Map<number, Details>();

  private constructor(desktop: Desktop, wayland: WaylandDriver) {
    super();
    this.#desktop = desktop;
    this.#wayland = wayland;
    const { registry } = wayland.connection;
    for (const global of registry.globals) this.#inspect(global);
    registry.on("add", (global) => this.#inspect(global));
    registry.on("remove", ({ name }) => {
      this.#details.delete(name);
      this.emit("change");
    });
  }

  static async watch(desktop: Desktop, wayland: WaylandDriver): Promise<Inventory> {
    const inventory = new Inventory(desktop, wayland);
    const [outputs, seats] = await Promise.all([wayland.outputs(desktop), wayland.seats(desktop)]);
    forEachMember(outputs, (output) => inventory.#followOutput(output));
    forEachMember(seats, (seat) => inventory.#followSeat(seat));
    return inventory;
  }

  /** Every global in the order announced, once the details of those that are new have arrived. */
  async entries(): Promise<Entry[]> {
    const { globals } = this.#wayland.connection.registry;
    // A new output or seat asks for its own round trip in a microtask, and this one has to follow that.
    await undefined;
    await this.#desktop.sync();
    return globals.map((global) => ({ global, ...this.#details.get(global.name) }));
  }

  #set(global: GlobalInfo, details: Details): void {
    this.#details.set(global.name, details);
    this.emit("change");
  }

  /** A protocol's module is loaded only if the compositor has it. */
  #inspect(global: GlobalInfo): void {
    const { connection } = this.#wayland;
    this.#set(global, {});
    if (global.interface === WlShm.name) {
      const shmFormats: string[] = [];
      connection.registry.bind(WlShm, { global }).on("format", (code) => shmFormats.push(shmFormatName(code)));
      this.#set(global, { shmFormats });
    } else if (global.interface === "wp_presentation") {
      const {
        WpPresentation,
      }: typeof import("../../../../protocols/presentation-time") = require("../../../../protocols/presentation-time");
      const presentation = connection.registry.bind(WpPresentation, { global });
      presentation.on("clockId", (id) => this.#set(global, { presentationClock: CLOCKS[id] ?? `clock ${id}` }));
    } else if (global.interface === "zwp_linux_dmabuf_v1") {
      const { watchDmabuf }: typeof import("./dmabuf") = require("./dmabuf");
      watchDmabuf(connection, (dmabuf) => this.#set(global, { dmabuf }));
    }
  }

  #followOutput(output: Output): void {
    const update = (): void => {
      const { state } = output;
      const subpixels = WlOutput.enums.find(({ name }) => name === "subpixel")?.entries ?? {};
      const subpixel = Object.keys(subpixels).find((name) => subpixels[name] === state.subpixel) ?? "unknown";
      this.#set(output.global, {
        output: { ...state, subpixel, transform: TRANSFORM_NAMES[state.transform] ?? "unknown" },
      });
    };
    output.on("change", update);
    update();
  }

  #followSeat(seat: Seat): void {
    let keyboard: WlProxy<WlKeyboard> | undefined;
    const update = (): void => {
      this.#set(seat.global, { seat: { ...seat.state, repeat: null } });
      keyboard?.destroy();
      if (!seat.state.capabilities.includes("keyboard")) return;
      keyboard = seat.proxy.getKeyboard().destroyWith(seat);
      keyboard.on("repeatInfo", (rate, delay) =>
        this.#set(seat.global, { seat: { ...seat.state, repeat: { rate, delay } } }),
      );
    };
    seat.on("change", update);
    update();
  }
}

function forEachMember<T extends Output | Seat>(set: GlobalSet<T>, visit: (member: T) => void): void {
  set.all.forEach(visit);
  set.on("add", visit);
}
