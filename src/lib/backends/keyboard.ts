import {
  Destroyable,
  KeyboardDevice,
  Keymap,
  type Modifiers,
  NO_MODIFIERS,
  type RepeatInfo,
  type Seat,
} from "../server/index";
import type { BackendKeyboard } from "./backend";

/** The bits of XKB's modifiers Lock and Mod2, which are the same in every keymap. */
const [CAPS_LOCK, NUM_LOCK] = [1 << 1, 1 << 4];

/** Puts a backend's keys on the seat. */
export class LinkedKeyboard extends Destroyable implements BackendKeyboard {
  readonly #seat: Seat;
  readonly #layout: string | undefined;
  #device: KeyboardDevice | undefined;
  #hasForeignKeymap = false;
  #paused = false;

  /** @param layout The user's choice, if there was one. */
  constructor(seat: Seat, layout: string | undefined) {
    super();
    this.#seat = seat;
    this.#layout = layout;
  }

  get holdsAlt(): boolean {
    return this.#device?.state.isActive("alt") ?? false;
  }

  get locks(): BackendKeyboard["locks"] {
    const locked = this.#device?.destroyed === false ? this.#device.state.modifiers.locked : 0;
    return { caps: Boolean(locked & CAPS_LOCK), num: Boolean(locked & NUM_LOCK) };
  }

  key(code: number, pressed: boolean, time?: number): void {
    if (!this.destroyed && !this.#paused) this.#requireDevice().key(code, pressed, time);
  }

  keysym(code: number): number {
    return this.destroyed ? 0 : this.#requireDevice().state.keysym(code);
  }

  /** A pause releases its keys, but leaves Caps Lock and the layout as they are. */
  setPaused(paused: boolean): void {
    this.#paused = paused;
    if (!paused || !this.#device) return;
    const { locked, group } = this.#device.state.modifiers;
    this.#device.releaseAll();
    if (locked || group) this.#device.setModifiers({ ...NO_MODIFIERS, locked, group });
  }

  setKeymap(keymap: Keymap): void {
    if (this.destroyed || this.#layout !== undefined) {
      keymap.destroy();
      return;
    }
    if (this.#device && this.#hasForeignKeymap) {
      this.#device.keymap = keymap;
    } else {
      this.#device?.destroy();
      this.#device = new KeyboardDevice(this.#seat, keymap, { reportsModifiers: true }).destroyWith(this);
      this.#hasForeignKeymap = true;
    }
    // Clients get a keymap with the device's next event, and should not have to wait for a key.
    this.setModifiers(this.#device.state.modifiers);
  }

  setModifiers(modifiers: Modifiers): void {
    if (this.#hasForeignKeymap && !this.destroyed) this.#device?.setModifiers(modifiers);
  }

  setRepeat(repeat: RepeatInfo): void {
    if (!this.destroyed) this.#seat.keyboard.repeat = repeat;
  }

  releaseAll(): void {
    if (!this.destroyed) this.#device?.releaseAll();
  }

  remove(): void {
    this.destroy();
  }

  #requireDevice(): KeyboardDevice {
    this.#device ??= new KeyboardDevice(this.#seat, Keymap.fromLayout(this.#layout ?? "us")).destroyWith(this);
    return this.#device;
  }
}
