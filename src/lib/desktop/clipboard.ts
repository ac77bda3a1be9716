import { UnsupportedError } from "./desktop";
import type { Desktop } from "./driver";
import type { Keyboard } from "./keyboard";
import type { ClipboardPart, Contents, Offer, Selection } from "./parts";

/** The names of plain text, best first. */
const TEXT_TYPES = ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain", "TEXT", "STRING"];
/** X11 programs list these among their types, but they are no data, and to ask for some of them is to act. */
const X11_VERBS = ["TARGETS", "MULTIPLE", "TIMESTAMP", "SAVE_TARGETS", "DELETE"];
/** A program may read more than once for one paste. It counts as finished after this long without a read. */
const PASTE_MILLISECONDS = 100;
/** A clipboard manager reads each new selection within this time, which must not be taken for the paste. */
const MANAGER_MILLISECONDS = 50;
/** How long the paste itself is waited for after such a read. */
const REREAD_MILLISECONDS = 2000;
/** The one key that pastes in terminals too, where it often takes the primary selection. */
const PASTE_KEYS = "shift+insert";

/** A text under each of its names. */
export function contentsOfText(text: string | Uint8Array): Contents {
  const bytes = Buffer.from(text);
  return new Map(TEXT_TYPES.map((type) => [type, bytes]));
}

/** The error for a selection that the desktop lacks. */
export function noSuchSelection(selection: Selection): Error {
  return new UnsupportedError(`use the ${selection} selection`, "this desktop gives no way to it");
}

/** Reads and writes the selections without a window. What it wrote lasts until it is replaced, or the desktop ends. */
export class Clipboard {
  /** What `borrow` has put back, and nothing has replaced since. It is lost with the desktop unless it is handed on. */
  readonly restored = new Map<Selection, Contents>();
  readonly #desktop: Desktop;
  readonly #part: ClipboardPart;

  private constructor(desktop: Desktop, part: ClipboardPart) {
    this.#desktop = desktop;
    this.#part = part;
  }

  static async open(desktop: Desktop): Promise<Clipboard> {
    return new Clipboard(desktop, await desktop.part("clipboard"));
  }

  /** The text in a selection, or null if it holds none. */
  async read(selection: Selection = "clipboard"): Promise<string | null> {
    const bytes = await this.readBytes(selection);
    return bytes && Buffer.from(bytes).toString();
  }

  /** Its data of a MIME type, by default its text; or null if it holds none. */
  async readBytes(selection: Selection, wanted?: string): Promise<Uint8Array | null> {
    const types = await this.types(selection);
    const type = (wanted === undefined ? TEXT_TYPES : [wanted]).find((name) => types.includes(name));
    return type === undefined ? null : await this.#readAs(selection, type);
  }

  types(selection: Selection): Promise<readonly string[]> {
    this.#assertHas(selection);
    return this.#desktop.wait(this.#part.types(selection), "the compositor to answer");
  }

  write(contents: string | Contents, selection: Selection = "clipboard"): Promise<Offer> {
    this.#assertHas(selection);
    const offered = this.#part.write(selection, typeof contents === "string" ? contentsOfText(contents) : contents);
    return this.#desktop.wait(offered, "the compositor to answer");
  }

  /** Makes the focused program paste a text, and resolves once it has read it. Replaces every selection. */
  async paste(text: string, keyboard: Keyboard): Promise<void> {
    const keys = (await this.#part.pasteKeys?.()) ?? PASTE_KEYS;
    let [begun, ended] = [0, 0];
    for (const selection of this.#part.selections) {
      const offer = await this.write(text, selection);
      offer.on("readBegin", () => begun++);
      offer.on("readEnd", () => {
        ended++;
        this.#desktop.wake();
      });
    }
    const untilReadsStop = async (quiet: number): Promise<void> => {
      for (let seen = -1; begun > seen; ) {
        await this.#desktop.until(() => ended >= begun, "a program to read the clipboard");
        seen = begun;
        await this.#desktop.sleep(quiet);
      }
    };
    await untilReadsStop(MANAGER_MILLISECONDS);
    const before = begun;
    await keyboard.press(keys);
    // The early reader may be the program itself, which then pastes from its copy.
    const deadline = before > 0 ? performance.now() + REREAD_MILLISECONDS : Infinity;
    const hasPasted = (): boolean => begun > before || performance.now() > deadline;
    await this.#desktop.until(hasPasted, `a program to paste on ${keys}`, { poll: PASTE_MILLISECONDS });
    await untilReadsStop(PASTE_MILLISECONDS);
  }

  /** Runs `work`, and then puts back what the selections held before, even if it has failed. */
  async borrow(work: () => Promise<void>): Promise<void> {
    const before = new Map<Selection, Contents>();
    for (const selection of this.#part.selections) before.set(selection, await this.#readAll(selection));
    try {
      await work();
    } finally {
      for (const [selection, contents] of before) await this.#restore(selection, contents);
    }
  }

  async #restore(selection: Selection, contents: Contents): Promise<void> {
    const offer = await this.write(contents, selection);
    if (contents.size === 0) return offer.destroy();
    this.restored.set(selection, contents);
    offer.onDestroy(() => this.restored.get(selection) === contents && this.restored.delete(selection));
  }

  async #readAll(selection: Selection): Promise<Contents> {
    const contents = new Map<string, Uint8Array>();
    for (const type of await this.types(selection))
      if (!X11_VERBS.includes(type)) contents.set(type, await this.#readAs(selection, type));
    return contents;
  }

  #readAs(selection: Selection, type: string): Promise<Uint8Array> {
    return this.#desktop.wait(this.#part.read(selection, type), "the owner of the clipboard to hand it over");
  }

  #assertHas(selection: Selection): void {
    if (!this.#part.selections.includes(selection)) throw noSuchSelection(selection);
  }
}
