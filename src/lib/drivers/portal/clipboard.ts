import { WltkError } from "../../base/errors";
import { Destroyable, Slot } from "../../base/lifetime";
import { Variant } from "../../dbus/index";
import { portalObject } from "../../dbus/portal";
import type { ClipboardPart, Contents, Offer, OfferEvents, Selection } from "../../desktop/index";
import type { Fd } from "../../ffi/fd";
import { PipeWriter } from "../../ffi/pipe-writer";
import type { PortalSession } from "./portals";

/** GNOME copies the first of these that is on offer, as soon as it is, for when its owner has gone. */
const KEPT_TYPES = [
  ...["text/plain;charset=utf-8", "text/plain"],
  ...["svg+xml", "png", "webp", "jpeg", "gif", "bmp", "tiff"].map((kind) => `image/${kind}`),
];
/** It cuts off what is beyond these. */
const KEPT_MEGABYTES = { text: 4, image: 200 };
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
  /** Until the portal confirms our newest offer, its news of other owners is older than that. */
  #isClaiming = false;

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
    await this.#catchUp();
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
    this.#isClaiming = true;
    replaced?.destroy();
    offer.onDestroy(() => {
      if (this.#offer.value === offer) this.#set({}).catch(() => {});
    });
    const types = [...contents.keys()];
    const kept = Promise.withResolvers<void>();
    offer.once("readEnd", kept.resolve);
    await this.#set({ mime_types: new Variant("as", types.length > 0 ? types : [NOTHING]) });
    // Once the desktop has read its copy, any further read is a program's.
    const timer = setTimeout(kept.resolve, types.some((type) => KEPT_TYPES.includes(type)) ? KEEPER_MILLISECONDS : 0);
    await kept.promise.finally(() => clearTimeout(timer));
    return offer;
  }

  async keep(contents: Contents): Promise<void> {
    const type = KEPT_TYPES.find((type) => contents.has(type));
    const limit = type?.startsWith("text/") ? KEPT_MEGABYTES.text : KEPT_MEGABYTES.image;
    if (!type || (contents.get(type)?.length ?? 0) > limit * 2 ** 20) {
      const { text, image } = KEPT_MEGABYTES;
      throw new WltkError(
        "clipboard",
        `GNOME keeps only plain text of up to ${text} MB, or an image of up to ${image} MB`,
      );
    }
    // GNOME takes over a withdrawn selection only if its copy is finished, and nothing but the takeover shows that.
    for (let patience = 10; ; patience *= 2) {
      const offer = await this.write("clipboard", contents);
      await this.#catchUp();
      await Bun.sleep(patience);
      offer.destroy();
      this.#types = [];
      if ((await this.types()).length > 0) return;
    }
  }

  /**
   * The Clipboard portal answers without waiting for the desktop, and sends its news later. The Settings portal does
   * wait, in the same queue: the first round sees our calls done, the second their news sent, the last that passed on.
   */
  async #catchUp(): Promise<void> {
    const { bus } = this.#session;
    for (let round = 0; round < 3; round++) await bus.call(portalObject("Settings"), "ReadAll", "as", [["org.wltk"]]);
  }

  async #set(options: Record<string, Variant>): Promise<void> {
    await this.#session.call("Clipboard", "SetSelection", "a{sv}", options);
  }

  #setOwner({ mime_types = [], session_is_owner }: Owner): void {
    if (session_is_owner) this.#isClaiming = false;
    if (session_is_owner || this.#isClaiming) return;
    const lost = this.#offer.value;
    this.#types = mime_types.flat();
    this.#offer.value = null;
    lost?.destroy();
  }
}
