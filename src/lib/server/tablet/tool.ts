import { type ZwpTabletSeatV2, ZwpTabletToolV2 } from "../../../../protocols/tablet-v2";
import { clamp, ORIGIN, subtractPoints } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import type { Client } from "../core/client";
import * as internal from "../core/internal";
import type { EventArgs, Resource } from "../core/resource";
import { wireTime } from "../core/time";
import { PointerImage } from "../seat/cursor";
import { Button, type Grab, type InputEvent, type Press } from "../seat/input";
import { trackKey } from "../seat/keyboard-device";
import type { Seat } from "../seat/seat";
import type { TabletTool, ToolAxes, ToolInfo } from "../seat/tablet-devices";
import { Surface } from "../surface/surface";
import { ServedDevice, type ServedTablet } from "./served-device";

const { ButtonState, Capability, Type } = ZwpTabletToolV2;
const CURSOR_ROLE = "tablet_tool_cursor";
const AXIS_RANGE = 65_535;
/** What BTN_STYLUS and BTN_STYLUS2 are when the tool acts as the pointer, as in X11. */
const POINTER_BUTTONS = new Map<number, number>([
  [0x14b, Button.middle],
  [0x14c, Button.right],
]);

/** A tool as clients see it. It stays with the surface that its tip went down on. */
export class ServedTool extends ServedDevice<ZwpTabletToolV2> {
  readonly #info: ToolInfo;
  readonly #seat: Seat;
  /** The tablet that it is near. */
  readonly #tablet = new Slot<ServedTablet>(() => this.leave());
  readonly #focus = new Slot<Surface>(() => this.#enter(null));
  readonly #buttons = new Set<number>();
  /** The pointer's buttons that it holds down. */
  readonly #emulated = new Set<number>();
  /** The resources that were told that it came near their surface. */
  #near: Resource<ZwpTabletToolV2>[] = [];
  #position = ORIGIN;
  #axes: ToolAxes = {};
  /** While the tip is down. The serial is null unless a client was told. */
  #contact: { serial: number | null; grab: Grab | null } | null = null;
  #unframed = false;

