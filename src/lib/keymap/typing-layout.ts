import { Destroyable } from "../base/lifetime";
import { Keymap } from "./keymap";
import { capitalOf } from "./keysyms";
import { FOREIGN_KEYS, findStrokes, type KeyUse, LEFT_SHIFT, PRINTABLE_KEYS, range, type Stroke } from "./strokes";

const LEVEL_THREE = 84;
/** The keys that choose each of a key's four levels. */
const LEVELS = [[], [LEFT_SHIFT], [LEVEL_THREE], [LEFT_SHIFT, LEVEL_THREE]] as const;
const SPARE_GROUPS = [1, 2, 3];

/** The places for text that a US keyboard lacks, those that need no modifier first. */
const SPARE_STROKES: readonly Stroke[] = LEVELS.flatMap((modifiers) =>
  SPARE_GROUPS.flatMap((group) => PRINTABLE_KEYS.map((key) => ({ key, modifiers, group }))),
);

/**
 * The places for such a keysym when it is pressed by name or with a modifier. Programs look for a shortcut in every
 * group of a key, and on a US keyboard, so it needs a key that means nothing else.
 */
const NAMED_STROKES: readonly Stroke[] = FOREIGN_KEYS.map((key) => ({ key, modifiers: [], group: 0 }));

const ALL_STROKES = [...SPARE_STROKES, ...NAMED_STROKES];
/** A saved entry is a keysym of four bytes, and two for its place among all strokes. */
const ENTRY_BYTES = 6;
const MAX_KEYSYM = 0x1fffffff;

/** How many keysyms beyond those of a US keyboard one keymap holds for text, and how many for keys. */
export const [SPARE_CAPACITY, NAMED_CAPACITY] = [SPARE_STROKES.length, NAMED_STROKES.length];

/** A keypad that needs no Num Lock, and the function keys that the standard tables give to launchers. */
const ADJUSTMENTS = [
  ...range(0, 9).map((digit) => `replace key <KP${digit}> { type = "ONE_LEVEL", [ KP_${digit} ] };`),
  `replace key <KPDL> { type = "ONE_LEVEL", [ KP_Decimal ] };`,
  ...range(13, 24).map((number) => `replace key <FK${number}> { type = "ONE_LEVEL", [ F${number} ] };`),
];

/** Lends places to keysyms. A keysym keeps its place for as long as can be, since a program may look a key up late. */
class Places {
  /** From the one that was used longest ago. */
  readonly taken = new Map<number, Stroke>();
  readonly #free: Stroke[];

  constructor(strokes: readonly Stroke[]) {
    this.#free = [...strokes];
  }

