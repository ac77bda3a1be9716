import { WltkError } from "../base/errors";
import { keysymName, keysymsOfText } from "../keymap/keysyms";
import { KeyboardState } from "../keymap/state";
import type { KeyUse, Stroke } from "../keymap/strokes";
import { NAMED_CAPACITY, SPARE_CAPACITY, TypingLayout } from "../keymap/typing-layout";
import { describeWindow } from "./describe";
import { Keyboard } from "./keyboard";
import type { ProgrammableKeyboard } from "./parts";
import { Windows } from "./windows";

/** By their app ids. Every compositor on wlroots has the first, unless it names itself. */
const NESTED_COMPOSITORS = ["wlroots", "labwc"];

/** A keyboard that brings a keymap with keys for whatever is typed, so that the compositor's layout does not matter. */
export class OwnKeymapKeyboard extends Keyboard<ProgrammableKeyboard> {
  readonly #layout = new TypingLayout();
  readonly #state = new KeyboardState(this.#layout.standard);
  #group = 0;
  #ignoresLocks = false;
  #announced = "";

  /** Sends the first keymap, with keys for the start of `expected`. The keys of earlier runs keep their meaning. */
  async start(expected: string): Promise<this> {
    const note = this.input.keyNote?.read();
    if (note) this.#layout.restore(await this.desktop.wait(note, "the compositor to answer"));
    this.#loadText(keysymsOfText(expected));
    await this.#sendKeymap();
    return this;
  }

  canType(): boolean {
    return true;
  }

  /** Releasing the held keys needs the state, and so comes first. */
  override destroy(): void {
    if (this.destroyed) return;
    super.destroy();
    this.#state.destroy();
    this.#layout.destroy();
  }

  /** A nested compositor reads keys by a keymap of its own, and would take ours for the US keys beneath them. */
  protected override async assertUnderstood(keysyms: readonly number[]): Promise<void> {
    const foreign = keysyms.find((keysym) => !this.#layout.isStandard(keysym));
    if (foreign === undefined || !this.desktop.driverOf("windows")) return;
    const windows = await Windows.open(this.desktop);
    const focus = (await windows.keyboardFocus()) ?? windows.matching("active=true")[0];
    if (!focus || !NESTED_COMPOSITORS.includes(focus.appId ?? "")) return;
    const problem = `${describeWindow(focus)} is a compositor that keeps its own keymap, and would misread ${keysymName(foreign)}`;
    throw new WltkError("keymap", `${problem}; send the keys to it with --display`);
  }

  protected strokeOf(keysym: number, use: KeyUse): Stroke | undefined {
    return this.#layout.strokeOf(keysym, use);
  }

  protected async makeRoom(upcoming: readonly number[], use: KeyUse, needed: number): Promise<void> {
    // Some toolkits look a key up only when they get round to it, so the old keymap's keys go first.
    await this.drain();
    if (use === "text") this.#loadText(upcoming);
    else this.#layout.loadNamed([...this.heldKeysyms, ...upcoming]);
    await this.#sendKeymap();
    if (!upcoming.slice(0, needed).every((keysym) => this.strokeOf(keysym, use)))
      throw new WltkError("keymap", `at most ${NAMED_CAPACITY} keys that a US keyboard lacks can be down at once`);
  }

  protected override select(stroke: Stroke | null, use?: KeyUse): void {
    this.#group = stroke?.group ?? 0;
    this.#ignoresLocks = use === "text";
    this.#announce();
  }

  protected override sendKey(key: number, pressed: boolean): void {
    super.sendKey(key, pressed);
    this.#state.updateKey(key, pressed);
    this.#announce();
  }

  /** Half the keys at a time, so that those typed last keep their meaning for a program that looks them up late. */
  #loadText(upcoming: readonly number[]): void {
    const foreign = [...new Set(upcoming)].filter((keysym) => !this.#layout.isStandard(keysym));
    this.#layout.load(foreign.slice(0, SPARE_CAPACITY / 2));
  }

  async #sendKeymap(): Promise<void> {
    const read = this.input.keysRead?.();
    if (read) await this.desktop.wait(read, "X11 programs to read their keys, before the keymap changes");
    this.send((device) => device.setKeymap(this.#layout.text));
    this.input.keyNote?.write(this.#layout.save());
    this.#announced = "";
    this.#announce();
  }

  /** The compositor does not work such a keyboard's modifiers out from its keys. */
  #announce(): void {
    const { depressed, latched, locked } = this.#state.modifiers;
    const modifiers = { depressed, latched, locked: this.#ignoresLocks ? 0 : locked, group: this.#group };
    const summary = String(Object.values(modifiers));
    if (summary === this.#announced) return;
    this.#announced = summary;
    this.send((device) => device.setModifiers(modifiers));
  }
}
