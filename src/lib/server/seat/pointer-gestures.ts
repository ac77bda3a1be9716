import {
  type ZwpPointerGestureHoldV1,
  type ZwpPointerGesturePinchV1,
  type ZwpPointerGestureSwipeV1,
  ZwpPointerGesturesV1,
} from "../../../../protocols/pointer-gestures-unstable-v1";
import { Global } from "../core/global";
import { SharedObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { wireTime } from "../core/time";
import type { InputEvent } from "./input";
import { displayOf, type Seat } from "./seat";

/** zwp_pointer_gestures_v1: sends the seat's swipes, pinches and holds to the client under the pointer. */
export class PointerGestures extends Global<ZwpPointerGesturesV1> {
  readonly #seat: Seat;
  readonly #gestures = {
    swipe: new SharedObject<ZwpPointerGestureSwipeV1>().destroyWith(this),
    pinch: new SharedObject<ZwpPointerGesturePinchV1>().destroyWith(this),
    hold: new SharedObject<ZwpPointerGestureHoldV1>().destroyWith(this),
  };
  /** Those who heard the gesture at hand begin. All three kinds begin and end as a hold does. */
  #listeners = new Set<Resource<ZwpPointerGestureHoldV1>>();
  #scale = 1;

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), ZwpPointerGesturesV1, { version: 3 });
    this.#seat = seat;
    this.onDestroy(seat.onInput("gestureBegin", (event) => this.#begin(event)));
    this.onDestroy(seat.onInput("gestureUpdate", (event) => this.#update(event)));
    this.onDestroy(seat.onInput("gestureEnd", ({ cancelled = false }) => this.#end(cancelled)));
    this.onDestroy(seat.pointer.on("focus", () => this.#end(true)));
  }

  protected override bind(manager: Resource<ZwpPointerGesturesV1>): void {
    const { swipe, pinch, hold } = this.#gestures;
    manager.handle({
      getSwipeGesture: (resource) => swipe.add(resource),
      getPinchGesture: (resource) => pinch.add(resource),
      getHoldGesture: (resource) => hold.add(resource),
    });
  }

  #begin({ gesture, fingers }: InputEvent<"gestureBegin">): void {
    this.#end(true);
    const { focus } = this.#seat.pointer;
    if (!focus) return;
    this.#scale = 1;
    const resources: Iterable<unknown> = this.#gestures[gesture].resourcesOf(focus.client);
    this.#listeners = new Set(resources as Iterable<Resource<ZwpPointerGestureHoldV1>>);
    const serial = this.display.nextSerial();
    for (const resource of this.#listeners) resource.send("begin", serial, this.#time, focus.resource, fingers);
  }

  #update({ delta: { x, y }, scale = this.#scale, rotation = 0 }: InputEvent<"gestureUpdate">): void {
    this.#scale = scale;
    const { swipe, pinch } = this.#gestures;
    const client = this.#seat.pointer.focus?.client;
    const listeners: ReadonlySet<object> = this.#listeners;
    for (const resource of swipe.resourcesOf(client))
      if (listeners.has(resource)) resource.send("update", this.#time, x, y);
    for (const resource of pinch.resourcesOf(client))
      if (listeners.has(resource)) resource.send("update", this.#time, x, y, scale, rotation);
  }

  #end(cancelled: boolean): void {
    for (const resource of this.#listeners)
      if (!resource.destroyed) resource.send("end", this.display.nextSerial(), this.#time, Number(cancelled));
    this.#listeners.clear();
  }

  get #time(): number {
    return wireTime(this.#seat.eventTime);
  }
}
