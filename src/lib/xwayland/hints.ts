import { clamp, type Size } from "../base/geometry";
import { Atom, type Property, type X11Window } from "../ffi/x11/window";
import { MAX_SIDE } from "../image/pixels";
import { decodeText } from "../x11-clipboard/text";
import type { Atoms } from "./atoms";
import { WmState } from "./states";

/** Short enough that a title fits a Wayland message however it decodes. */
const LIMIT_BYTES = 1280;

// WM_NORMAL_HINTS and WM_HINTS each start with flags that say which of their fields are set.
const [USER_POSITION, PROGRAM_POSITION] = [1 << 0, 1 << 2];
const MIN_SIZE = { flag: 1 << 4, index: 5 };
const MAX_SIZE = { flag: 1 << 5, index: 7 };
const [INPUT_HINT, STATE_HINT] = [1 << 0, 1 << 1];

/** What a program says of its window, in the window's properties. */
export class Hints {
  readonly #window: X11Window;
  readonly #atoms: Atoms;
  readonly #properties = new Map<number, Property | null>();

  private constructor(window: X11Window, atoms: Atoms) {
    this.#window = window;
    this.#atoms = atoms;
  }

  static async read(window: X11Window, atoms: Atoms): Promise<Hints> {
    const hints = new Hints(window, atoms);
    const properties = [
      ...[Atom.WM_NAME, Atom.WM_CLASS, Atom.WM_HINTS, Atom.WM_NORMAL_HINTS, Atom.WM_TRANSIENT_FOR],
      ...[atoms.WM_PROTOCOLS, atoms._NET_WM_NAME, atoms._NET_WM_WINDOW_TYPE],
    ];
    await Promise.all(properties.map((property) => hints.#fetch(property)));
    return hints;
  }

  /** Reads a property again. Resolves with whether it is one of the hints. */
  async refresh(property: number): Promise<boolean> {
    if (!this.#properties.has(property)) return false;
    await this.#fetch(property);
    return true;
  }

  get title(): string {
    return this.#strings(this.#atoms._NET_WM_NAME)[0] || (this.#strings(Atom.WM_NAME)[0] ?? "");
  }

  get instanceName(): string {
    return this.#strings(Atom.WM_CLASS)[0] ?? "";
  }

  get className(): string {
    const [instance = "", className] = this.#strings(Atom.WM_CLASS);
    return className || instance;
  }

  /** The window that it is a dialog or a menu of, or 0. */
  get transientFor(): number {
    return this.#words(Atom.WM_TRANSIENT_FOR)[0] ?? 0;
  }

  /** Who chose its position, if anyone did. */
  get positionedBy(): "user" | "program" | null {
    const [flags = 0] = this.#words(Atom.WM_NORMAL_HINTS);
    return flags & USER_POSITION ? "user" : flags & PROGRAM_POSITION ? "program" : null;
  }

  get minSize(): Size {
    return this.#size(MIN_SIZE);
  }

  get maxSize(): Size {
    return this.#size(MAX_SIZE);
  }

  /** Whether it is to be given the keyboard, as opposed to taking it by itself or having no use for it. */
  get acceptsFocus(): boolean {
    const [flags = 0, input] = this.#words(Atom.WM_HINTS);
    return !(flags & INPUT_HINT) || input !== 0;
  }

  /** Whether it is to start minimized. */
  get startsIconic(): boolean {
    const [flags = 0, , state] = this.#words(Atom.WM_HINTS);
    return (flags & STATE_HINT) !== 0 && state === WmState.iconic;
  }

  /** False if it calls itself a menu, a tooltip or the like. */
  get isOrdinary(): boolean {
    return this.#words(this.#atoms._NET_WM_WINDOW_TYPE).every(
      (type) => type === this.#atoms._NET_WM_WINDOW_TYPE_NORMAL,
    );
  }

  /** Whether it shows what is being dragged. */
  get isDragIcon(): boolean {
    return this.#words(this.#atoms._NET_WM_WINDOW_TYPE).includes(this.#atoms._NET_WM_WINDOW_TYPE_DND);
  }

  get isTooltip(): boolean {
    return this.#words(this.#atoms._NET_WM_WINDOW_TYPE).includes(this.#atoms._NET_WM_WINDOW_TYPE_TOOLTIP);
  }

  speaks(protocol: number): boolean {
    return this.#words(this.#atoms.WM_PROTOCOLS).includes(protocol);
  }

  async #fetch(property: number): Promise<void> {
    this.#properties.set(property, await this.#window.getProperty(property, { limit: LIMIT_BYTES }));
  }

  #strings(property: number): string[] {
    const value = this.#properties.get(property);
    return value ? decodeText(value, this.#atoms).split("\0") : [];
  }

  #words(property: number): Uint32Array {
    return this.#properties.get(property)?.words ?? new Uint32Array(0);
  }

  #size({ flag, index }: { flag: number; index: number }): Size {
    const words = this.#words(Atom.WM_NORMAL_HINTS);
    const side = (at: number): number => ((words[0] ?? 0) & flag ? clamp((words[at] ?? 0) | 0, 0, MAX_SIDE) : 0);
    return { width: side(index), height: side(index + 1) };
  }
}
