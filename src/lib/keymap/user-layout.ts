import { Keymap } from "./keymap";
import { parseKey } from "./keysyms";
import { KeyboardState, type Modifiers } from "./state";
import { FOREIGN_KEYS, findStrokes, type KeyUse, LEFT_SHIFT, PRINTABLE_KEYS, type Stroke } from "./strokes";

const [RIGHT_ALT, LEVEL_THREE, YEN] = [100, 84, 124];
const GROUPS = [0, 1, 2, 3];
/** The first two bits of a mask are always Shift and Lock. */
const CAPS_LOCK = 2;

/** Which keys give which keysyms in a keymap that we cannot change, with its active group and locks. */
export class UserLayout {
  readonly #strokes: Readonly<Record<KeyUse, ReadonlyMap<number, Stroke>>>;

  constructor(text: string, { group, locked }: Pick<Modifiers, "group" | "locked">) {
    using keymap = Keymap.fromText(text);
    using state = new KeyboardState(keymap);
    state.modifiers = { ...state.modifiers, group };
    const altGr = [RIGHT_ALT, LEVEL_THREE].find((key) => state.keysym(key) === parseKey("altgr"));
    const levels = [[], [LEFT_SHIFT], ...(altGr ? [[altGr], [LEFT_SHIFT, altGr]] : [])];
    const search = { levels, printable: [...PRINTABLE_KEYS, ...FOREIGN_KEYS, YEN], group, locked: locked & ~CAPS_LOCK };
    const key = findStrokes(keymap, search);
    // Toolkits take ctrl+c from a Latin group while a Cyrillic one is active.
    const ofAnyGroup = GROUPS.toReversed().flatMap((other) => [...findStrokes(keymap, { ...search, group: other })]);
    this.#strokes = {
      text: findStrokes(keymap, { ...search, locked }),
      key,
      shortcut: new Map([...ofAnyGroup, ...key]),
    };
  }

  strokeOf(keysym: number, use: KeyUse): Stroke | undefined {
    return this.#strokes[use].get(keysym);
  }
}
