import { Destroyable, Slot } from "../../base/lifetime";
import { Variant } from "../../dbus/index";
import type { ClipboardPart, Contents, Offer, OfferEvents, Selection } from "../../desktop/index";
import type { Fd } from "../../ffi/fd";
import { PipeWriter } from "../../ffi/pipe-writer";
import type { PortalSession } from "./portals";

/** The types of which GNOME keeps one after their owner has gone. It reads that as soon as it is offered. */
const KEPT_TYPE = /^(text\/plain(;charset=utf-8)?|image\/(png|jpeg|gif|bmp|tiff|webp|svg\+xml))$/;
/** When a selection is withdrawn, GNOME puts back its copy. An offer that it cannot keep makes it drop that. */
const NOTHING = "application/x-zerosize";
const KEEPER_MILLISECONDS = 3000;

interface Owner {
  /** GNOME wraps the list in a struct. */
  mime_types?: string[] | string[][];
  session_is_owner?: boolean;
}

class PortalOffer extends Destroyable<OfferEvents> implements Offer {
  constructor(readonly contents: Contents) {
    super();
  }

  async serve(session: PortalSession, type: string, serial: number): Promise<void> {
    this.emit("readBegin");
    try {
      using pipe = (await session.call<[Fd]>("Clipboard", "SelectionWrite", "u", serial))[0];
      const writer = new PipeWriter(pipe, this.contents.get(type) ?? new Uint8Array()).destroyWith(session);
      await new Promise<void>((resolve) => writer.onDestroy(resolve));
      await session.call("Clipboard", "SelectionWriteDone", "ub", serial, true);
    } catch {
      // The reader has given up, or the selection was replaced.
    }
    this.emit("readEnd");
  }
}

/** The clipboard of a remote desktop session. The portal has no primary selection. */
export class PortalClipboard implements ClipboardPart {
  readonly selections: readonly Selection[] = ["clipboard"];
  readonly #session: PortalSession;
  readonly #offer = new Slot<PortalOffer>();
  #types: readonly string[] = [];

  private constructor(
    session: PortalSession,
    readonly pasteKeys: () => Promise<string>,
  ) {
    this.#session = session;
  }

  /** For a session that has yet to start. */
  static async request(session: PortalSession, pasteKeys: () => Promise<string>): Promise<PortalClipboard> {
    const clipboard = new PortalClipboard(session, pasteKeys);
    await Promise.all([
      session.subscribe("Clipboard", "SelectionOwnerChanged", (owner: Owner) => clipboard.#setOwner(owner)),
      session.subscribe("Clipboard", "SelectionTransfer", (type: string, serial: number) => {
        void clipboard.#offer.value?.serve(session, type, serial);
      }),
      session.call("Clipboard", "RequestClipboard", "a{sv}", {}),
    ]);
    return clipboard;
  }

  async types(): Promise<readonly string[]> {
    return this.#offer.value ? [...this.#offer.value.contents.keys()] : this.#types;
  }

  async read(_selection: Selection, type: string): Promise<Uint8Array> {
    // The portal does not let a session read its own offer.
    if (this.#offer.value) return this.#offer.value.contents.get(type) ?? new Uint8Array();
    using pipe = (await this.#session.call<[Fd]>("Clipboard", "SelectionRead", "s", type))[0];
    return await Bun.file(pipe.number).bytes();
  }

  async write(_selection: Selection, contents: Contents): Promise<Offer> {
    const replaced = this.#offer.value;
    const offer = new PortalOffer(contents).destroyWith(this.#session);
    this.#offer.value = offer;
    replaced?.destroy();
    offer.onDestroy(() => {
      if (this.#offer.value === offer) this.#set({}).catch(() => {});
    });
    const types = [...contents.keys()];
    const kept = Promise.withResolvers<void>();
    offer.once("readEnd", kept.resolve);
    await this.#set({ mime_types: new Variant("as", types.length > 0 ? types : [NOTHING]) });
    // Once the desktop has its copy, the contents outlive us, and any further read is a program's.
    const timer = setTimeout(kept.resolve, types.some((type) => KEPT_TYPE.test(type)) ? KEEPER_MILLISECONDS : 0);
    await kept.promise.finally(() => clearTimeout(timer));
    return offer;
  }

  async #set(options: Record<string, Variant>): Promise<void> {
    await this.#session.call("Clipboard", "SetSelection", "a{sv}", options);
  }

  #setOwner({ mime_types = [], session_is_owner }: Owner): void {
    if (session_is_owner) return;
    const lost = this.#offer.value;
    this.#types = mime_types.flat();
    this.#offer.value = null;
    lost?.destroy();
  }
}
