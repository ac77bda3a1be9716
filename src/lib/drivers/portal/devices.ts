import type { Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { FixedKeyboard, KeyboardLayout, PointerDevice, TouchDevice } from "../../desktop/index";
import { created } from "../../ffi/libc";
import { ei } from "../../ffi/libei";
import type { Pointer } from "../../ffi/library";
import type { EiClient } from "./ei-client";
import type { Locks } from "./locks";

/** One notch of a wheel. */
const NOTCH = 120;

/** What the devices need to know of the desktop, beyond what libei tells. */
export interface Surroundings {
  /** From logical coordinates to the compositor's own. */
  toCompositor(point: Point): Point;
  /** The points to send the pointer to, in order, for it to end up at the last. */
  routeTo(point: Point): Point[];
  /** Which groups of the keymap may be the active one. */
  activeGroups(): Promise<number[]>;
}

export class EiKeyboard extends Destroyable implements FixedKeyboard {
  readonly #client: EiClient;
  readonly #surroundings: Surroundings;
  readonly #locks: Locks;

  constructor(
    client: EiClient,
    surroundings: Surroundings,
    locks: Locks,
    readonly warmUp: number,
  ) {
    super();
    this.#client = client;
    this.#surroundings = surroundings;
    this.#locks = locks.destroyWith(this);
  }

  key(code: number, pressed: boolean): void {
    const device = this.#client.device("keyboard");
    ei.ei_device_keyboard_key(device, code, pressed);
    this.#client.frame(device);
    this.#locks.noteKey(code, pressed);
  }

  async layout(): Promise<KeyboardLayout> {
    const [keymap, told] = [this.#client.keymap(), this.#client.modifiers];
    if (told) return { keymap, modifiers: told };
    const modifiers = { depressed: 0, latched: 0, locked: this.#locks.mask, group: 0 };
    return { keymap, modifiers, groups: await this.#surroundings.activeGroups() };
  }
}

export class EiPointer extends Destroyable implements PointerDevice {
  readonly #client: EiClient;
  readonly #surroundings: Surroundings;

  constructor(
    client: EiClient,
    surroundings: Surroundings,
    readonly warmUp: number,
  ) {
    super();
    this.#client = client;
    this.#surroundings = surroundings;
  }

  moveTo(point: Point): void {
    for (const to of this.#surroundings.routeTo(this.#surroundings.toCompositor(point))) {
      const device = this.#client.device("absolute", to);
      ei.ei_device_pointer_motion_absolute(device, to.x, to.y);
      this.#client.frame(device);
    }
  }

  moveBy(offset: Point): void {
    const { x, y } = this.#surroundings.toCompositor(offset);
    const device = this.#client.device("relative");
    ei.ei_device_pointer_motion(device, x, y);
    this.#client.frame(device);
  }

  button(code: number, pressed: boolean): void {
    const device = this.#client.device("button");
    ei.ei_device_button_button(device, code, pressed);
    this.#client.frame(device);
  }

  scroll(axis: "x" | "y", direction: 1 | -1): void {
    const device = this.#client.device("scroll");
    ei.ei_device_scroll_discrete(device, axis === "x" ? direction * NOTCH : 0, axis === "y" ? direction * NOTCH : 0);
    this.#client.frame(device);
  }
}

export class EiTouch extends Destroyable implements TouchDevice {
  readonly #client: EiClient;
  readonly #surroundings: Surroundings;
  readonly #fingers = new Map<number, { touch: Pointer; device: Pointer }>();

  constructor(
    client: EiClient,
    surroundings: Surroundings,
    readonly warmUp: number,
  ) {
    super();
    this.#client = client;
    this.#surroundings = surroundings;
    this.onDestroy(() => {
      for (const finger of this.#fingers.keys()) this.up(finger);
    });
  }

  down(finger: number, point: Point): void {
    const at = this.#surroundings.toCompositor(point);
    const device = this.#client.device("touch", at);
    this.up(finger);
    const touch = created(ei.ei_device_touch_new(device), "a touch");
    this.#fingers.set(finger, { touch, device });
    ei.ei_touch_down(touch, at.x, at.y);
    this.#client.frame(device);
  }

  move(finger: number, point: Point): void {
    const held = this.#fingers.get(finger);
    if (!held) return;
    const { x, y } = this.#surroundings.toCompositor(point);
    ei.ei_touch_motion(held.touch, x, y);
    this.#client.frame(held.device);
  }

  up(finger: number): void {
    const held = this.#fingers.get(finger);
    if (!held) return;
    this.#fingers.delete(finger);
    ei.ei_touch_up(held.touch);
    this.#client.frame(held.device);
    ei.ei_touch_unref(held.touch);
  }
}
