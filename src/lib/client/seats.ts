import { WlSeat } from "../../../protocols/wayland";
import type { Connection } from "./connection";
import { GlobalSet, present, settled, snapshot, TrackedGlobal } from "./global-set";
import type { GlobalInfo } from "./registry";

/** A kind of input device. */
export type SeatCapability = "pointer" | "keyboard" | "touch";

/** All that is known of a seat at one moment. */
export interface SeatState {
  /** Such as `seat0`. Where the compositor gives none, `seat-N` after the number of the global. */
  readonly name: string;
  readonly capabilities: readonly SeatCapability[];
}

const CAPABILITIES: readonly SeatCapability[] = ["pointer", "keyboard", "touch"];

/** A group of input devices. It is destroyed when the compositor removes it. */
export class Seat extends TrackedGlobal<WlSeat, SeatState> {
  #name = `seat-${this.global.name}`;
  #capabilities = 0;

  /** @internal Use `watchSeats`. */
  constructor(connection: Connection, global: GlobalInfo) {
    super(connection, WlSeat, global);
    this.proxy.on("name", (name) => {
      this.#name = name;
      this[present]();
    });
    this.proxy.on("capabilities", (capabilities) => {
      this.#capabilities = capabilities;
      this[present]();
    });
  }

  protected override [snapshot](): SeatState {
    const capabilities = CAPABILITIES.filter((name) => this.#capabilities & WlSeat.Capability[name]);
    return { name: this.#name, capabilities };
  }
}

/** Resolves once every present seat's state is known, with a set that follows the seats from then on. */
export function watchSeats(connection: Connection): Promise<GlobalSet<Seat>> {
  return settled(new GlobalSet(connection, WlSeat, (global) => new Seat(connection, global)), connection);
}
