import {
  ZwpVirtualKeyboardManagerV1,
  type ZwpVirtualKeyboardV1,
} from "../../../../protocols/virtual-keyboard-unstable-v1";
import { WlKeyboard } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import type { Fd } from "../../ffi/fd";
import { Keymap } from "../../keymap/keymap";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { KeyboardDevice } from "./keyboard-device";
import { displayOf, type Seat } from "./seat";

/** zwp_virtual_keyboard_manager_v1: lets a client such as wtype type. */
export class VirtualKeyboards extends Global<ZwpVirtualKeyboardManagerV1> {
  readonly #seat: Seat;

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), ZwpVirtualKeyboardManagerV1, { version: 1, privileged: true });
    this.#seat = seat;
  }

  protected override bind(resource: Resource<ZwpVirtualKeyboardManagerV1>): void {
    resource.handle({ createVirtualKeyboard: (_seat, keyboard) => new VirtualKeyboard(keyboard, this.#seat) });
  }
}

class VirtualKeyboard extends ResourceObject<ZwpVirtualKeyboardV1> {
  #device: KeyboardDevice | undefined;

  constructor(resource: Resource<ZwpVirtualKeyboardV1>, seat: Seat) {
    super(resource);
    const options = { reportsModifiers: true, client: this.client };
    this.handle({
      keymap: (format, fd, size) => {
        const keymap = this.#compile(format, fd, size);
        if (this.#device) this.#device.keymap = keymap;
        else this.#device = new KeyboardDevice(seat, keymap, options).destroyWith(this);
      },
      key: (_time, key, state) => this.#ready().key(key, state !== WlKeyboard.KeyState.released),
      modifiers: (depressed, latched, locked, group) =>
        this.#ready().setModifiers({ depressed, latched, locked, group }),
    });
  }

  #compile(format: number, fd: Fd, size: number): Keymap {
    if (format !== WlKeyboard.KeymapFormat.xkbV1) throw this.resource.error("noKeymap", `no keymap format ${format}`);
    try {
      return Keymap.fromFile(fd.number, size);
    } catch (error) {
      throw error instanceof WltkError ? this.resource.error("noKeymap", error.message) : error;
    }
  }

  #ready(): KeyboardDevice {
    if (!this.#device) throw this.resource.error("noKeymap", "no keymap was set");
    return this.#device;
  }
}
