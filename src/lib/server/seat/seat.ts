import { WlSeat } from "../../../../protocols/wayland";
import type { Unsubscribe } from "../../base/emitter";
import type { Point } from "../../base/geometry";
import { type Destroyable, Slot } from "../../base/lifetime";
import { monotonicTime } from "../../ffi/libc";
import { checkArgument } from "../core/check";
import type { Client } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import type { Drag } from "../data/drag";
import { Selection } from "../data/selection";
import type { Surface } from "../surface/surface";
import type { InputEvent, InputEventMap, InputFilter, InputScene, Press } from "./input";
import { Keyboard } from "./keyboard";
import { Pointer } from "./pointer";
import type { SeatPolicy, SelectionRequest } from "./policy";
import { PopupGrab } from "./popup-grab";
import { Touch } from "./touch";

/** How to set up a seat. */
export interface SeatOptions {
  /** Without one, pointer and touch reach no surface. */
  scene?: InputScene;
  /** An XKB layout; `us` by default. */
  layout?: string;
  name?: string;
  /** The time of an event that brings none, in milliseconds; CLOCK_MONOTONIC by default. */
  now?: () => number;
}

interface SeatEvents {
  /** A button or finger goes down, on a surface or on none. Its client hears of it next. */
  press: [press: Press];
  /** A drag and drop has begun. */
  drag: [drag: Drag];
  /** The user did something, whether or not a filter swallows it. */
  activity: [];
  /** The events of one call of `input` have all been delivered. */
  frame: [];
  /** `sceneChanged` was called. */
  sceneChange: [];
  /** A device was plugged in with `addDevice`. */
  device: [device: Destroyable];
}

/** A press and its release, for a few buttons or fingers at once. */
const REMEMBERED_SERIALS = 8;

const EMPTY_SCENE: InputScene = { surfaceAt: () => null, originOf: () => null, confine: (position) => position };

/** wl_seat: a keyboard, a pointer and a touch screen, with their focus, clipboards and grabs. */
export class Seat extends Global<WlSeat, SeatEvents> {
  readonly name: string;
  readonly scene: InputScene;
  readonly now: () => number;
  readonly keyboard: Keyboard;
  readonly pointer: Pointer;
  readonly touch: Touch;
  readonly selection = new Selection();
  readonly primarySelection = new Selection();
  readonly popupGrab: PopupGrab;
  /** Decides on menus and clipboards. By default every request is granted. */
  policy: SeatPolicy = {};
  /** Set this while the session is locked. Keys then bypass input methods and shortcuts. */
  locked = false;
  /** The surfaces that get even the keys of shortcuts, while they have the keyboard. */
  readonly [internal.shortcutInhibitors] = new Set<Surface>();
  /** The devices that can hold a press. */
  readonly [internal.pressSources] = new Set<{ [internal.findPress](serial: number): Press | null }>();
  readonly #drag = new Slot<Drag>();
  readonly #devices = new Set<Destroyable>();
  readonly #handlers = new Map<string, Set<(event: never) => void>>();
  readonly #pressedClient = new Slot<Client>();
  #pressSerials: number[] = [];
  #filters: readonly InputFilter[] = [];
  #eventTime: number | undefined;

  constructor(display: Display, options: SeatOptions = {}) {
    super(display, WlSeat, { version: 9 });
    this.name = options.name ?? "seat0";
    this.scene = options.scene ?? EMPTY_SCENE;
    this.now = options.now ?? monotonicTime;
    this.keyboard = new Keyboard(this, options.layout ?? "us").destroyWith(this);
    this.pointer = new Pointer(this).destroyWith(this);
    this.touch = new Touch(this).destroyWith(this);
    this.popupGrab = new PopupGrab(this);
    this[internal.pressSources].add(this.pointer).add(this.touch);
    this.#serveBasicDevices();
  }

  /** The drag and drop that is under way. */
  get drag(): Drag | null {
    return this.#drag.value;
  }

  /** The time of the input event at hand, in milliseconds; outside of one, now. */
  get eventTime(): number {
    return this.#eventTime ?? this.now();
  }

  /** What is plugged in besides keyboard, pointer and touch, such as a `Tablet`. */
  get devices(): ReadonlySet<Destroyable> {
    return this.#devices;
  }

