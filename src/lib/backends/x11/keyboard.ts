import { WltkError } from "../../base/errors";
import type { X11Connection } from "../../ffi/x11/connection";
import { readDeviceKeymap, xcbXkb } from "../../ffi/xcb-xkb";
import { XKB_KEYCODE_OFFSET } from "../../keymap/state";
import { Keymap, type Modifiers } from "../../server/index";
import type { BackendKeyboard } from "../backend";

const CORE_KEYBOARD = 0x100;
const Notify = { newKeyboard: 0, map: 1, state: 2, controls: 3 } as const;
const NOTIFY_MASK = 0b1111;
const ALL_MAP_PARTS = 0xff;
const DETECTABLE_AUTO_REPEAT = 1;
const REPEAT_KEYS = 1;
/** Where a StateNotify event and a GetState reply have the base, latched and locked modifiers, and then the group. */
const StateOffset = { event: 10, reply: 9 } as const;

/** The server's keyboard, through XKB: its keymap, its modifiers and how it repeats. */
export class HostKeyboard {
  readonly #connection: X11Connection;
  readonly #keyboard: BackendKeyboard;
  readonly #device: number;
  #modifiers: Modifiers;
  #keymapText: string | null = null;
  #keymapIsStale = true;
  #engaged = false;

  static async open(connection: X11Connection, keyboard: BackendKeyboard): Promise<HostKeyboard> {
    // A missing library should fail here, and not in a request that has had to wait.
    const use = xcbXkb.xcb_xkb_use_extension;
    const extension = await connection.extension("XKEYBOARD");
    const accepted = extension && (await connection.ask((c) => use(c, 1, 0)))?.readUInt8(1);
    if (!accepted) throw new WltkError("x11-xkb", "the X server lacks the XKEYBOARD extension");

    const [events, parts, flag] = [NOTIFY_MASK, ALL_MAP_PARTS, DETECTABLE_AUTO_REPEAT];
    connection.send((c) => xcbXkb.xcb_xkb_select_events(c, CORE_KEYBOARD, events, 0, events, parts, parts, null));
    // Clients repeat keys themselves. With this the server's repeats are presses alone, which change nothing.
    await connection.ask((c) => xcbXkb.xcb_xkb_per_client_flags(c, CORE_KEYBOARD, flag, flag, 0, 0, 0));
    const state = await connection.ask((c) => xcbXkb.xcb_xkb_get_state(c, CORE_KEYBOARD));
    if (!state) throw new WltkError("x11-xkb", "the X server has no keyboard");
    return new HostKeyboard(connection, keyboard, extension.firstEvent, state);
  }

  private constructor(connection: X11Connection, keyboard: BackendKeyboard, eventCode: number, state: Buffer) {
    this.#connection = connection;
    this.#keyboard = keyboard;
    this.#device = state.readUInt8(1);
    this.#modifiers = readModifiers(state, StateOffset.reply);
    connection.on("event", (event) => event.type === "other" && event.code === eventCode && this.#notice(event.bytes));
    this.#updateKeymap();
    void this.#updateRepeat();
  }

  /** Follows the modifiers from now on, since keys may come. */
  engage(): void {
    this.#engaged = true;
    this.#keyboard.setModifiers(this.#modifiers);
  }

  /** Releases everything, since the releases will go to another window. */
  disengage(): void {
    this.#engaged = false;
    this.#keyboard.releaseAll();
  }

  /** `state` is the event's own word on the modifiers, which for one that a program has sent is the only word. */
  key(keycode: number, pressed: boolean, state: number): void {
    if (pressed) this.#updateKeymap();
    const { depressed, latched, locked, group } = this.#modifiers;
    const told = { depressed: state & 0xff, latched: 0, locked: 0, group: (state >> 13) & 3 };
    const agrees = told.depressed === (depressed | latched | locked) && told.group === group;
    if (!agrees) this.#keyboard.setModifiers(told);
    this.#keyboard.key(keycode - XKB_KEYCODE_OFFSET, pressed);
    if (!agrees) this.#keyboard.setModifiers(this.#modifiers);
  }

  #notice(event: Buffer): void {
    const type = event.readUInt8(1);
    if (event.readUInt8(8) !== this.#device) return;
    if (type === Notify.newKeyboard || type === Notify.map) this.#keymapIsStale = true;
    else if (type === Notify.controls) void this.#updateRepeat();
    else if (type === Notify.state) {
      const previous = this.#modifiers;
      this.#modifiers = readModifiers(event, StateOffset.event);
      if (this.#engaged && !Bun.deepEquals(previous, this.#modifiers)) this.#keyboard.setModifiers(this.#modifiers);
    }
  }

  /** Put off until a key needs it: xdotool changes the keymap several times for one character. */
  #updateKeymap(): void {
    if (!this.#keymapIsStale) return;
    this.#keymapIsStale = false;
    this.#connection.send((c) => {
      const text = readDeviceKeymap(c, this.#device);
      if (text !== null && text !== this.#keymapText) this.#keyboard.setKeymap(Keymap.fromText(text));
      this.#keymapText = text;
      return 0;
    });
  }

  async #updateRepeat(): Promise<void> {
    const controls = await this.#connection.ask((c) => xcbXkb.xcb_xkb_get_controls(c, CORE_KEYBOARD));
    if (!controls) return;
    const [delay, interval] = [controls.readUInt16LE(20), controls.readUInt16LE(22)];
    const repeats = controls.readUInt32LE(56) & REPEAT_KEYS && interval > 0;
    this.#keyboard.setRepeat({ rate: repeats ? Math.max(1, Math.round(1000 / interval)) : 0, delay });
  }
}

function readModifiers(bytes: Buffer, offset: number): Modifiers {
  const [depressed = 0, latched = 0, locked = 0, group = 0] = bytes.subarray(offset);
  return { depressed, latched, locked, group };
}
