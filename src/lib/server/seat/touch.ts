import type { WlTouch } from "../../../../protocols/wayland";
import { ORIGIN, type Point, samePoint, subtractPoints } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import type { Client } from "../core/client";
import * as internal from "../core/internal";
import { SharedObject } from "../core/objects";
import type { EventArgs } from "../core/resource";
import { wireTime } from "../core/time";
import type { Surface } from "../surface/surface";
import type { Grab, Press } from "./input";
import type { Seat } from "./seat";

const MAX_FINGERS = 64;

interface Finger {
  readonly id: number;
  readonly serial: number;
  /** Empty once its client no longer hears of it. */
  readonly surface: Slot<Surface>;
  position: Point;
  local: Point;
  grab: Grab | null;
}

/** A seat's touch screen. Each finger stays with the surface that it went down on. */
export class Touch extends SharedObject<WlTouch> {
  readonly #seat: Seat;
  readonly #fingers = new Map<number, Finger>();
  readonly #unframed = new Set<Client>();
  readonly #lastClient = new Slot<Client>();

  /** @internal */
  constructor(seat: Seat) {
    super();
    this.#seat = seat;
  }

  /** The client whose surface was touched last. */
  get lastClient(): Client | null {
    return this.#lastClient.value;
  }

  /** The lowest id that no finger has, for a source whose own ids might clash with another's; null if none is left. */
  freeId(): number | null {
    for (let id = 0; id < MAX_FINGERS; id++) if (!this.#fingers.has(id)) return id;
    return null;
  }

  [internal.down](id: number, position: Point): void {
    if (this.#fingers.has(id) || this.#fingers.size >= MAX_FINGERS) return;
    const surface = new Slot<Surface>((lost) => {
      this.#sendUp(lost.client, id);
      this[internal.endFrame]();
    });
    const finger: Finger = {
      id,
      serial: this.#seat.display.nextSerial(),
      surface,
      position,
      local: ORIGIN,
      grab: null,
    };
    this.#fingers.set(id, finger);
    surface.value = this.#seat[internal.targetAt](position);
    if (!this.#seat[internal.announcePress](this.#press(finger))) surface.value = null;
    const origin = surface.value && this.#seat.scene.originOf(surface.value);
    if (!surface.value || !origin) return;
    finger.local = subtractPoints(position, origin);
    const { client, resource } = surface.value;
    this.#lastClient.value = client;
    this.#seat[internal.notePressSerial](client, finger.serial);
    this.#send(client, "down", finger.serial, this.#time(), resource, id, finger.local.x, finger.local.y);
  }

  [internal.move](id: number, position: Point): void {
    const finger = this.#fingers.get(id);
    if (!finger) return;
    finger.position = position;
    finger.grab?.move(position);
    this.#follow(finger);
  }

  [internal.up](id: number): void {
    const finger = this.#fingers.get(id);
    if (!finger) return;
    this.#fingers.delete(id);
    if (finger.surface.value) this.#sendUp(finger.surface.value.client, id);
    finger.surface.value = null;
    finger.grab?.release();
  }

  /** Withdraws every finger, and tells the clients to undo what those began. */
  cancelAll(): void {
    const fingers = [...this.#fingers.values()];
    for (const { surface } of fingers) if (surface.value) this.#cancel(surface.value.client);
    for (const { id } of fingers) this[internal.up](id);
  }

  /** Reports each finger anew whose surface has moved under it. */
  [internal.refresh](): void {
    for (const finger of this.#fingers.values()) this.#follow(finger);
  }

  [internal.endFrame](): void {
    for (const client of this.#unframed) this.sendTo(client, "frame");
    this.#unframed.clear();
  }

  [internal.findPress](serial: number): Press | null {
    const finger = [...this.#fingers.values()].find((candidate) => candidate.serial === serial);
    return finger && !finger.grab ? this.#press(finger) : null;
  }

  #follow(finger: Finger): void {
    const surface = finger.surface.value;
    const origin = surface && this.#seat.scene.originOf(surface);
    if (!surface || !origin) return;
    const local = subtractPoints(finger.position, origin);
    if (!samePoint(local, finger.local))
      this.#send(surface.client, "motion", this.#time(), finger.id, local.x, local.y);
    finger.local = local;
  }

  #press(finger: Finger): Press {
    const start = (grab: Grab): (() => void) => {
      finger.grab = grab;
      this.#cancel(finger.surface.value?.client);
      return () => {
        if (finger.grab === grab) finger.grab = null;
      };
    };
    return { surface: finger.surface.value, position: finger.position, button: null, grab: start };
  }

  /** The event ends all of a client's fingers at once. */
  #cancel(client: Client | undefined): void {
    for (const { surface } of this.#fingers.values()) if (surface.value?.client === client) surface.value = null;
    this.sendTo(client, "cancel");
  }

  #sendUp(client: Client, id: number): void {
    this.#send(
      client,
      "up",
      this.#seat[internal.notePressSerial](client, this.#seat.display.nextSerial()),
      this.#time(),
      id,
    );
  }

  #send<Name extends keyof WlTouch["events"]>(client: Client, name: Name, ...args: EventArgs<WlTouch, Name>): void {
    this.#unframed.add(client);
    this.sendTo(client, name, ...args);
  }

  #time(): number {
    return wireTime(this.#seat.eventTime);
  }
}