  constructor({ info }: TabletTool, seat: Seat) {
    super();
    this.#info = info;
    this.#seat = seat;
    seat[internal.pressSources].add(this);
    this.onDestroy(() => {
      seat[internal.pressSources].delete(this);
      this.leave();
      seat.pointer[internal.endFrame]();
      this.sendToAll("removed");
    });
    this.onDestroy(seat.on("frame", () => this.#endFrame()));
    this.onDestroy(
      seat.on("sceneChange", () => {
        if (this.focus && this.#target() !== this.focus) this.#enter(null);
      }),
    );
  }

  get focus(): Surface | null {
    return this.#focus.value;
  }

  /** Whether this client may say what the cursor looks like. */
  hasCursor(client: Client): boolean {
    return this.focus?.client === client && this.#seat.pointer[internal.isLent];
  }

  move(tablet: ServedTablet, event: InputEvent<"toolMotion">): void {
    if (tablet !== this.#tablet.value) this.leave();
    this.#tablet.value = tablet;
    const { pointer, scene } = this.#seat;
    this.#position = scene.confine(event.position);
    const { pressure, distance, tilt, rotation, slider } = { ...this.#axes, ...event };
    this.#axes = { pressure, distance, tilt, rotation, slider };
    this.#contact?.grab?.move(this.#position);
    const surface = this.#target();
    if (surface || this.#contact?.grab) pointer[internal.lend](this.#position);
    else pointer[internal.moveTo](this.#position);
    if (surface === this.focus) this.#sendAxes(event);
    else this.#enter(surface);
  }

  tip(pressed: boolean): void {
    const contact = this.#contact;
    if (!this.#tablet.value || pressed === (contact !== null)) return;
    this.#contact = pressed ? { serial: null, grab: null } : null;
    if (!this.#contact) {
      if (contact?.serial) this.#send("up");
      this.#emulate(Button.left, false);
      contact?.grab?.release();
    } else if (!this.focus) this.#emulate(Button.left, true);
    else if (this.#seat[internal.announcePress](this.#press()) && this.focus) {
      this.#contact.serial = this.#pressSerial();
      this.#send("down", this.#contact.serial);
    }
  }

  button(button: number, pressed: boolean): void {
    if (!this.#tablet.value || !trackKey(this.#buttons, button, pressed)) return;
    if (this.focus) this.#send("button", this.#pressSerial(), button, ButtonState[pressed ? "pressed" : "released"]);
    else this.#emulate(POINTER_BUTTONS.get(button) ?? button, pressed);
  }

  leave(): void {
    this.#enter(null);
    for (const button of this.#emulated) this.#emulate(button, false);
    this.#contact?.grab?.release();
    this.#buttons.clear();
    [this.#tablet.value, this.#contact, this.#axes] = [null, null, {}];
  }

  [internal.findPress](serial: number): Press | null {
    return this.#contact?.serial === serial ? this.#press() : null;
  }

  protected create(seat: Resource<ZwpTabletSeatV2>): Resource<ZwpTabletToolV2> {
    return seat.send("toolAdded");
  }

  protected override bind(resource: Resource<ZwpTabletToolV2>): void {
    resource.handle({
      setCursor: (_serial, surfaceResource, x, y) => {
        const surface = surfaceResource && Surface.from(surfaceResource);
        if (surface && !surface.canTakeRole(CURSOR_ROLE)) throw resource.error("role", `${surface} has another role`);
        surface?.takeRole(CURSOR_ROLE);
        if (this.hasCursor(resource.client))
          this.#seat.pointer[internal.setCursor](surface ? new PointerImage(surface, { x, y }) : "hidden");
      },
    });
    const { type, serial, wacomId, axes } = this.#info;
    resource.send("type", Type[type]);
    if (serial !== undefined) resource.send("hardwareSerial", ...words(serial));
    if (wacomId !== undefined) resource.send("hardwareIdWacom", ...words(wacomId));
    for (const axis of axes) resource.send("capability", Capability[axis]);
    resource.send("done");
  }

  /** The surface that should hear of it; null if it should act as the pointer, or is grabbed. */
  #target(): Surface | null {
    const seat = this.#seat;
    if (this.#emulated.size > 0) return null;
    // A stroke keeps its surface, except that the one which opened a menu may go on into it.
    const sticks = this.#contact !== null && (this.#contact.grab !== null || !seat.popupGrab.topSurface);
    const surface = sticks ? this.focus : seat[internal.targetAt](this.#position);
    return surface && seat.scene.originOf(surface) && this.#listenersOf(surface).length > 0 ? surface : null;
  }

  #listenersOf({ client }: Surface): Resource<ZwpTabletToolV2>[] {
    return [...this.resourcesOf(client)].filter((resource) => this.counterpart(resource, this.#tablet.value));
  }

  #enter(surface: Surface | null): void {
    const { display, pointer } = this.#seat;
    const contact = this.#contact;
    if (this.#near.length > 0) {
      for (const button of this.#buttons) this.#send("button", display.nextSerial(), button, ButtonState.released);
      if (contact?.serial) this.#send("up");
      this.#send("proximityOut");
      this.#endFrame();
      if (pointer[internal.isLent]) pointer[internal.setCursor]("default");
    }
    if (contact) contact.serial = null;
    this.#focus.value = surface;
    this.#near = surface ? this.#listenersOf(surface) : [];
    if (!surface) return;
    const serial = display.nextSerial();
    for (const resource of this.#near) {
      const tablet = this.counterpart(resource, this.#tablet.value);
      if (tablet) resource.send("proximityIn", serial, tablet, surface.resource);
    }
    this.#sendAxes(this.#axes);
    if (contact) {
      contact.serial = this.#pressSerial();
      this.#send("down", contact.serial);
    }
    for (const button of this.#buttons) this.#send("button", display.nextSerial(), button, ButtonState.pressed);
  }

  #sendAxes({ pressure, distance, tilt, rotation, slider, wheel }: ToolAxes): void {
    const origin = this.focus && this.#seat.scene.originOf(this.focus);
    if (!origin) return;
    const { x, y } = subtractPoints(this.#position, origin);
    this.#send("motion", x, y);
    if (pressure !== undefined) this.#send("pressure", scaled(pressure, 0));
    if (distance !== undefined) this.#send("distance", scaled(distance, 0));
    if (tilt) this.#send("tilt", tilt.x, tilt.y);
    if (rotation !== undefined) this.#send("rotation", rotation);
    if (slider !== undefined) this.#send("slider", scaled(slider, -1));
    if (wheel) this.#send("wheel", wheel.degrees, wheel.clicks);
  }

  #emulate(button: number, pressed: boolean): void {
    if (trackKey(this.#emulated, button, pressed))
      this.#seat.pointer[pressed ? internal.press : internal.release](button);
  }

  #press(): Press {
    const contact = this.#contact;
    const start = (grab: Grab): (() => void) => {
      if (contact) contact.grab = grab;
      this.#enter(null);
      return () => {
        if (contact?.grab === grab) contact.grab = null;
      };
    };
    return { surface: this.focus, position: this.#position, button: null, grab: start };
  }

  #pressSerial(): number {
    const serial = this.#seat.display.nextSerial();
    return this.focus ? this.#seat[internal.notePressSerial](this.focus.client, serial) : serial;
  }

  #send<Name extends keyof ZwpTabletToolV2["events"]>(name: Name, ...args: EventArgs<ZwpTabletToolV2, Name>): void {
    this.#unframed = true;
    for (const resource of this.#near) if (!resource.destroyed) resource.send(name, ...args);
  }

  #endFrame(): void {
    if (this.#unframed) this.#send("frame", wireTime(this.#seat.eventTime));
    this.#unframed = false;
  }
}

function scaled(value: number, least: number): number {
  return Math.round(clamp(value, least, 1) * AXIS_RANGE);
}

function words(value: bigint): [high: number, low: number] {
  return [Number(BigInt.asUintN(32, value >> 32n)), Number(BigInt.asUintN(32, value))];
}
