// Moving the data of one paste. Within X11 it goes through a property, and in pieces if it is large.

import type { Unsubscribe } from "../base/emitter";
import { EventCode, EventMask, type SelectionRequest, type X11Event } from "../ffi/x11/events";
import { Atom, CURRENT_TIME, createHiddenWindow, X11Window } from "../ffi/x11/window";
import { xcb } from "../ffi/xcb";
import { Capture } from "../process/capture";
import { type DataSource, Destroyable } from "../server/index";
import type { Context } from "./context";

/** The data of a selection, with the atom of its type. */
export interface Content {
  readonly type: number;
  readonly bytes: Buffer;
}

const MAX_BYTES = 256 * 2 ** 20;
/** Small enough to fit a socket that is writable. */
const PIECE_BYTES = 65_536;
const PATIENCE_MILLISECONDS = 10_000;

/** One paste. It ends with the connection, or when the program on the other side has stalled. */
export class Transfer extends Destroyable {
  readonly #context: Context;
  readonly #patience = setTimeout(() => this.destroy(), PATIENCE_MILLISECONDS);

  constructor(context: Context) {
    super();
    this.#context = context;
    this.onDestroy(() => clearTimeout(this.#patience));
    this.destroyWith(context.connection);
  }

  /** Asks the X11 program that owns a selection for its data. Null if it refuses or stalls. */
  async fetch(selection: number, target: number, time: number = CURRENT_TIME): Promise<Content | null> {
    const { connection, atoms } = this.#context;
    if (this.destroyed) return null;
    const property = atoms._WLTK_SELECTION;
    const window = createHiddenWindow(connection, { eventMask: EventMask.propertyChange });
    this.onDestroy(() => window.destroy());
    connection.send((c) => xcb.xcb_convert_selection(c, window.id, selection, target, property, time));
    if (!(await this.#next((event) => event.type === "selectionNotify" && event.requestor === window.id))) return null;

    const pieces: Buffer[] = [];
    for (let room = MAX_BYTES, inPieces = false; ; ) {
      // Taking a piece is what asks for the next.
      const refilled = this.#propertyChange(window, property, { deleted: false });
      const piece = await window.getProperty(property, { limit: room + 1, remove: true });
      if (!piece || piece.bytes.length > room) return null;
      if (piece.type === atoms.INCR) inPieces = true;
      else {
        pieces.push(piece.bytes);
        room -= piece.bytes.length;
        if (!inPieces || piece.bytes.length === 0) return { type: piece.type, bytes: Buffer.concat(pieces) };
      }
      if (!(await refilled)) return null;
    }
  }

  /** Asks a Wayland program for its data. Null if it stalls. */
  read(source: DataSource, mimeType: string): Promise<Buffer | null> {
    const pieces: Uint8Array[] = [];
    let room = MAX_BYTES;
    const capture = new Capture((bytes) => {
      pieces.push(bytes);
      room -= bytes.length;
      if (room < 0) this.destroy();
      else this.#patience.refresh();
    }).destroyWith(this);
    using pipe = capture.writingEnd;
    source.transfer(mimeType, pipe.number);
    return new Promise((resolve) => capture.onDestroy(() => resolve(this.destroyed ? null : Buffer.concat(pieces))));
  }

  /** Answers an X11 program's request: with data, with a list of 32-bit items, or for null with a refusal. */
  async answer(request: SelectionRequest, content: Content | { type: number; words: number[] } | null): Promise<void> {
    const { connection, atoms } = this.#context;
    const { time, requestor, selection, target } = request;
    // Very old programs name no property.
    const property = request.property || target;
    const window = new X11Window(connection, requestor);
    const notify = (): void =>
      window.sendEvent(EventCode.selectionNotify, [time, requestor, selection, target, content ? property : Atom.NONE]);

    if (!content || "words" in content || content.bytes.length <= PIECE_BYTES) {
      if (content) window.setProperty(property, content.type, "words" in content ? content.words : content.bytes);
      return notify();
    }
    // The root has this in its mask already, along with what must not be lost.
    if (requestor !== connection.setup.root) window.setAttributes({ eventMask: EventMask.propertyChange });
    window.setProperty(property, atoms.INCR, [content.bytes.length]);
    // The program may have cleared the property as it asked, which must not pass for a call for the first piece.
    await connection.roundtrip();
    notify();
    for (let start = 0; await this.#propertyChange(window, property, { deleted: true }); start += PIECE_BYTES) {
      window.setProperty(property, content.type, content.bytes.subarray(start, start + PIECE_BYTES));
      if (start >= content.bytes.length) return;
    }
  }

  #propertyChange(window: X11Window, property: number, { deleted }: { deleted: boolean }): Promise<boolean> {
    return this.#next(
      (event) =>
        event.type === "property" && event.window === window.id && event.atom === property && event.deleted === deleted,
    );
  }

  /** Resolves with true at the next such event, or with false if the transfer ends first. */
  #next(matches: (event: X11Event) => boolean): Promise<boolean> {
    const { promise, resolve } = Promise.withResolvers<boolean>();
    const subscriptions: Unsubscribe[] = [
      this.#context.connection.on("event", (event) => matches(event) && resolve(true)),
      this.onDestroy(() => resolve(false)),
    ];
    if (!this.destroyed) this.#patience.refresh();
    return promise.finally(() => {
      for (const unsubscribe of subscriptions) unsubscribe();
    });
  }
}
