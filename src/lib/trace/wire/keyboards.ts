import { fstatSync } from "node:fs";
import { Destroyable } from "../../base/lifetime";
import { readStart } from "../../ffi/fd";
import { Keymap, MAX_KEYMAP_SIZE } from "../../keymap/keymap";
import { keysymName } from "../../keymap/keysyms";
import { KeyboardState, type Modifiers } from "../../keymap/state";
import { TraceArray, type TraceObject } from "../message";
import type { Parameter } from "../types";
import type { Decoded } from "./decoder";

/** The interfaces whose `keymap`, `modifiers` and `key` mean what wl_keyboard's do. */
const KEYBOARDS = new Set(["wl_keyboard", "zwp_virtual_keyboard_v1", "zwp_input_method_keyboard_grab_v2"]);
const KEYMAP_START = /^(\s|(\/\/|#).*\n)*(\w+\s+)?xkb_keymap/;
const MAX_UNCLAIMED_KEYMAPS = 32;

interface Keyboard {
  text: Uint8Array;
  modifiers: Modifiers;
  /** Compiled at the first key, which most keyboards never get; null if that failed. */
  state?: KeyboardState | null;
}

/** Follows the keyboards in one direction of a connection, to name their keys. */
export class Keyboards extends Destroyable {
  readonly #keyboards = new Map<TraceObject, Keyboard>();
  #unclaimed: Uint8Array[] = [];

  constructor() {
    super();
    this.onDestroy(() => {
      for (const object of this.#keyboards.keys()) this.#forget(object);
    });
  }

  /**
   * Keeps the text of a file that is a keymap. Keymaps are known by their contents because an fd can come before its
   * message, and to hold on to every fd until then would keep a reader from seeing the end of a pipe.
   */
  inspect(fd: number): void {
    try {
      const file = fstatSync(fd);
      if (!file.isFile() || !KEYMAP_START.test(Buffer.from(readStart(fd, 256)).toString("latin1"))) return;
      const text = readStart(fd, Math.min(file.size, MAX_KEYMAP_SIZE));
      this.#unclaimed = [...this.#unclaimed, text].slice(-MAX_UNCLAIMED_KEYMAPS);
    } catch {
      // A file that is not open for reading is no keymap.
    }
  }

  /** Takes in a message, and returns the names of its keys if it has any. */
  follow({ object, type, args }: Decoded): string[] | undefined {
    if (!KEYBOARDS.has(type.interface)) return undefined;
    if (type.name === "keymap") return void this.#setKeymap(object, args[0] !== 0);
    const keyboard = this.#keyboards.get(object);
    if (!keyboard) return undefined;
    if (type.name === "modifiers") {
      const [depressed = 0, latched = 0, locked = 0, group = 0] = args.slice(-4) as number[];
      keyboard.modifiers = { depressed, latched, locked, group };
    }
    if (type.name === "key") return nameKeys(keyboard, [args.at(-2) as number]);
    const held =
      type.name === "enter" && args[2] instanceof TraceArray && args[2].items(type.parameters[2] as Parameter);
    return held && held.length > 0 ? nameKeys(keyboard, held) : undefined;
  }

  #setKeymap(object: TraceObject, isXkb: boolean): void {
    for (const other of this.#keyboards.keys()) if (other === object || other.released) this.#forget(other);
    const text = isXkb && this.#unclaimed.shift();
    if (text) this.#keyboards.set(object, { text, modifiers: { depressed: 0, latched: 0, locked: 0, group: 0 } });
  }

  #forget(object: TraceObject): void {
    this.#keyboards.get(object)?.state?.destroy();
    this.#keyboards.delete(object);
  }
}

function nameKeys(keyboard: Keyboard, keys: readonly number[]): string[] | undefined {
  if (keyboard.state === undefined) keyboard.state = compile(keyboard.text);
  const { state } = keyboard;
  if (!state) return undefined;
  state.modifiers = keyboard.modifiers;
  return keys.map((key) => keysymName(state.keysym(key)));
}

/** Keys stay numbers where the keymap is broken or libxkbcommon is missing. */
function compile(text: Uint8Array): KeyboardState | null {
  try {
    using keymap = Keymap.fromText(text);
    return new KeyboardState(keymap);
  } catch {
    return null;
  }
}
