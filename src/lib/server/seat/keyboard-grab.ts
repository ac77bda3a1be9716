import type { ZwpInputMethodKeyboardGrabV2 } from "../../../../protocols/input-method-unstable-v2";
import { Slot } from "../../base/lifetime";
import type { Keymap } from "../../keymap/keymap";
import type { Modifiers } from "../../keymap/state";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { wireTime } from "../core/time";
import type { InputEvent } from "./input";
import { type KeyboardDevice, lendKeymap, trackKey } from "./keyboard-device";
import type { Seat } from "./seat";

/** Sends the keys to the input method, all but those that it passes on through a virtual keyboard of its own. */
export class KeyboardGrab extends ResourceObject<ZwpInputMethodKeyboardGrabV2> {
  readonly #seat: Seat;
  readonly #held = new Set<number>();
  readonly #device = new Slot<KeyboardDevice>();
  #keymap: Keymap | undefined;

  constructor(resource: Resource<ZwpInputMethodKeyboardGrabV2>, seat: Seat) {
    super(resource);
    this.#seat = seat;
    this.#follow(seat.keyboard.activeDevice);
    this.send("repeatInfo", seat.keyboard.repeat.rate, seat.keyboard.repeat.delay);
    this.onDestroy(seat.addFilter((event) => this.#take(event)));
  }

  /** The device whose keys it took last. */
  get device(): KeyboardDevice | null {
    return this.#device.value;
  }

  #take(event: InputEvent): boolean {
    if ((event.type !== "key" && event.type !== "modifiers") || event.device.client === this.client) return false;
    if (this.#seat.locked) {
      if (event.type === "key") this.#held.delete(event.key);
      return false;
    }
    this.#follow(event.device);
    if (event.type === "modifiers") {
      this.#sendModifiers(event.modifiers);
      return true;
    }
    // A key that went down before the grab comes up where it went down.
    if (!trackKey(this.#held, event.key, event.pressed)) return event.pressed;
    this.send("key", this.#seat.display.nextSerial(), wireTime(this.#seat.eventTime), event.key, Number(event.pressed));
    return true;
  }

  #follow(device: KeyboardDevice): void {
    const { keymap, state } = device;
    this.#device.value = device;
    if (keymap === this.#keymap) return;
    this.#keymap = keymap;
    lendKeymap(keymap, (...args) => this.send("keymap", ...args));
    this.#sendModifiers(state.modifiers);
  }

  #sendModifiers({ depressed, latched, locked, group }: Modifiers): void {
    this.send("modifiers", this.#seat.display.nextSerial(), depressed, latched, locked, group);
  }
}