  /** Gives a keysym one certain place, if that is among the free ones. */
  claim(keysym: number, stroke: Stroke | undefined): void {
    const index = stroke && !this.taken.has(keysym) ? this.#free.indexOf(stroke) : -1;
    if (index >= 0) this.taken.set(keysym, this.#free.splice(index, 1)[0] as Stroke);
  }

  use(keysym: number): Stroke | undefined {
    const stroke = this.taken.get(keysym);
    if (stroke && this.taken.delete(keysym)) this.taken.set(keysym, stroke);
    return stroke;
  }

  /** Places as long a start of `wanted` as fits, at the cost of the keysyms that were used longest ago. */
  load(wanted: ReadonlySet<number>): void {
    const fitting = new Set(wanted.values().take(this.taken.size + this.#free.length));
    const dispensable = [...this.taken].filter(([keysym]) => !fitting.has(keysym));
    const missing = fitting.difference(this.taken);
    for (const [keysym, stroke] of dispensable.slice(0, Math.max(0, missing.size - this.#free.length))) {
      this.taken.delete(keysym);
      this.#free.push(stroke);
    }
    for (const keysym of fitting) if (!this.use(keysym)) this.taken.set(keysym, this.#free.shift() as Stroke);
  }
}

/**
 * A keymap that can type anything. Its first group is a US keyboard, so shortcuts have their real keycodes. The other
 * three groups of the printable keys hold whichever other keysyms are loaded.
 */
export class TypingLayout extends Destroyable {
  /** The US keyboard alone. Its modifiers behave as in every keymap that `text` gives. */
  readonly standard: Keymap = compile([]).destroyWith(this);
  readonly #standardStrokes = findStrokes(this.standard, { levels: LEVELS.slice(0, 2), printable: PRINTABLE_KEYS });
  readonly #spare = new Places(SPARE_STROKES);
  readonly #named = new Places(NAMED_STROKES);

  /** The keymap with what is loaded now, as wl_keyboard sends it. */
  get text(): string {
    const keys = [...this.#describeSpareKeys(), ...this.#describeNamedKeys()];
    if (keys.length === 0) return this.standard.text;
    using keymap = compile(keys);
    return keymap.text;
  }

  /** Whether a US keyboard has a keysym. */
  isStandard(keysym: number): boolean {
    return this.#standardStrokes.has(keysym);
  }

  /** Undefined until the keysym has been loaded for that use. */
  strokeOf(keysym: number, use: KeyUse = "text"): Stroke | undefined {
    return this.#standardStrokes.get(keysym) ?? (use === "text" ? this.#spare : this.#named).use(keysym);
  }

  /** Makes as long a start of `upcoming` typable as fits. */
  load(upcoming: readonly number[]): void {
    this.#spare.load(new Set(upcoming).difference(this.#standardStrokes));
  }

  /** The same for keys that are pressed by name or with a modifier. */
  loadNamed(upcoming: readonly number[]): void {
    this.#named.load(new Set(upcoming).difference(this.#standardStrokes));
  }

  /** What is loaded, for another layout to `restore`. */
  save(): Uint8Array {
    const entries = [...this.#spare.taken, ...this.#named.taken];
    const note = Buffer.alloc(entries.length * ENTRY_BYTES);
    for (const [index, [keysym, stroke]] of entries.entries()) {
      note.writeUint32LE(keysym, index * ENTRY_BYTES);
      note.writeUint16LE(ALL_STROKES.indexOf(stroke), index * ENTRY_BYTES + 4);
    }
    return note;
  }

  /** Any client may have written the note, so what makes no sense is passed over. */
  restore(bytes: Uint8Array): void {
    const note = Buffer.from(bytes);
    for (let at = 0; at + ENTRY_BYTES <= note.length; at += ENTRY_BYTES) {
      const [keysym, stroke] = [note.readUint32LE(at), ALL_STROKES[note.readUint16LE(at + 4)]];
      if (keysym > 0x20 && keysym <= MAX_KEYSYM)
        for (const places of [this.#spare, this.#named]) places.claim(keysym, stroke);
    }
  }

  #describeSpareKeys(): string[] {
    const byPlace = Map.groupBy(this.#spare.taken, ([, { key, group }]) => `${key} ${group}`);
    return Array.from(byPlace.values(), (entries) => {
      const [[any, { key, group }]] = entries as [[number, Stroke]];
      const keysyms = LEVELS.map((level) => entries.find(([, { modifiers }]) => modifiers === level)?.[0] ?? any);
      const index = `[Group${group + 1}]`;
      return `key <${this.standard.keyName(key)}> { type${index} = "FOUR_LEVEL", symbols${index} = ${list(keysyms)} };`;
    });
  }

  #describeNamedKeys(): string[] {
    return Array.from(this.#named.taken, ([keysym, { key }]) => {
      const keysyms = list([keysym, capitalOf(keysym)]);
      return `replace key <${this.standard.keyName(key)}> { type = "ALPHABETIC", ${keysyms} };`;
    });
  }
}

function list(keysyms: readonly number[]): string {
  return `[ ${keysyms.map((keysym) => `0x${keysym.toString(16)}`).join(", ")} ]`;
}

function compile(keys: readonly string[]): Keymap {
  return Keymap.fromText(`xkb_keymap {
    xkb_keycodes { include "evdev" };
    xkb_types { include "complete" };
    xkb_compat { include "complete" };
    xkb_symbols { include "pc+us+inet(evdev)" ${[...ADJUSTMENTS, ...keys].join("\n")} };
  };`);
}
