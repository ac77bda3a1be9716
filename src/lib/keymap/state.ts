import { Destroyable } from "../base/lifetime";
import { created, cString } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { xkb } from "../ffi/xkbcommon";
import type { Keymap } from "./keymap";

/** XKB numbers keys from 8; Wayland and evdev, from 0. */
export const XKB_KEYCODE_OFFSET = 8;

/** The key of a keymap's pointer, which users are not to reach. */
export const nativeKeymap = Symbol("nativeKeymap");

const Component = { depressed: 1, latched: 2, locked: 4, effective: 8, layout: 128 } as const;
const MODIFIER_NAMES = { shift: "Shift", ctrl: "Control", alt: "Mod1", super: "Mod4" } as const;

/** The masks of wl_keyboard.modifiers. */
export interface Modifiers {
  readonly depressed: number;
  readonly latched: number;
  readonly locked: number;
  readonly group: number;
}

/** Which modifiers are down, and so what each key means. Keys are evdev codes. It may outlive its keymap. */
export class KeyboardState extends Destroyable {
  readonly #pointer: Pointer;

  constructor(keymap: Keymap) {
    super();
    this.#pointer = created(xkb.xkb_state_new(keymap[nativeKeymap]), "a keyboard state");
    this.onDestroy(() => xkb.xkb_state_unref(this.#pointer));
  }

  get modifiers(): Modifiers {
    const state = this.#alive();
    return {
      depressed: xkb.xkb_state_serialize_mods(state, Component.depressed),
      latched: xkb.xkb_state_serialize_mods(state, Component.latched),
      locked: xkb.xkb_state_serialize_mods(state, Component.locked),
      group: xkb.xkb_state_serialize_layout(state, Component.layout),
    };
  }

  /** For the side that is told the modifiers. */
  set modifiers({ depressed, latched, locked, group }: Modifiers) {
    xkb.xkb_state_update_mask(this.#alive(), depressed, latched, locked, 0, 0, group);
  }

  /** For the side that works the modifiers out from the keys. Returns whether they changed. */
  updateKey(key: number, pressed: boolean): boolean {
    return xkb.xkb_state_update_key(this.#alive(), key + XKB_KEYCODE_OFFSET, Number(pressed)) !== 0;
  }

  isActive(modifier: keyof typeof MODIFIER_NAMES): boolean {
    return xkb.xkb_state_mod_name_is_active(this.#alive(), cString(MODIFIER_NAMES[modifier]), Component.effective) > 0;
  }

  /** 0 for a key that has none. */
  keysym(key: number): number {
    return xkb.xkb_state_key_get_one_sym(this.#alive(), key + XKB_KEYCODE_OFFSET);
  }

  /** What the key types, if anything. */
  text(key: number): string {
    const text = Buffer.alloc(64);
    const length = xkb.xkb_state_key_get_utf8(this.#alive(), key + XKB_KEYCODE_OFFSET, text, text.length);
    return text.toString("utf8", 0, Math.min(length, text.length - 1));
  }

  #alive(): Pointer {
    this.assertAlive();
    return this.#pointer;
  }
}
