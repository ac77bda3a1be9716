import type { Shape } from "../../protocol/interface";
import type { Client } from "../core/client";
import { SharedObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Seat } from "../seat/seat";
import type { Selection } from "./selection";

/** Clipboard devices, of which only those of the client with the keyboard are told what is on the clipboard. */
export class FocusedDevices<S extends Shape> extends SharedObject<S> {
  readonly #announce: (device: Resource<S>) => void;
  #focused: Client | undefined;

  constructor(seat: Seat, selection: Selection, announce: (device: Resource<S>) => void) {
    super();
    this.#announce = announce;
    this.#focused = seat.keyboard.focus?.client;
    this.onDestroy(selection.on("change", () => this.#announceAll()));
    this.onDestroy(
      seat.keyboard.on("focus", (surface) => {
        if (surface?.client === this.#focused) return;
        this.#focused = surface?.client;
        this.#announceAll();
      }),
    );
  }

  protected override bind(device: Resource<S>): void {
    if (device.client === this.#focused) this.#announce(device);
  }

  #announceAll(): void {
    for (const device of this.resourcesOf(this.#focused)) this.#announce(device);
  }
}
