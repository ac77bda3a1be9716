import type { Keymap } from "./keymap";
import { keysymsOfText } from "./keysyms";
import { KeyboardState } from "./state";

/** How to produce a keysym. Keys are evdev codes. */
export interface Stroke {
  readonly key: number;
  /** The keys to hold meanwhile. */
  readonly modifiers: readonly number[];
  readonly group: number;
}

/** What a keysym is wanted for: as part of a text, as a key by its name, or with a modifier that the user holds. */
export type KeyUse = "text" | "key" | "shortcut";

export const LEFT_SHIFT = 42;

export const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** The four rows of letters, digits and punctuation. Chromium goes by the code of any other key, whatever its keysym. */
export const PRINTABLE_KEYS = [...range(2, 13), ...range(16, 27), ...range(30, 41), ...range(43, 53)];
/** Two more that Chromium takes for printable, and a US keyboard lacks: Japan's Ro, and Europe's key left of Z. */
export const FOREIGN_KEYS = [89, 86];
/** Every key that X11 can number too. */
const ALL_KEYS = range(1, 247);

/** Where to look for strokes. */
export interface StrokeSearch {
  /** The keys that choose each level, in order of preference. */
  readonly levels: readonly (readonly number[])[];
  /** The keys that may give characters. */
  readonly printable: readonly number[];
  readonly group?: number;
  readonly locked?: number;
}

/** The simplest stroke for each keysym that a keymap has. */
export function findStrokes(keymap: Keymap, search: StrokeSearch): Map<number, Stroke> {
  const { levels, printable, group = 0, locked = 0 } = search;
  const strokes = new Map<number, Stroke>();
  const scan = (keys: readonly number[], keysymsOf: (state: KeyboardState, key: number) => number[]): void => {
    for (const modifiers of levels) {
      using state = new KeyboardState(keymap);
      for (const modifier of modifiers) state.updateKey(modifier, true);
      state.modifiers = { ...state.modifiers, locked, group };
      for (const key of keys)
        for (const keysym of keysymsOf(state, key))
          if (keysym !== 0) strokes.getOrInsert(keysym, { key, modifiers, group });
    }
  };
  // A text has the Unicode keysym of a character, where a layout may have an older one.
  scan(printable, (state, key) => {
    const text = state.text(key);
    return [state.keysym(key), ...(/^\P{C}$/u.test(text) ? keysymsOfText(text) : [])];
  });
  // Some keys that are not printable have a character all the same, such as the keypad's ±.
  scan(ALL_KEYS, (state, key) => [state.keysym(key)].filter((keysym) => keysym <= 0x20 || keysym > 0xff));
  return strokes;
}
