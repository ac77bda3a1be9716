// Shares the clipboard and the primary selection with an X server: Xwayland, or the one that a window is on.

import { WltkError } from "../base/errors";
import { Fields, type SelectionRequest } from "../ffi/x11/events";
import { rawRequest } from "../ffi/x11/raw-request";
import { Atom, CURRENT_TIME, createHiddenWindow, X11Window } from "../ffi/x11/window";
import { xcb } from "../ffi/xcb";
import type { DataSource, Seat, Selection } from "../server/index";
import { answerRequest } from "./answer";
import type { Context } from "./context";
import { X11Source } from "./x11-source";

// The XFIXES extension is what tells when a selection changes hands.
const [QUERY_VERSION, SELECT_SELECTION_INPUT] = [0, 2];
const EVERY_CHANGE_OF_OWNER = 0b111;

/** Makes the clipboard and the primary selection the same on both sides, until the connection ends. */
export async function bridgeSelections(
  context: Context,
  seat: Pick<Seat, "selection" | "primarySelection">,
): Promise<void> {
  const { atoms, connection, onError: report } = context;
  const xfixes = await connection.extension("XFIXES");
  if (!xfixes) throw new WltkError("unsupported", "the X server lacks the XFIXES extension");
  const { opcode, firstEvent } = xfixes;
  await connection.ask(rawRequest({ opcode, detail: QUERY_VERSION, body: Uint32Array.of(1, 0), hasReply: true }));
  const window = createHiddenWindow(connection);

  for (const [atom, selection] of [
    [atoms.CLIPBOARD, seat.selection],
    [Atom.PRIMARY, seat.primarySelection],
  ] as const) {
    const body = Uint32Array.of(window.id, atom, EVERY_CHANGE_OF_OWNER);
    connection.send(rawRequest({ opcode, detail: SELECT_SELECTION_INPUT, body }));
    const bridge = new SelectionBridge(context, window, atom, selection);
    connection.on("event", (event) => {
      if (event.type === "selectionRequest" && event.selection === atom) bridge.answer(event).catch(report);
      if (event.type !== "other" || event.code !== firstEvent) return;
      const fields = new Fields(event.bytes);
      if (fields.word(12) === atom) bridge.ownerChanged(fields.word(8), fields.word(20)).catch(report);
    });
    // A desktop's clipboard may have an owner already.
    const reply = await connection.ask((c) => xcb.xcb_get_selection_owner(c, atom));
    const owner = reply?.readUInt32LE(8) ?? Atom.NONE;
    if (owner !== Atom.NONE && owner !== window.id) bridge.ownerChanged(owner, CURRENT_TIME).catch(report);
  }
}

/** Stands in, on each side, for the owner of a selection on the other. */
class SelectionBridge {
  readonly #context: Context;
  readonly #window: X11Window;
  readonly #atom: number;
  readonly #selection: Selection;
  /** When the X11 selection last changed hands, on the server's clock. */
  #since = 0;
  /** Counts changes of owner, so that a slow answer from a former one is dropped. */
  #changes = 0;
  /** Whether the Wayland side is being changed from here. */
  #following = false;

  constructor(context: Context, window: X11Window, atom: number, selection: Selection) {
    this.#context = context;
    this.#window = window;
    this.#atom = atom;
    this.#selection = selection;
    context.connection.onDestroy(selection.on("change", (source) => this.#sourceChanged(source)));
    if (selection.source) this.#sourceChanged(selection.source);
  }

  async ownerChanged(owner: number, time: number): Promise<void> {
    const change = ++this.#changes;
    this.#since = time;
    if (owner === this.#window.id) return;
    if (owner === Atom.NONE) {
      if (X11Source.isFrom(this.#context, this.#selection.source)) this.#follow(null);
      return;
    }
    const source = await X11Source.query(this.#context, this.#atom);
    if (change === this.#changes) this.#follow(source);
    else source.destroy();
  }

  answer(request: SelectionRequest): Promise<void> {
    const { source } = this.#selection;
    const isOwn = source && X11Source.isFrom(this.#context, source);
    return answerRequest(this.#context, request, isOwn ? null : source, this.#since);
  }

  #follow(source: X11Source | null): void {
    this.#following = true;
    try {
      this.#selection.source = source;
    } finally {
      this.#following = false;
    }
  }

  #sourceChanged(source: DataSource | null): void {
    if (this.#following) return;
    if (source) {
      this.#changes++;
      this.#window.ownSelection(this.#atom);
    } else {
      // With this time, the server ignores the request if a program has taken the selection since.
      new X11Window(this.#context.connection, Atom.NONE).ownSelection(this.#atom, this.#since);
    }
  }
}
