import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Destroyable } from "../../base/lifetime";
import { Keymap } from "../../keymap/keymap";
import { KeyboardState } from "../../keymap/state";

const LIGHTS = "/sys/class/leds";
/** The bit of the modifier Lock, which is the same in every keymap. */
const CAPS_LOCK = 2;

/**
 * Whether Caps Lock is on, where the compositor tells only the focused window. A keyboard's light shows it. With no
 * keyboard, as on a headless desktop, it is as earlier commands have left it, and a file stands in for the light.
 */
export class Locks extends Destroyable {
  readonly #state: KeyboardState;
  readonly #file: string | undefined;

  constructor(keymapText: string, compositorPid: number) {
    super();
    using keymap = Keymap.fromText(keymapText);
    const folder = process.env.XDG_RUNTIME_DIR;
    const lights = capsLockLights();
    this.#file = lights.length === 0 && folder ? `${folder}/wltk-caps-lock-${compositorPid}` : undefined;
    const isOn = this.#file ? existsSync(this.#file) : lights.includes(true);
    this.#state = new KeyboardState(keymap).destroyWith(this);
    this.#state.modifiers = { depressed: 0, latched: 0, locked: isOn ? CAPS_LOCK : 0, group: 0 };
  }

  /** Of the locked modifiers. */
  get mask(): number {
    return this.#state.modifiers.locked & CAPS_LOCK;
  }

  noteKey(code: number, pressed: boolean): void {
    if (!this.#state.updateKey(code, pressed) || !this.#file) return;
    if (this.mask) writeFileSync(this.#file, "");
    else rmSync(this.#file, { force: true });
  }
}

function capsLockLights(): boolean[] {
  try {
    const names = readdirSync(LIGHTS).filter((name) => name.endsWith("::capslock"));
    return names.map((name) => Number(readFileSync(`${LIGHTS}/${name}/brightness`, "utf8")) > 0);
  } catch {
    return [];
  }
}
