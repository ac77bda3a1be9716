import {
  type ExtDataControlDeviceV1,
  ExtDataControlManagerV1,
  type ExtDataControlOfferV1,
} from "../../../../protocols/ext-data-control-v1";
import type { WlSeat } from "../../../../protocols/wayland";
import { ZwlrDataControlManagerV1 } from "../../../../protocols/wlr-data-control-unstable-v1";
import type { WlProxy } from "../../client/proxy";
import type { Desktop } from "../../desktop/driver";
import type { ClipboardPart, Contents, Offer, Selection } from "../../desktop/parts";
import { PipeOffer, readThroughPipe } from "../../desktop/pipes";
import type { WaylandDriver } from "./index";

type TheirOffer = WlProxy<ExtDataControlOfferV1>;

export async function openClipboard(wayland: WaylandDriver, desktop: Desktop): Promise<ClipboardPart> {
  return new DataControl(wayland, (await wayland.seat(desktop)).proxy);
}

/** The selections through ext-data-control, or the older protocol that has the same messages under other names. */
class DataControl implements ClipboardPart {
  readonly selections: readonly Selection[];
  readonly #wayland: WaylandDriver;
  readonly #manager: WlProxy<ExtDataControlManagerV1>;
  readonly #device: WlProxy<ExtDataControlDeviceV1>;
  readonly #offers: Record<Selection, TheirOffer | null> = { clipboard: null, primary: null };
  readonly #types = new WeakMap<TheirOffer, string[]>();

  constructor(wayland: WaylandDriver, seat: WlProxy<WlSeat>) {
    const older = ZwlrDataControlManagerV1 as unknown as typeof ExtDataControlManagerV1;
    this.#wayland = wayland;
    this.#manager = wayland.bind(wayland.has(ExtDataControlManagerV1) ? ExtDataControlManagerV1 : older);
    this.#device = this.#manager.getDataDevice(seat);
    this.selections = this.#device.supports("setPrimarySelection") ? ["clipboard", "primary"] : ["clipboard"];
    this.#device.on("dataOffer", (offer) => {
      this.#types.set(offer, []);
      offer.on("offer", (type) => this.#types.get(offer)?.push(type));
    });
    this.#device.on("selection", (offer) => this.#replaceOffer("clipboard", offer));
    this.#device.on("primarySelection", (offer) => this.#replaceOffer("primary", offer));
  }

  async types(selection: Selection): Promise<readonly string[]> {
    await this.#wayland.sync();
    const offer = this.#offers[selection];
    return (offer && this.#types.get(offer)) ?? [];
  }

  read(selection: Selection, type: string): Promise<Uint8Array> {
    return readThroughPipe(this.#wayland, (fd) => this.#offers[selection]?.receive(type, fd));
  }

  async write(selection: Selection, contents: Contents): Promise<Offer> {
    const offer = new PipeOffer(contents, this.#wayland);
    const source = this.#manager.createDataSource().destroyWith(offer);
    for (const type of contents.keys()) source.offer(type);
    source.on("send", (type, pipe) => offer.serve(type, pipe));
    source.on("cancelled", () => offer.destroy());
    if (selection === "clipboard") this.#device.setSelection(source);
    else this.#device.setPrimarySelection(source);
    await this.#wayland.sync();
    return offer;
  }

  #replaceOffer(selection: Selection, offer: TheirOffer | null): void {
    this.#offers[selection]?.destroy();
    this.#offers[selection] = offer;
  }
}
