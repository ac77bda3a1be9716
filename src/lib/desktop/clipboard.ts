import {
  type ExtDataControlDeviceV1,
  ExtDataControlManagerV1,
  type ExtDataControlOfferV1,
} from "../../../protocols/ext-data-control-v1";
import type { WlSeat } from "../../../protocols/wayland";
import { ZwlrDataControlManagerV1 } from "../../../protocols/wlr-data-control-unstable-v1";
import { Destroyable } from "../base/lifetime";
import type { WlProxy } from "../client/proxy";
import type { Fd } from "../ffi/fd";
import { PipeWriter } from "../ffi/pipe-writer";
import { Capture } from "../process/capture";
import { type Desktop, UnsupportedError } from "./desktop";
import type { Keyboard } from "./keyboard";

/** The clipboard proper, or what the middle button pastes. */
export type Selection = "clipboard" | "primary";

type Offer = WlProxy<ExtDataControlOfferV1>;

/** The names of plain text, best first. */
const TEXT_TYPES = ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain", "TEXT", "STRING"];
/** A program may read more than once for one paste. It counts as finished after this long without a read. */
const PASTE_MILLISECONDS = 100;

/** Reads and writes the selections without a window. What it wrote lasts until it is replaced, or this is destroyed. */
export class Clipboard extends Destroyable<{ served: [] }> {
  readonly #desktop: Desktop;
  readonly #manager: WlProxy<ExtDataControlManagerV1>;
  readonly #device: WlProxy<ExtDataControlDeviceV1>;
  readonly #offers: Record<Selection, Offer | null> = { clipboard: null, primary: null };
  readonly #types = new WeakMap<Offer, string[]>();
  #readsBegun = 0;
  #readsEnded = 0;

  private constructor(desktop: Desktop, seat: WlProxy<WlSeat>) {
    super();
    this.#desktop = desktop;
    this.#manager = bindManager(desktop).destroyWith(this);
    this.#device = this.#manager.getDataDevice(seat).destroyWith(this);
    this.#device.on("dataOffer", (offer) => {
      this.#types.set(offer.destroyWith(this), []);
      offer.on("offer", (type) => this.#types.get(offer)?.push(type));
    });
    this.#device.on("selection", (offer) => this.#replaceOffer("clipboard", offer));
    this.#device.on("primarySelection", (offer) => this.#replaceOffer("primary", offer));
  }

  static async create(desktop: Desktop): Promise<Clipboard> {
    return new Clipboard(desktop, (await desktop.seat()).proxy);
  }

  /** The text in a selection, or null if it holds none. */
  async read(selection: Selection = "clipboard"): Promise<string | null> {
    await this.#desktop.sync();
    const offer = this.#offers[selection];
    const type = offer && TEXT_TYPES.find((name) => this.#types.get(offer)?.includes(name));
    if (!type) return null;
    const chunks: Uint8Array[] = [];
    using reader = new Capture((bytes) => chunks.push(bytes));
    offer.receive(type, reader.writingEnd.number);
    reader.writingEnd.close();
    const ended = new Promise<void>((resolve) => reader.onDestroy(resolve));
    await this.#desktop.wait(ended, "the owner of the clipboard to hand it over");
    return Buffer.concat(chunks).toString();
  }

  async write(text: string, selection: Selection = "clipboard"): Promise<void> {
    const bytes = Buffer.from(text);
    const source = this.#manager.createDataSource().destroyWith(this);
    for (const type of TEXT_TYPES) source.offer(type);
    source.on("send", (_type, pipe) => this.#serve(pipe, bytes));
    source.on("cancelled", () => source.destroy());
    if (selection === "clipboard") this.#device.setSelection(source);
    else this.#device.setPrimarySelection(source);
    await this.#desktop.sync();
  }

  /** Makes the focused program paste a text, and resolves once it has read it. Replaces both selections. */
  async paste(text: string, keyboard: Keyboard): Promise<void> {
    // Shift+Insert is the one key that pastes in terminals too, where it often takes the primary selection.
    await this.write(text);
    if (this.#device.supports("setPrimarySelection")) await this.write(text, "primary");
    let seen = this.#readsBegun;
    await keyboard.press("shift+insert");
    do {
      await this.#desktop.until(
        () => this.#readsBegun > seen && this.#readsEnded === this.#readsBegun,
        (listener) => this.on("served", listener),
        "a program to paste on shift+insert",
      );
      seen = this.#readsBegun;
      await this.#desktop.sleep(PASTE_MILLISECONDS);
    } while (this.#readsBegun > seen);
  }

  #serve(pipe: Fd, bytes: Uint8Array): void {
    this.#readsBegun++;
    new PipeWriter(pipe, bytes).destroyWith(this).onDestroy(() => {
      this.#readsEnded++;
      this.emit("served");
    });
  }

  #replaceOffer(selection: Selection, offer: Offer | null): void {
    this.#offers[selection]?.destroy();
    this.#offers[selection] = offer;
  }
}

function bindManager(desktop: Desktop): WlProxy<ExtDataControlManagerV1> {
  // The older protocol has the very same messages under other names.
  const candidates = [ExtDataControlManagerV1, ZwlrDataControlManagerV1 as unknown as typeof ExtDataControlManagerV1];
  const offered = candidates.find((iface) => desktop.has(iface));
  if (!offered) throw new UnsupportedError("use the clipboard", ...candidates);
  return desktop.connection.registry.bind(offered);
}
