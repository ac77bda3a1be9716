import { UsageError } from "../base/errors";
import { parseCombo, parseKey } from "../keymap/keysyms";
import { KeyboardState } from "../keymap/state";
import type { InputFilter, KeyboardDevice } from "../server/index";
import { NO_MODIFIERS } from "../server/index";

const MODIFIERS = ["shift", "ctrl", "alt", "super"] as const;

interface Shortcut {
  readonly modifiers: readonly (typeof MODIFIERS)[number][];
  readonly keysym: number;
  readonly action: () => void;
}

/** Key combinations that are kept from programs. */
export class Shortcuts {
  readonly #shortcuts = new Map<string, Shortcut>();

  /** `keys` is written as for `wltk input key`. It replaces any shortcut of the same name. */
  set(name: string, keys: string, action: () => void): void {
    const keysyms = parseCombo(keys);
    const modifiers = MODIFIERS.filter((modifier) => keysyms.includes(parseKey(modifier)));
    const [keysym, surplus] = new Set(keysyms).difference(new Set(modifiers.map(parseKey)));
    if (keysym === undefined || surplus !== undefined)
      throw new UsageError(`a shortcut is one key with any of ${MODIFIERS.join(", ")}; "${keys}" is not`);
    this.#shortcuts.set(name, { modifiers, keysym, action });
  }

  /** For `seat.addShortcutFilter`. The seat itself drops the release of a swallowed key. */
  readonly filter: InputFilter = (event) => {
    if (event.type !== "key" || !event.pressed || this.#shortcuts.size === 0) return false;
    const { state } = event.device;
    const [plain, typed] = [plainKeysym(event.device, event.key), state.keysym(event.key)];
    const match = this.#shortcuts.values().find(({ modifiers, keysym }) => {
      const differing = MODIFIERS.filter((modifier) => state.isActive(modifier) !== modifiers.includes(modifier));
      // A key such as + may need a Shift that the shortcut does not name.
      const excused = keysym !== plain && state.isActive("shift") ? "shift" : undefined;
      return (keysym === plain || keysym === typed) && differing.every((modifier) => modifier === excused);
    });
    match?.action();
    return match !== undefined;
  };
}

/** What a key means without Shift or Caps Lock. */
function plainKeysym({ keymap, state }: KeyboardDevice, key: number): number {
  using plain = new KeyboardState(keymap);
  plain.modifiers = { ...NO_MODIFIERS, group: state.modifiers.group };
  return plain.keysym(key);
}
