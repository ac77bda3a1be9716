import { WlSeat } from "../../../../protocols/wayland";
import type { Unsubscribe } from "../../base/emitter";
import type { Point } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import { monotonicTime } from "../../ffi/libc";
import type { Client } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import type { Drag } from "../data/drag";
import { Selection } from "../data/selection";
import type { Surface } from "../surface/surface";
import type { InputEvent, InputFilter, InputScene, Press } from "./input";
import { Keyboard } from "./keyboard";
import { Pointer } from "./pointer";
import { PopupGrab } from "./popup-grab";
import { Touch } from "./touch";

/** How to set up a seat. */
export interface SeatOptions {
  /** Without one, pointer and touch reach no surface. */
  scene?: InputScene;
  /** An XKB layout; `us` by default. */
  layout?: string;
  name?: string;
  /** The time of an event, in milliseconds; CLOCK_MONOTONIC by default. */
  now?: () => number;
}

interface SeatEvents {
  /** A button or finger goes down, on a surface or on none. Its client hears of it next. */
  press: [press: Press];
  /** A drag and drop has begun. */
  drag: [drag: Drag];
}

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
  readonly #drag = new Slot<Drag>();
  #filters: readonly InputFilter[] = [];

  constructor(display: Display, options: SeatOptions = {}) {
    super(display, WlSeat, { version: 9 });
    this.name = options.name ?? "seat0";
    this.scene = options.scene ?? EMPTY_SCENE;
    this.now = options.now ?? monotonicTime;
    this.keyboard = new Keyboard(this, options.layout ?? "us").destroyWith(this);
    this.pointer = new Pointer(this).destroyWith(this);
    this.touch = new Touch(this).destroyWith(this);
    this.popupGrab = new PopupGrab(this);
  }

  /** The drag and drop that is under way. */
  get drag(): Drag | null {
    return this.#drag.value;
  }

  /** Takes events that happened together, passes them through the filters, and sends them to whoever has focus. */
  input(...events: InputEvent[]): void {
    if (this.destroyed) return;
    for (const event of events) if (!this.#filters.some((filter) => filter(event))) this.#deliver(event);
    this.pointer.endFrame();
    this.touch.endFrame();
  }

  /** Adds a filter, which runs before the earlier ones, until the returned function is called. */
  addFilter(filter: InputFilter): Unsubscribe {
    this.#filters = [filter, ...this.#filters];
    return () => {
      this.#filters = this.#filters.filter((other) => other !== filter);
    };
  }

  /** Call this when surfaces have moved, come or gone: pointer and fingers then follow what is under them. */
  sceneChanged(): void {
    this.pointer.refocus();
    this.touch.refresh();
    this.input();
  }

  /** The button or finger that a client was told of with this serial, if it is still down and not grabbed. */
  findPress(client: Client, serial: number): Press | null {
    const press = this.pointer.findPress(serial) ?? this.touch.findPress(serial);
    return press?.surface?.client === client ? press : null;
  }

  /** @internal The surface that gets new input at a position. */
  targetAt(position: Point): Surface | null {
    const surface = this.scene.surfaceAt(position);
    return surface && !surface.destroyed && this.popupGrab.admits(surface) ? surface : null;
  }

  /** @internal Returns whether the press goes on to the client. */
  announcePress(press: Press): boolean {
    if (this.popupGrab.dismissFor(press)) return false;
    this.emit("press", press);
    return true;
  }

  /** @internal */
  beginDrag(drag: Drag): void {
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

  #deliver(event: InputEvent): void {
    if (event.type === "key") this.keyboard.key(event.device, event.key, event.pressed);
    else if (event.type === "modifiers") this.keyboard.follow(event.device, event.modifiers);
    else if (event.type === "motion") this.pointer.moveTo(event.position);
    else if (event.type === "relativeMotion") this.pointer.moveBy(event.delta);
    else if (event.type === "button") this.pointer[event.pressed ? "press" : "release"](event.button);
    else if (event.type === "scroll") this.pointer.scroll(event);
    else if (event.type === "touchUp") this.touch.up(event.id);
    else this.touch[event.type === "touchDown" ? "down" : "move"](event.id, event.position);
  }
}
