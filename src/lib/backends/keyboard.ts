import { Destroyable, KeyboardDevice, Keymap, type Modifiers, type RepeatInfo, type Seat } from "../server/index";
import type { BackendKeyboard } from "./backend";

/** Puts a backend's keys on the seat. */
export class LinkedKeyboard extends Destroyable implements BackendKeyboard {
  readonly #seat: Seat;
  readonly #layout: string | undefined;
  #device: KeyboardDevice | undefined;
  #hasForeignKeymap = false;

  /** @param layout The user's choice, if there was one. */
  constructor(seat: Seat, layout: string | undefined) {
    super();
    this.#seat = seat;
    this.#layout = layout;
  }

  get holdsAlt(): boolean {
    return this.#device?.state.isActive("alt") ?? false;
  }

  key(code: number, pressed: boolean): void {
    if (this.destroyed) return;
    this.#device ??= new KeyboardDevice(this.#seat, Keymap.fromLayout(this.#layout ?? "us")).destroyWith(this);
    this.#device.key(code, pressed);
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
}
