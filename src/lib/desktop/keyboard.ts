import { isModifier, keysymsOfText, parseCombo } from "../keymap/keysyms";
import type { KeyUse, Stroke } from "../keymap/strokes";
import { InputDevice } from "./input-device";
import type { KeyboardDevice } from "./parts";

export interface TypeOptions {
  /** Milliseconds between two characters. */
  delay?: number;
  /** Runs before each character, and may throw to stop the text there. */
  check?(): void;
}

/**
 * Types text and presses keys by name. Each action resolves once the focused program has received it. Destroying the
 * keyboard releases what it holds. A subclass for each kind of device knows which key gives which keysym.
 */
export abstract class Keyboard<D extends KeyboardDevice = KeyboardDevice> extends InputDevice<D> {
  /** The keys that each held keysym has pressed, in order. */
  readonly #held = new Map<number, readonly number[]>();

  /** Whether it has keys for all of a text. */
  abstract canType(text: string): boolean;

  /** Learns of what others may have changed. Each action begins with it. */
  async refresh(): Promise<void> {}

  /** Types a text, whatever the state of Caps Lock. */
  async type(text: string, { delay = 0, check }: TypeOptions = {}): Promise<void> {
    const keysyms = keysymsOfText(text);
    const use = this.#useOf([], "text");
    await this.refresh();
    await this.assertUnderstood(keysyms);
    for (const [index, keysym] of keysyms.entries()) {
      if (index > 0 && delay > 0) await this.desktop.sleep(delay);
      if (!this.strokeOf(keysym, use)) await this.makeRoom(keysyms.slice(index), use, 1);
      check?.();
      this.#freeKeyOf(keysym, use);
      this.#hold(keysym, use);
      this.#release(keysym);
      await this.keepPace();
    }
    await this.drain();
  }

  /** Presses keys together, such as `ctrl+shift+t`, and releases them. */
  async press(combo: string): Promise<void> {
    for (const keysym of (await this.#holdAll(combo)).reverse()) this.#release(keysym);
    await this.drain();
  }

  /** Presses a key, or several, until `up`. */
  async down(combo: string): Promise<void> {
    await this.#holdAll(combo);
    await this.drain();
  }

  async up(combo: string): Promise<void> {
    for (const keysym of parseCombo(combo).reverse()) this.#release(keysym);
    await this.drain();
  }

  protected get heldKeysyms(): number[] {
    return [...this.#held.keys()];
  }

  /** Undefined if no key gives the keysym now. */
  protected abstract strokeOf(keysym: number, use: KeyUse): Stroke | undefined;

  /** Finds keys for the first `needed` of `upcoming`, and for as many more as is handy; or else throws. */
  protected abstract makeRoom(upcoming: readonly number[], use: KeyUse, needed: number): Promise<void>;

  /** Throws if the focused program is known to take the keys of these keysyms for others. */
  protected async assertUnderstood(_keysyms: readonly number[]): Promise<void> {}

  /** Hears of the stroke that is about to be pressed, and with null, that it is over. */
  protected select(_stroke: Stroke | null, _use?: KeyUse): void {}

  protected sendKey(key: number, pressed: boolean): void {
    this.send((device) => device.key(key, pressed));
  }

  protected override releaseAll(): void {
    for (const keysym of this.heldKeysyms.reverse()) this.#release(keysym);
  }

  /** Resolves with the keysyms that were not down before. */
  async #holdAll(combo: string): Promise<number[]> {
    const keysyms = [...new Set(parseCombo(combo))].filter((keysym) => !this.#held.has(keysym));
    const use = this.#useOf(keysyms, "key");
    await this.refresh();
    await this.assertUnderstood(keysyms);
    if (!keysyms.every((keysym) => this.strokeOf(keysym, use))) await this.makeRoom(keysyms, use, keysyms.length);
    // Under Xwayland, the key that pastes could otherwise overtake the news of what was copied.
    if (this.input.delivered) await this.drain();
    for (const keysym of keysyms) this.#hold(keysym, use);
    return keysyms;
  }

  #useOf(keysyms: readonly number[], unmodified: KeyUse): KeyUse {
    return [...keysyms, ...this.#held.keys()].some(isModifier) ? "shortcut" : unmodified;
  }

  #hold(keysym: number, use: KeyUse): void {
    const stroke = this.strokeOf(keysym, use) as Stroke;
    const keys = [...stroke.modifiers, stroke.key];
    this.select(stroke, use);
    for (const key of keys) if (!this.#isDown(key)) this.sendKey(key, true);
    this.#held.set(keysym, keys);
  }

  #release(keysym: number): void {
    const keys = this.#held.get(keysym) ?? [];
    this.#held.delete(keysym);
    for (const key of keys.toReversed()) if (!this.#isDown(key)) this.sendKey(key, false);
    this.select(null);
  }

  /** A key that is being held has to come up before it can type. */
  #freeKeyOf(keysym: number, use: KeyUse): void {
    const key = this.strokeOf(keysym, use)?.key;
    for (const [held, keys] of this.#held) if (held === keysym || keys.at(-1) === key) this.#release(held);
  }

  #isDown(key: number): boolean {
    return this.#held.values().some((keys) => keys.includes(key));
  }
}