  /** Plugs a device in, until it is destroyed. */
  addDevice<Device extends Destroyable>(device: Device): Device {
    this.#devices.add(device);
    device.destroyWith(this).onDestroy(() => this.#devices.delete(device));
    this.emit("device", device);
    return device;
  }

  /** Takes events that happened together, passes them through the filters, and sends them to whoever has focus. */
  input(...events: InputEvent[]): void {
    if (this.destroyed) return;
    if (events.length > 0) this.emit("activity");
    const outer = this.#eventTime;
    try {
      for (const event of events) {
        this.#eventTime = event.time ?? outer;
        if (this.#filters.some((filter) => filter(event))) continue;
        for (const handler of this.#handlers.get(event.type) ?? []) handler(event as never);
      }
      this.pointer[internal.endFrame]();
      this.touch[internal.endFrame]();
      if (events.length > 0) this.emit("frame");
    } finally {
      this.#eventTime = outer;
    }
  }

  /** Calls `handler` for each event of a type that no filter swallows, until the returned function is called. */
  onInput<Type extends keyof InputEventMap>(type: Type, handler: (event: InputEvent<Type>) => void): Unsubscribe {
    const handlers = this.#handlers.get(type) ?? new Set();
    this.#handlers.set(type, handlers.add(handler));
    return () => void handlers.delete(handler);
  }

  /** Adds a filter, which runs before the earlier ones, until the returned function is called. */
  addFilter(filter: InputFilter): Unsubscribe {
    this.#filters = [filter, ...this.#filters];
    return () => {
      this.#filters = this.#filters.filter((other) => other !== filter);
    };
  }

  /** Adds a filter for the compositor's shortcuts. It rests while the seat is locked or the focused surface inhibits them. */
  addShortcutFilter(filter: InputFilter): Unsubscribe {
    return this.addFilter((event) => {
      const { focus } = this.keyboard;
      return !this.locked && !(focus && this[internal.shortcutInhibitors].has(focus)) && filter(event);
    });
  }

  /** Call this when surfaces have moved, come or gone: pointer and fingers then follow what is under them. */
  sceneChanged(): void {
    this.pointer[internal.refocus]();
    this.touch[internal.refresh]();
    this.emit("sceneChange");
    this.input();
  }

  /** The button or finger that a client was told of with this serial, if it is still down and not grabbed. */
  findPress(client: Client, serial: number): Press | null {
    const press = [...this[internal.pressSources]].map((source) => source[internal.findPress](serial)).find(Boolean);
    return press?.surface?.client === client ? press : null;
  }

  /** Whether a serial is that of one of the last presses or releases of a button, finger or pen, and went to `client`. */
  isPressSerial(client: Client, serial: number): boolean {
    return client === this.#pressedClient.value && this.#pressSerials.includes(serial);
  }

  /** Notes the serial with which a client is told of a press or a release. */
  [internal.notePressSerial](client: Client, serial: number): number {
    const earlier = client === this.#pressedClient.value ? this.#pressSerials : [];
    this.#pressedClient.value = client;
    this.#pressSerials = [...earlier, serial].slice(-REMEMBERED_SERIALS);
    return serial;
  }

  /** Puts a client's source on a clipboard, if the policy allows. */
  [internal.requestSelection](request: SelectionRequest): void {
    const { selection, source } = request;
    if (this.policy.grantSelection?.(request) ?? true) selection.source = source;
    else if (source !== selection.source) source?.cancel();
  }

  /** The surface that gets new input at a position. */
  [internal.targetAt](position: Point): Surface | null {
    const surface = this.scene.surfaceAt(position);
    return surface && !surface.destroyed && this.popupGrab[internal.admits](surface) ? surface : null;
  }

  /** Returns whether the press goes on to the client. */
  [internal.announcePress](press: Press): boolean {
    if (this.popupGrab[internal.dismissFor](press)) return false;
    this.emit("press", press);
    return true;
  }

  [internal.beginDrag](drag: Drag): void {
    this.#drag.value = drag;
    this.emit("drag", drag);
  }

  protected override bind(resource: Resource<WlSeat>): void {
    resource.handle({
      getKeyboard: (keyboard) => this.keyboard.add(keyboard),
      getPointer: (pointer) => this.pointer.add(pointer),
      getTouch: (touch) => this.touch.add(touch),
    });
    const { keyboard, pointer, touch } = WlSeat.Capability;
    resource.send("name", this.name);
    resource.send("capabilities", keyboard | pointer | touch);
  }

  #serveBasicDevices(): void {
    const { keyboard, pointer, touch } = this;
    this.onInput("key", ({ device, key, pressed }) => keyboard[internal.key](device, key, pressed));
    this.onInput("modifiers", ({ device, modifiers }) => keyboard[internal.follow](device, modifiers));
    this.onInput("motion", ({ position }) => pointer[internal.moveTo](position));
    this.onInput("relativeMotion", ({ delta, unaccelerated }) => pointer[internal.moveBy](delta, unaccelerated));
    this.onInput("button", ({ button, pressed }) =>
      pressed ? pointer[internal.press](button) : pointer[internal.release](button),
    );
    this.onInput("scroll", (scroll) => pointer[internal.scroll](scroll));
    this.onInput("touchDown", ({ id, position }) => touch[internal.down](id, position));
    this.onInput("touchMotion", ({ id, position }) => touch[internal.move](id, position));
    this.onInput("touchUp", ({ id }) => touch[internal.up](id));
    this.onInput("touchCancel", () => touch.cancelAll());
  }
}

/** The display of the seat that a global's constructor was given. It throws if that is no seat. */
export function displayOf(seat: Seat, maker: { name: string }): Display {
  return checkArgument(maker, seat, Seat).display;
}
