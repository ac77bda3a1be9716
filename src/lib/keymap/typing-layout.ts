import { Destroyable } from "../base/lifetime";
import { Keymap } from "./keymap";
import { KeyboardState } from "./state";

/** How to produce a keysym. Keys are evdev codes. */
export interface Stroke {
  readonly key: number;
  /** The keys to hold meanwhile. */
  readonly modifiers: readonly number[];
  readonly group: number;
}

const [LEFT_SHIFT, LEVEL_THREE] = [42, 84];
/** The keys that choose each of a key's four levels. */
const LEVELS = [[], [LEFT_SHIFT], [LEVEL_THREE], [LEFT_SHIFT, LEVEL_THREE]] as const;
const SPARE_GROUPS = [1, 2, 3];

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** The four rows of letters, digits and punctuation. Chromium goes by the code of any other key, whatever its keysym. */
const PRINTABLE_KEYS = [...range(2, 13), ...range(16, 27), ...range(30, 41), ...range(43, 53)];
/** Every key that X11 can number too. */
const ALL_KEYS = range(1, 247);

/** The places for what a US keyboard lacks, those that need no modifier first. */
const SPARE_STROKES: readonly Stroke[] = LEVELS.flatMap((modifiers) =>
  SPARE_GROUPS.flatMap((group) => PRINTABLE_KEYS.map((key) => ({ key, modifiers, group }))),
);

/** How many keysyms beyond those of a US keyboard one keymap holds. */
export const SPARE_CAPACITY = SPARE_STROKES.length;

/** A keypad that needs no Num Lock, and the function keys that the standard tables give to launchers. */
const ADJUSTMENTS = [
  ...range(0, 9).map((digit) => `replace key <KP${digit}> { type = "ONE_LEVEL", [ KP_${digit} ] };`),
  `replace key <KPDL> { type = "ONE_LEVEL", [ KP_Decimal ] };`,
  ...range(13, 24).map((number) => `replace key <FK${number}> { type = "ONE_LEVEL", [ F${number} ] };`),
];

/**
 * A keymap that can type anything. Its first group is a US keyboard, so shortcuts have their real keycodes. The other
 * three groups of the printable keys hold whichever other keysyms are loaded.
 */
export class TypingLayout extends Destroyable {
  /** The US keyboard alone. Its modifiers behave as in every keymap that `text` gives. */
  readonly standard: Keymap = compile([]).destroyWith(this);
  readonly #standardStrokes = findStrokes(this.standard);
  #spareStrokes = new Map<number, Stroke>();

  /** The keymap with what is loaded now, as wl_keyboard sends it. */
  get text(): string {
    if (this.#spareStrokes.size === 0) return this.standard.text;
    using keymap = compile(describeSpareKeys(this.#spareStrokes, this.standard));
    return keymap.text;
  }

  /** Undefined until the keysym has been loaded. */
  strokeOf(keysym: number): Stroke | undefined {
    return this.#standardStrokes.get(keysym) ?? this.#spareStrokes.get(keysym);
  }

  /** Makes as long a start of `upcoming` typable as fits, which is what needs the fewest keymaps. */
  load(upcoming: readonly number[]): void {
    const wanted = new Set([...upcoming, ...this.#spareStrokes.keys()]).difference(this.#standardStrokes);
    const fitting = [...wanted].slice(0, SPARE_CAPACITY);
    this.#spareStrokes = new Map(fitting.map((keysym, index) => [keysym, SPARE_STROKES[index] as Stroke]));
  }
}

function compile(keys: readonly string[]): Keymap {
  return Keymap.fromText(`xkb_keymap {
    xkb_keycodes { include "evdev" };
    xkb_types { include "complete" };
    xkb_compat { include "complete" };
    xkb_symbols { include "pc+us+inet(evdev)" ${[...ADJUSTMENTS, ...keys].join("\n")} };
  };`);
}

function findStrokes(keymap: Keymap): Map<number, Stroke> {
  const strokes = new Map<number, Stroke>();
  const search = (keys: readonly number[], modifiers: readonly number[], accept: (keysym: number) => boolean): void => {
    using state = new KeyboardState(keymap);
    for (const modifier of modifiers) state.updateKey(modifier, true);
    for (const key of keys) {
      const keysym = state.keysym(key);
      if (keysym !== 0 && accept(keysym) && !strokes.has(keysym)) strokes.set(keysym, { key, modifiers, group: 0 });
    }
  };
  search(PRINTABLE_KEYS, [], () => true);
  search(PRINTABLE_KEYS, [LEFT_SHIFT], () => true);
  // Some keys that are not printable have a character all the same, such as the keypad's ±.
  const isNoText = (keysym: number): boolean => keysym <= 0x20 || keysym > 0xff;
  search(ALL_KEYS, [], isNoText);
  search(ALL_KEYS, [LEFT_SHIFT], isNoText);
  return strokes;
}

function describeSpareKeys(strokes: ReadonlyMap<number, Stroke>, standard: Keymap): string[] {
  // The strokes are in order of level, so the keysyms of each key and group are too.
  const byPlace = Map.groupBy(strokes, ([, { key, group }]) => `${key} ${group}`);
  return Array.from(byPlace.values(), (levels) => {
    const [[first, { key, group }]] = levels as [[number, Stroke]];
    // An unused level repeats the first, so that a combination with Shift still means that key.
    const keysyms = LEVELS.map((_, level) => `0x${(levels[level]?.[0] ?? first).toString(16)}`).join(", ");
    const index = `[Group${group + 1}]`;
    return `key <${standard.keyName(key)}> { type${index} = "FOUR_LEVEL", symbols${index} = [ ${keysyms} ] };`;
  });
}
