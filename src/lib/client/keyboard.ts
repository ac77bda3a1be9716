import { WlKeyboard, type WlSurface } from "../../../protocols/wayland";
import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { xkbClient } from "../ffi/xkbcommon-client";
import { Composer } from "../keymap/compose";
import { Keymap } from "../keymap/keymap";
import { keysymName } from "../keymap/keysyms";
import { KeyboardState, nativeKeymap, XKB_KEYCODE_OFFSET } from "../keymap/state";
import type { WlProxy } from "./proxy";
import type { Seat } from "./seats";

/** A key going down, repeating or going up. */
export interface KeyEvent {
  /** The key's place on the keyboard, as in linux/input-event-codes.h. */
  readonly code: number;
  /** What it means under the layout and the modifiers; 0 for nothing. */
  readonly keysym: number;
  /** The keysym's name, such as `Return` or `adiaeresis`. */
  readonly name: string;
  /** What it types, after dead keys. Empty for a release, and for control characters such as that of Return. */
  readonly text: string;
  readonly modifiers: {
    readonly shift: boolean;
    readonly ctrl: boolean;
    readonly alt: boolean;
    readonly super: boolean;
  };
  /** Whether the key is merely being held. */
  readonly repeat: boolean;
  /** For requests that have to name the input that caused them. */
  readonly serial: number;
  /** In milliseconds, from no particular moment. */
  readonly time: number;
}

/** The events of a `Keyboard`. A surface that this connection does not know is null. */
export interface KeyboardEvents {
  enter: [surface: WlProxy<WlSurface> | null];
  /** Keys that are down get no `release` after this. */
  leave: [surface: WlProxy<WlSurface> | null];
  press: [key: KeyEvent];
  release: [key: KeyEvent];
}

/** A seat's keyboard, in keysyms and text, with key repeat. It follows the seat as keyboards come and go. */
export class Keyboard extends Destroyable<KeyboardEvents> {
  #proxy: WlProxy<WlKeyboard> | undefined;
  #keymap: Keymap | undefined;
  #state: KeyboardState | undefined;
  #composer: Composer | undefined;
  #focus: { surface: WlProxy<WlSurface> | null } | undefined;
  #repeatInfo = { rate: 25, delay: 600 };
  #repeating: { code: number; timer: Timer } | undefined;

  /** The keyboard ends with `seat`. */
  constructor(seat: Seat) {
    super();
    this.onDestroy(() => {
      this.#unplug();
      this.#dropKeymap();
    });
    const follow = (): void => {
      if (seat.state.capabilities.includes("keyboard")) this.#proxy ??= this.#plug(seat.proxy.getKeyboard());
      else this.#unplug();
    };
    follow();
    this.onDestroy(seat.on("change", follow));
    this.destroyWith(seat);
  }

  /** The surface that keys go to. */
  get focus(): WlProxy<WlSurface> | null {
    return this.#focus?.surface ?? null;
  }

  #plug(proxy: WlProxy<WlKeyboard>): WlProxy<WlKeyboard> {
    proxy.on("keymap", (format, file, size) => this.#loadKeymap(format, file, size));
    proxy.on("repeatInfo", (rate, delay) => (this.#repeatInfo = { rate, delay }));
    proxy.on("modifiers", (_serial, depressed, latched, locked, group) => {
      if (this.#state) this.#state.modifiers = { depressed, latched, locked, group };
    });
    proxy.on("enter", (_serial, surface) => {
      this.#focus = { surface };
      this.emit("enter", surface);
    });
    proxy.on("leave", () => this.#leave());
    proxy.on("key", (serial, time, code, state) => {
      if (state === WlKeyboard.KeyState.pressed) this.#press(code, serial, time);
      else this.#release(code, serial, time);
    });
    return proxy;
  }

  #unplug(): void {
    this.#proxy?.destroy();
    this.#proxy = undefined;
    this.#leave();
  }

  #leave(): void {
    const focus = this.#focus;
    this.#focus = undefined;
    this.#stopRepeating();
    if (!focus || this.destroyed) return;
    this.#composer?.reset();
    this.emit("leave", focus.surface);
  }

  #loadKeymap(format: number, file: Fd, size: number): void {
    this.#dropKeymap();
    if (format !== WlKeyboard.KeymapFormat.xkbV1) return;
    try {
      this.#keymap = Keymap.fromFile(file.number, size);
    } catch (error) {
      // With a broken keymap, keys still have their codes.
      if ((error as { code?: string }).code === "keymap") return;
      throw error;
    }
    this.#state = new KeyboardState(this.#keymap).destroyWith(this.#keymap);
  }

  #dropKeymap(): void {
    this.#stopRepeating();
    this.#keymap?.destroy();
    this.#keymap = this.#state = undefined;
  }

  #press(code: number, serial: number, time: number): void {
    const key = this.#describe(code, serial, time);
    // The table is slow to load, and most keyboards never need it.
    if (/^(dead_|Multi_key)/.test(key.name)) this.#composer ??= new Composer().destroyWith(this);
    const composed = this.#composer?.feed(key.keysym) ?? null;
    if (composed !== null) this.#stopRepeating();
    else if (this.#repeats(code)) this.#repeatAfter(this.#repeatInfo.delay, key);
    this.emit("press", { ...key, text: composed ?? key.text });
  }

  #release(code: number, serial: number, time: number): void {
    if (this.#repeating?.code === code) this.#stopRepeating();
    this.emit("release", { ...this.#describe(code, serial, time), text: "" });
  }

  #repeats(code: number): boolean {
    return (
      !!this.#keymap && xkbClient.xkb_keymap_key_repeats(this.#keymap[nativeKeymap], code + XKB_KEYCODE_OFFSET) !== 0
    );
  }

  #repeatAfter(delay: number, { code, serial, time }: KeyEvent): void {
    this.#stopRepeating();
    if (this.#repeatInfo.rate <= 0) return;
    const repeat = (): void => {
      const key = { ...this.#describe(code, serial, Math.round(time + delay)), repeat: true };
      this.#repeatAfter(1000 / this.#repeatInfo.rate, key);
      this.emit("press", key);
    };
    this.#repeating = { code, timer: setTimeout(repeat, delay) };
  }

  #stopRepeating(): void {
    clearTimeout(this.#repeating?.timer);
    this.#repeating = undefined;
  }

  #describe(code: number, serial: number, time: number): KeyEvent {
    const state = this.#state;
    const keysym = state?.keysym(code) ?? 0;
    const text = state?.text(code).replace(/\p{Cc}/gu, "") ?? "";
    const held = (modifier: keyof KeyEvent["modifiers"]): boolean => state?.isActive(modifier) ?? false;
    const modifiers = { shift: held("shift"), ctrl: held("ctrl"), alt: held("alt"), super: held("super") };
    return { code, keysym, name: keysymName(keysym), text, modifiers, repeat: false, serial, time };
  }
}
