import {
  ZwpVirtualKeyboardManagerV1,
  type ZwpVirtualKeyboardV1,
} from "../../../protocols/virtual-keyboard-unstable-v1";
import { WlKeyboard } from "../../../protocols/wayland";
import type { WlProxy } from "../client/proxy";
import { createSealedFile } from "../ffi/fd";
import { cString } from "../ffi/libc";
import { keysymsOfText, parseCombo } from "../keymap/keysyms";
import { KeyboardState } from "../keymap/state";
import { type Stroke, TypingLayout } from "../keymap/typing-layout";
import type { Desktop } from "./desktop";
import { InputDevice } from "./input-device";

export interface TypeOptions {
  /** Milliseconds between two characters. */
  delay?: number;
}

/**
 * A virtual keyboard with a keymap of its own, so the compositor's layout does not matter. Each action resolves once
 * the focused program has received it. Destroying the keyboard releases what it holds.
 */
export class Keyboard extends InputDevice {
  readonly #proxy: WlProxy<ZwpVirtualKeyboardV1>;
  readonly #layout = new TypingLayout().destroyWith(this);
  readonly #state = new KeyboardState(this.#layout.standard).destroyWith(this);
  /** The keys that each held keysym has pressed, in order. */
  readonly #held = new Map<number, readonly number[]>();
  #group = 0;
  #ignoresLocks = false;
  #announced = "";

  private constructor(desktop: Desktop, proxy: WlProxy<ZwpVirtualKeyboardV1>, expected: readonly number[]) {
    super(desktop);
    this.#proxy = proxy.destroyWith(this);
    this.#load(expected);
    this.onDestroy(() => {
      if (!this.#proxy.destroyed) for (const keysym of [...this.#held.keys()].reverse()) this.#release(keysym);
    });
  }

  /** @param expected Text that is going to be typed, if known: the first keymap then has room made for it. */
  static async create(desktop: Desktop, expected = ""): Promise<Keyboard> {
    using manager = desktop.bind(ZwpVirtualKeyboardManagerV1, "press keys");
    const keysyms = keysymsOfText(expected);
    return await InputDevice.plugIn(
      desktop,
      "keyboard",
      (seat) => new Keyboard(desktop, manager.createVirtualKeyboard(seat), keysyms),
    );
  }

  /** Types any text, whatever the state of Caps Lock. */
  async type(text: string, { delay = 0 }: TypeOptions = {}): Promise<void> {
    const keysyms = keysymsOfText(text);
    for (const [index, keysym] of keysyms.entries()) {
      if (!this.#layout.strokeOf(keysym)) await this.#swapKeymap(keysyms.slice(index));
      this.#ignoresLocks = true;
      this.#freeKeyOf(keysym);
      this.#hold(keysym);
      this.#release(keysym);
      this.#ignoresLocks = false;
      this.#announce();
      if (delay > 0 && index < keysyms.length - 1) await this.desktop.sleep(delay);
      await this.keepPace();
    }
    await this.drain();
  }

  /** Presses keys together, such as `ctrl+shift+t`, and releases them. */
  async press(combo: string): Promise<void> {
    const keysyms = (await this.#prepare(combo)).filter((keysym) => !this.#held.has(keysym));
    for (const keysym of keysyms) this.#hold(keysym);
    for (const keysym of keysyms.reverse()) this.#release(keysym);
    await this.drain();
  }

  /** Presses a key, or several, until `up`. */
  async down(combo: string): Promise<void> {
    for (const keysym of await this.#prepare(combo)) this.#hold(keysym);
    await this.drain();
  }

  async up(combo: string): Promise<void> {
    for (const keysym of parseCombo(combo).reverse()) this.#release(keysym);
    await this.drain();
  }

  async #prepare(combo: string): Promise<number[]> {
    const keysyms = parseCombo(combo);
    if (!keysyms.every((keysym) => this.#layout.strokeOf(keysym))) await this.#swapKeymap(keysyms);
    // Under Xwayland, the key that pastes could otherwise overtake the news of what was copied.
    if (this.control) await this.drain();
    return keysyms;
  }

  /** Some toolkits look a key up only when they get round to it, so the old keymap's keys go first. */
  async #swapKeymap(upcoming: readonly number[]): Promise<void> {
    await this.drain();
    this.#load(upcoming);
  }

  #load(upcoming: readonly number[]): void {
    this.#layout.load(upcoming);
    const text = cString(this.#layout.text);
    using file = createSealedFile("wltk-keymap", text);
    this.#proxy.keymap(WlKeyboard.KeymapFormat.xkbV1, file.number, text.length);
    this.#announced = "";
    this.#announce();
  }

  #hold(keysym: number): void {
    if (this.#held.has(keysym)) return;
    const { key, modifiers, group } = this.#layout.strokeOf(keysym) as Stroke;
    const keys = [...modifiers, key];
    this.#group = group;
    for (const one of keys) if (!this.#isDown(one)) this.#send(one, true);
    this.#held.set(keysym, keys);
  }

  #release(keysym: number): void {
    const keys = this.#held.get(keysym) ?? [];
    this.#held.delete(keysym);
    for (const key of keys.toReversed()) if (!this.#isDown(key)) this.#send(key, false);
    this.#group = 0;
    this.#announce();
  }

  /** A key that is being held has to come up before it can type. */
  #freeKeyOf(keysym: number): void {
    const key = this.#layout.strokeOf(keysym)?.key;
    for (const [held, keys] of this.#held) if (held === keysym || keys.at(-1) === key) this.#release(held);
  }

  #isDown(key: number): boolean {
    return this.#held.values().some((keys) => keys.includes(key));
  }

  #send(key: number, pressed: boolean): void {
    this.#announce();
    this.#proxy.key(this.stamp(), key, pressed ? WlKeyboard.KeyState.pressed : WlKeyboard.KeyState.released);
    this.#state.updateKey(key, pressed);
    this.#announce();
  }

  /** The compositor does not work a virtual keyboard's modifiers out from its keys. */
  #announce(): void {
    const { depressed, latched, locked } = this.#state.modifiers;
    const masks = [depressed, latched, this.#ignoresLocks ? 0 : locked, this.#group] as const;
    if (String(masks) === this.#announced) return;
    this.#announced = String(masks);
    this.stamp();
    this.#proxy.modifiers(...masks);
  }
}
