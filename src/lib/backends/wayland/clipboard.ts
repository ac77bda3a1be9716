// Sharing the clipboard and the primary selection with a Wayland host. Only descriptors are passed on: the data goes
// straight from the program that copied to the one that pastes.

import { ExtDataControlManagerV1 } from "../../../../protocols/ext-data-control-v1";
import {
  ZwpPrimarySelectionDeviceManagerV1,
  type ZwpPrimarySelectionOfferV1,
  type ZwpPrimarySelectionSourceV1,
} from "../../../../protocols/primary-selection-unstable-v1";
import { WlDataDeviceManager, type WlSeat } from "../../../../protocols/wayland";
import { ZwlrDataControlManagerV1 } from "../../../../protocols/wlr-data-control-unstable-v1";
import type { Connection, WlProxy } from "../../client/index";
import { type DataSource, Destroyable, type Selection } from "../../server/index";
import type { BackendContext } from "../backend";

// The four protocols have offers and sources of one shape.
type Offer = WlProxy<ZwpPrimarySelectionOfferV1>;
type Source = WlProxy<ZwpPrimarySelectionSourceV1>;

/** One of the host's clipboards, by whichever protocol. */
interface HostSide {
  createSource(): unknown;
  /** Returns false if that is not allowed now. */
  set(source: never): boolean;
}

/** A type that our sources offer besides their own, by which we know them when the host offers them back. */
const MARK = `application/x-wltk-${crypto.randomUUID()}`;

/** The clipboards of one of the host's seats. Without data control, they are shared only while a window has focus. */
export class HostClipboards extends Destroyable {
  readonly #connection: Connection;
  readonly #bridges: Bridge[] = [];
  readonly #mimeTypes = new WeakMap<object, Set<string>>();
  #serial: number | null = null;

  constructor({ selections }: BackendContext, connection: Connection, seat: WlProxy<WlSeat>) {
    super();
    this.#connection = connection;
    const { registry } = connection;
    const control = [ExtDataControlManagerV1, ZwlrDataControlManagerV1].find((iface) => registry.has(iface));
    if (control) {
      const manager = registry.bind(control as typeof ExtDataControlManagerV1).destroyWith(this);
      const device = manager.getDataDevice(seat).destroyWith(this);
      const side = (request: "setSelection" | "setPrimarySelection"): HostSide => ({
        createSource: () => manager.createDataSource(),
        set: (source) => device[request](source) ?? true,
      });
      device.on("dataOffer", (offer) => this.#noteOffer(offer));
      device.on("selection", this.#share(selections.selection, side("setSelection")));
      if (control === ZwlrDataControlManagerV1 && manager.version < 2) return;
      device.on("primarySelection", this.#share(selections.primarySelection, side("setPrimarySelection")));
      return;
    }
    if (registry.has(WlDataDeviceManager)) {
      const manager = registry.bind(WlDataDeviceManager).destroyWith(this);
      const device = manager.getDataDevice(seat).destroyWith(this);
      device.on("dataOffer", (offer) => this.#noteOffer(offer));
      // Drags are not passed on.
      device.on("enter", (_serial, _surface, _x, _y, offer) => offer?.destroy());
      device.on(
        "selection",
        this.#share(
          selections.selection,
          this.#withFocus(() => manager.createDataSource(), device),
        ),
      );
    }
    if (registry.has(ZwpPrimarySelectionDeviceManagerV1)) {
      const manager = registry.bind(ZwpPrimarySelectionDeviceManagerV1).destroyWith(this);
      const device = manager.getDevice(seat).destroyWith(this);
      device.on("dataOffer", (offer) => this.#noteOffer(offer));
      device.on(
        "selection",
        this.#share(
          selections.primarySelection,
          this.#withFocus(() => manager.createSource(), device),
        ),
      );
    }
  }

  /** Notes the serial of the latest input, which a host asks for; null when the keyboard's focus has left. */
  noteInput(serial: number | null): void {
    this.#serial = serial;
    if (serial !== null) for (const bridge of this.#bridges) bridge.retry();
  }

  #withFocus(createSource: () => unknown, device: { setSelection(source: never, serial: number): void }): HostSide {
    return {
      createSource,
      set: (source) => this.#serial !== null && (device.setSelection(source, this.#serial) ?? true),
    };
  }

  #noteOffer(offer: unknown): void {
    const mimeTypes = new Set<string>();
    this.#mimeTypes.set(offer as Offer, mimeTypes);
    (offer as Offer).on("offer", (mimeType) => mimeTypes.add(mimeType));
  }

  /** Returns the listener for the host's offers. */
  #share(selection: Selection, side: HostSide): (offer: object | null) => void {
    const bridge = new Bridge(this.#connection, selection, side).destroyWith(this);
    this.#bridges.push(bridge);
    return (offer) => bridge.follow(offer && new HostSource(offer as Offer, this.#mimeTypes.get(offer) ?? new Set()));
  }
}

/** What a program of the host has copied, as our programs see it. */
class HostSource extends Destroyable implements DataSource {
  readonly #offer: Offer;

  constructor(
    offer: Offer,
    readonly mimeTypes: ReadonlySet<string>,
  ) {
    super();
    this.#offer = offer.destroyWith(this);
    this.destroyWith(offer);
  }

  transfer(mimeType: string, fd: number): void {
    if (!this.destroyed) this.#offer.receive(mimeType, fd);
  }

  cancel(): void {
    this.destroy();
  }
}

/** Stands in, on each side, for the owner of a clipboard on the other. */
class Bridge extends Destroyable {
  readonly #connection: Connection;
  readonly #selection: Selection;
  readonly #host: HostSide;
  /** Ours, on the host. */
  #published: Source | undefined;
  /** Whether something was copied here that the host has yet to be told of. */
  #isPending = false;
  /** Ends once the host has dealt with our last request. */
  #sync: Destroyable | undefined;

  constructor(connection: Connection, selection: Selection, host: HostSide) {
    super();
    this.#connection = connection;
    this.#selection = selection;
    this.#host = host;
    this.onDestroy(() => this.#published?.destroy());
    this.onDestroy(selection.on("change", () => this.#publish()));
  }

  follow(source: HostSource | null): void {
    const isOurs = source?.mimeTypes.has(MARK) && this.#published?.destroyed === false;
    // What the host offers before it knows of our copy, as it does whenever focus returns, is older than that.
    const isOlder = this.#isPending || this.#sync?.destroyed === false;
    if (isOurs || isOlder) source?.destroy();
    else if (source || this.#selection.source instanceof HostSource) this.#selection.source = source;
  }

  retry(): void {
    if (this.#isPending) this.#publish();
  }

  #publish(): void {
    const { source } = this.#selection;
    // Destroying a source withdraws it, and does no harm if the host has a newer one.
    using _previous = this.#published;
    [this.#published, this.#isPending] = [undefined, false];
    if (!source || source instanceof HostSource) return;
    const proxy = this.#host.createSource() as Source;
    for (const mimeType of new Set([...source.mimeTypes, MARK])) proxy.offer(mimeType);
    proxy.on("send", (mimeType, file) => source.mimeTypes.has(mimeType) && source.transfer(mimeType, file.number));
    proxy.on("cancelled", () => proxy.destroy());
    this.#published = proxy;
    this.#isPending = !this.#host.set(proxy as never);
    this.#sync = this.#connection.display.sync();
  }
}
