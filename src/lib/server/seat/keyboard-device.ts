import { WlKeyboard } from "../../../../protocols/wayland";
import { Destroyable } from "../../base/lifetime";
import { createMemoryFile } from "../../ffi/fd";
import { check, libc } from "../../ffi/libc";
import type { Keymap } from "../../keymap/keymap";
import { KeyboardState, type Modifiers } from "../../keymap/state";
import type { Client } from "../core/client";
import type { Seat } from "./seat";

/** No modifier down, latched or locked, and the first layout. */
export const NO_MODIFIERS: Modifiers = { depressed: 0, latched: 0, locked: 0, group: 0 };

/** Far more than there are fingers, and few enough for wl_keyboard.enter to list. */
const MAX_HELD_KEYS = 256;

/** Notes a press or a release among the keys that are down. Returns false for one that changes nothing. */
export function trackKey(held: Set<number>, key: number, pressed: boolean): boolean {
  if (!pressed) return held.delete(key);
  if (held.has(key) || held.size >= MAX_HELD_KEYS) return false;
  held.add(key);
  return true;
}

/** How a keyboard device behaves. */
export interface KeyboardDeviceOptions {
  /** Whether its source calls `setModifiers`. Otherwise the modifiers follow from the keys. */
  reportsModifiers?: boolean;
  /** The client that drives it, if it is a virtual keyboard. */
  client?: Client;
}

/** One source of keys, with a keymap of its own. Destroying it releases whatever it holds down. */
export class KeyboardDevice extends Destroyable {
  readonly client: Client | null;
  readonly #seat: Seat;
  readonly #reportsModifiers: boolean;
  readonly #held = new Set<number>();
  #keymap: Keymap;
  #state: KeyboardState;

  /** Takes `keymap`. */
  constructor(seat: Seat, keymap: Keymap, options: KeyboardDeviceOptions = {}) {
    super();
    this.client = options.client ?? null;
    this.#seat = seat;
    this.#reportsModifiers = options.reportsModifiers ?? false;
    this.#keymap = keymap;
    this.#state = new KeyboardState(keymap);
    this.onDestroy(() => {
      this.releaseAll();
      this.#state.destroy();
      this.#keymap.destroy();
    });
  }

  get keymap(): Keymap {
    return this.#keymap;
  }

  /** Takes the keymap. Clients get it with this device's next event. */
  set keymap(keymap: Keymap) {
    const { modifiers } = this.#state;
    this.#state.destroy();
    this.#keymap.destroy();
    this.#keymap = keymap;
    this.#state = new KeyboardState(keymap);
    if (this.#reportsModifiers) this.#state.modifiers = modifiers;
    else for (const key of this.#held) this.#state.updateKey(key, true);
  }

  /** Gives keysyms, text and active modifiers. During a key event it is still the state before that key. */
  get state(): KeyboardState {
    return this.#state;
  }

  /** Presses or releases a key, by its evdev code. Pressing one that is down does nothing. `time` is as for any event. */
  key(key: number, pressed: boolean, time?: number): void {
    if (!trackKey(this.#held, key, pressed)) return;
    this.#seat.input({ type: "key", device: this, key, pressed, time });
    if (!this.#reportsModifiers && this.#state.updateKey(key, pressed)) this.#announceModifiers();
  }

  setModifiers(modifiers: Modifiers): void {
    this.#state.modifiers = modifiers;
    this.#announceModifiers();
  }

  /** Releases every key and modifier, as when a host window loses focus. */
  releaseAll(): void {
    for (const key of this.#held) this.key(key, false);
    if (!Bun.deepEquals(this.#state.modifiers, NO_MODIFIERS)) this.setModifiers(NO_MODIFIERS);
  }

  #announceModifiers(): void {
    this.#seat.input({ type: "modifiers", device: this, modifiers: this.#state.modifiers });
  }
}

/** Lends the arguments of a keymap event. Each client gets a copy, since an older one may map it shared. */
export function lendKeymap(keymap: Keymap, send: (format: number, fd: number, size: number) => void): void {
  const text = Buffer.from(`${keymap.text}\0`);
  using file = createMemoryFile("wltk-keymap", text.length);
  check(libc.pwrite(file.number, text, text.length, 0), "share a keymap");
  send(WlKeyboard.KeymapFormat.xkbV1, file.number, text.length);
}
