import { WlPointer } from "../../../../protocols/wayland";
import { addPoints, ORIGIN, type Point, samePoint, subtractPoints } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import type { Client } from "../core/client";
import * as internal from "../core/internal";
import { SharedObject } from "../core/objects";
import type { EventArgs, Resource } from "../core/resource";
import { wireTime } from "../core/time";
import { Surface } from "../surface/surface";
import { type Cursor, type CursorShape, PointerImage } from "./cursor";
import type { Grab, Press, Scroll } from "./input";
import { ScrollSender } from "./scroll";
import type { Seat } from "./seat";

interface PointerEvents {
  /** The device moved by `delta`, however far the pointer could follow. A move on to another surface counts as none. */
  motion: [delta: Point, unaccelerated: Point];
  /** The pointer is in a new place. */
  move: [position: Point];
  /** Focus has entered `surface`. */
  focus: [surface: Surface | null];
  cursor: [cursor: Cursor];
}

const MAX_HELD_BUTTONS = 64;

/** A seat's pointer. It is nowhere, and hovers over nothing, until it is first used. */
export class Pointer extends SharedObject<WlPointer, PointerEvents> {
  /** Where a pointer constraint lets the pointer go. */
  [internal.constraint]: ((wanted: Point) => Point) | null = null;
  readonly #seat: Seat;
  readonly #focus = new Slot<Surface>((lost) => {
    this.#leave(lost);
    this[internal.endFrame]();
    this.#focusChanged();
  });
  /** The serial of each held button's press. */
  readonly #held = new Map<number, number>();
  readonly #unframed = new Set<Client>();
  readonly #scroll = new ScrollSender();
  #position: Point | null = null;
  #local = ORIGIN;
  #cursor: Cursor = "default";
  #shape: CursorShape | null = null;
  #grab: Grab | null = null;
  /** While a pen has the cursor, the pointer hovers over nothing. */
  #lent = false;
  /** While a button is down, focus stays where it was pressed. */
  #sticky = false;

  /** @internal */
  constructor(seat: Seat) {
    super();
    this.#seat = seat;
  }

  get position(): Point | null {
    return this.#position;
  }

  get focus(): Surface | null {
    return this.#focus.value;
  }

  get cursor(): Cursor {
    return this.#cursor;
  }

  /** The look that a client has asked for by name. `cursor` is then `default`. */
  get cursorShape(): CursorShape | null {
    return this.#shape;
  }

  /** The button that went down first, if any is still down and not grabbed. */
  get heldPress(): Press | null {
    const [button] = this.#held.keys();
    return button === undefined || this.#grab ? null : this.#press(button);
  }

  /** Where a pointer constraint would let the pointer go, if it were moved to `wanted`. */
  constrain(wanted: Point): Point {
    return this[internal.constraint]?.(wanted) ?? wanted;
  }

  /** Puts the pointer somewhere without the device having moved. */
  warp(position: Point): void {
    this.#place(position);
    this[internal.endFrame]();
  }

  /** Has the cursor follow a pen, until the pointer is used again. Not while a button is down. */
  [internal.lend](position: Point): void {
    if (this.#held.size === 0) this.#place(position, true);
  }

  /** Whether the cursor follows a pen. */
  get [internal.isLent](): boolean {
    return this.#lent;
  }

  [internal.setCursor](cursor: Cursor, shape: CursorShape | null = null): void {
    const previous = this.#cursor;
    if (cursor === previous && shape === this.#shape) return;
    [this.#cursor, this.#shape] = [cursor, shape];
    if (previous instanceof PointerImage) previous.destroy();
    if (cursor instanceof PointerImage)
      cursor.onDestroy(() => this.#cursor === cursor && this[internal.setCursor]("hidden"));
    this.emit("cursor", cursor);
  }

  [internal.moveTo](position: Point, unaccelerated?: Point): void {
    const [start, focus] = [this.#position ?? position, this.focus];
    this.#place(this.constrain(position));
    // Xwayland would add the way to a surface to the place where the pointer entered it, and click elsewhere.
    const delta = this.focus === focus ? subtractPoints(position, start) : ORIGIN;
    if (!samePoint(delta, ORIGIN) && this.focus) this.#unframed.add(this.focus.client);
    this.emit("motion", delta, unaccelerated ?? delta);
  }

  [internal.moveBy](delta: Point, unaccelerated?: Point): void {
    this.#position ??= ORIGIN;
    this[internal.moveTo](addPoints(this.#position, delta), unaccelerated);
  }

  [internal.press](button: number): void {
    if (this.#held.has(button) || this.#held.size >= MAX_HELD_BUTTONS) return;
    this.#place(this.#position ?? ORIGIN);
    const serial = this.#seat.display.nextSerial();
    const first = this.#held.size === 0;
    this.#held.set(button, serial);
    this.#sticky = true;
    if (!first || this.#seat[internal.announcePress](this.#press(button))) {
      this.#sendButton(serial, button, WlPointer.ButtonState.pressed);
    } else {
      this.#held.delete(button);
      this[internal.unstick]();
    }
  }

  [internal.release](button: number): void {
    if (!this.#held.delete(button)) return;
    this.#sendButton(this.#seat.display.nextSerial(), button, WlPointer.ButtonState.released);
    if (this.#held.size > 0) return;
    const grab = this.#grab;
    this.#grab = null;
    grab?.release();
    this[internal.unstick]();
  }

  [internal.scroll](event: Scroll): void {
    this.#place(this.#position ?? ORIGIN);
    if (!this.focus) return;
    this.#unframed.add(this.focus.client);
    for (const resource of this.resourcesOf(this.focus.client)) this.#scroll.send(resource, event, this.#time());
  }

  /** Lets focus follow the pointer again, even if a button is down. */
  [internal.unstick](): void {
    this.#sticky = false;
    this[internal.refocus]();
  }

  [internal.refocus](): void {
    const position = this.#position;
    if (!position) return;
    const stays = this.#sticky || this[internal.constraint];
    const surface = this.#grab || this.#lent ? null : stays ? this.focus : this.#seat[internal.targetAt](position);
    const origin = surface && this.#seat.scene.originOf(surface);
    const previous = this.#local;
    this.#local = subtractPoints(position, origin ?? ORIGIN);
    if (!origin || surface !== this.focus) this.#setFocus(origin && surface);
    else if (!samePoint(previous, this.#local)) this.#send("motion", this.#time(), this.#local.x, this.#local.y);
  }

  [internal.endFrame](): void {
    for (const client of this.#unframed) this.sendTo(client, "frame");
    this.#unframed.clear();
    this.#scroll.endFrame();
  }

  [internal.findPress](serial: number): Press | null {
    return [...this.#held.values()].includes(serial) ? this.heldPress : null;
  }

  protected override bind(resource: Resource<WlPointer>): void {
    resource.handle({
      setCursor: (_serial, surfaceResource, x, y) => {
        const surface = surfaceResource && Surface.from(surfaceResource);
        if (surface && !surface.canTakeRole("cursor")) throw resource.error("role", `${surface} has another role`);
        surface?.takeRole("cursor");
        if (resource.client === this.focus?.client)
          this[internal.setCursor](surface ? new PointerImage(surface, { x, y }) : "hidden");
      },
    });
    if (resource.client !== this.focus?.client) return;
    resource.send("enter", this.#seat.display.nextSerial(), this.focus.resource, this.#local.x, this.#local.y);
    resource.send("frame");
  }

  #place(wanted: Point, lent = false): void {
    this.#lent = lent;
    const [previous, position] = [this.#position, this.#seat.scene.confine(wanted)];
    this.#position = position;
    if (!previous || !samePoint(previous, position)) {
      this.#grab?.move(position);
      this.emit("move", position);
    }
    this[internal.refocus]();
  }

  #press(button: number): Press {
    const start = (grab: Grab): (() => void) => {
      this.#grab = grab;
      this[internal.refocus]();
      this[internal.endFrame]();
      return () => {
        if (this.#grab === grab) this.#grab = null;
      };
    };
    return { surface: this.focus, position: this.#position ?? ORIGIN, button, grab: start };
  }

  #setFocus(surface: Surface | null): void {
    const previous = this.focus;
    if (surface === previous) return;
    if (previous) this.#leave(previous);
    this.#focus.value = surface;
    if (surface) this.#send("enter", this.#seat.display.nextSerial(), surface.resource, this.#local.x, this.#local.y);
    this.#focusChanged();
  }

  #leave({ client, resource }: Surface): void {
    this.#unframed.add(client);
    this.sendTo(client, "leave", this.#seat.display.nextSerial(), resource);
  }

  #focusChanged(): void {
    const image = this.#cursor;
    // A client's cursor lasts across its own surfaces, so that it does not flicker until the client sets the next.
    if (!(image instanceof PointerImage && image.surface.client === this.focus?.client))
      this[internal.setCursor]("default");
    this.emit("focus", this.focus);
  }

  #sendButton(serial: number, button: number, state: number): void {
    if (this.focus)
      this.#send(
        "button",
        this.#seat[internal.notePressSerial](this.focus.client, serial),
        this.#time(),
        button,
        state,
      );
  }

  #send<Name extends keyof WlPointer["events"]>(name: Name, ...args: EventArgs<WlPointer, Name>): void {
    if (!this.focus) return;
    this.#unframed.add(this.focus.client);
    this.sendTo(this.focus.client, name, ...args);
  }

  #time(): number {
    return wireTime(this.#seat.eventTime);
  }
}
