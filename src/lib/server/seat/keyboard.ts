import type { WlKeyboard } from "../../../../protocols/wayland";
import { Slot } from "../../base/lifetime";
import { Keymap } from "../../keymap/keymap";
import type { Modifiers } from "../../keymap/state";
import { packUint32 } from "../../protocol/arguments";
import type { Client } from "../core/client";
import * as internal from "../core/internal";
import { SharedObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { wireTime } from "../core/time";
import type { Surface } from "../surface/surface";
import { KeyboardDevice, lendKeymap, NO_MODIFIERS, trackKey } from "./keyboard-device";
import type { Seat } from "./seat";

/** How a held key repeats. */
export interface RepeatInfo {
  /** Keys a second; 0 for no repeat. */
  readonly rate: number;
  /** Milliseconds before the first repeat. */
  readonly delay: number;
}

interface KeyboardEvents {
  /** Focus is about to enter `surface`, having left the last one. */
  focus: [surface: Surface | null];
  /** The same, once its client has been told. */
  focused: [surface: Surface | null];
  /** The modifiers have changed. */
  modifiers: [modifiers: Modifiers];
}

/** A seat's keyboard: the one behind every wl_keyboard, whichever device the keys come from. */
export class Keyboard extends SharedObject<WlKeyboard, KeyboardEvents> {
  readonly #seat: Seat;
  readonly #layout: string;
  readonly #focus = new Slot<Surface>((lost) => this.#moveFocus(lost, null));
  readonly #lastDevice = new Slot<KeyboardDevice>();
  readonly #keymapSent = new WeakMap<Resource, Keymap>();
  readonly #held = new Set<number>();
  #device: KeyboardDevice | undefined;
  #modifiers = NO_MODIFIERS;
  #repeat: RepeatInfo = { rate: 25, delay: 600 };

  /** @internal */
  constructor(seat: Seat, layout: string) {
    super();
    this.#seat = seat;
    this.#layout = layout;
  }

  /** The seat's own device, with its layout. The keymap is compiled at first use. */
  get device(): KeyboardDevice {
    this.#device ??= new KeyboardDevice(this.#seat, Keymap.fromLayout(this.#layout)).destroyWith(this);
    return this.#device;
  }

  /** The device that sent the last event, or else the seat's own. */
  get activeDevice(): KeyboardDevice {
    return this.#lastDevice.value ?? this.device;
  }

  /** What clients were last told. */
  get modifiers(): Modifiers {
    return this.#modifiers;
  }

  get repeat(): RepeatInfo {
    return this.#repeat;
  }

  set repeat(repeat: RepeatInfo) {
    this.#repeat = repeat;
    this.sendToAll("repeatInfo", repeat.rate, repeat.delay);
  }

  /** The surface that gets the keys. */
  get focus(): Surface | null {
    return this.#focus.value;
  }

  set focus(wanted: Surface | null) {
    const surface = wanted?.destroyed ? null : wanted;
    if (surface !== this.focus) this.#moveFocus(this.focus, surface);
  }

  [internal.key](device: KeyboardDevice, key: number, pressed: boolean): void {
    if (!trackKey(this.#held, key, pressed)) return;
    this[internal.follow](device, device.state.modifiers);
    this.sendTo(this.#client, "key", this.#serial(), wireTime(this.#seat.eventTime), key, Number(pressed));
  }

  /**
   * Brings the focused client in line with the device that speaks. A keymap is never taken back just
   * because its device has gone: an X11 program fetches keymaps late, and would misread keys still on their way.
   */
  [internal.follow](device: KeyboardDevice, modifiers: Modifiers): void {
    if (this.#lastDevice.value !== device) this.#lastDevice.value = device;
    const changed = !Bun.deepEquals(modifiers, this.#modifiers);
    this.#modifiers = modifiers;
    for (const resource of this.resourcesOf(this.#client)) {
      if (this.#sendKeymap(resource, device.keymap) || changed) this.#sendModifiers(resource);
    }
    if (changed) this.emit("modifiers", modifiers);
  }

  protected override bind(resource: Resource<WlKeyboard>): void {
    this.#sendKeymap(resource, this.activeDevice.keymap);
    resource.send("repeatInfo", this.#repeat.rate, this.#repeat.delay);
    if (resource.client === this.#client) this.#enter(resource);
  }

  get #client(): Client | undefined {
    return this.focus?.client;
  }

  #moveFocus(previous: Surface | null, surface: Surface | null): void {
    if (previous) this.sendTo(previous.client, "leave", this.#serial(), previous.resource);
    this.#focus.value = surface;
    this.emit("focus", surface);
    for (const resource of this.resourcesOf(surface?.client)) this.#enter(resource);
    this.emit("focused", surface);
  }

  #enter(resource: Resource<WlKeyboard>): void {
    const device = this.#lastDevice.value;
    if (device) this.#sendKeymap(resource, device.keymap);
    if (this.focus) resource.send("enter", this.#serial(), this.focus.resource, packUint32(this.#held));
    this.#sendModifiers(resource);
  }

  /** Returns false if the resource has this keymap already. */
  #sendKeymap(resource: Resource<WlKeyboard>, keymap: Keymap): boolean {
    if (this.#keymapSent.get(resource) === keymap) return false;
    this.#keymapSent.set(resource, keymap);
    lendKeymap(keymap, (...args) => resource.send("keymap", ...args));
    return true;
  }

  #sendModifiers(resource: Resource<WlKeyboard>): void {
    const { depressed, latched, locked, group } = this.#modifiers;
    resource.send("modifiers", this.#serial(), depressed, latched, locked, group);
  }

  #serial(): number {
    return this.#seat.display.nextSerial();
  }
}
