import type { WlDataDevice } from "../../../../protocols/wayland";
import { ORIGIN, type Point, subtractPoints } from "../../base/geometry";
import { Destroyable, Slot } from "../../base/lifetime";
import type { Client } from "../core/client";
import type { SharedObject } from "../core/objects";
import { wireTime } from "../core/time";
import { PointerImage } from "../seat/cursor";
import type { Press } from "../seat/input";
import type { Seat } from "../seat/seat";
import type { Surface } from "../surface/surface";
import type { DragSource } from "./data-source";
import { DragOffer } from "./drag-offer";

/** Takes a drag on behalf of a surface whose client has no data device, as Xwayland has none. */
export interface DropTarget {
  /** `position` is in the outputs' space. */
  move(position: Point): void;
  leave(): void;
  /** From here on, it is up to the target to tell the source that it is `finished`, or to `abandon` it. */
  drop(): void;
}

type FindTarget = (surface: Surface, source: DragSource) => DropTarget | null;

interface DragOptions {
  seat: Seat;
  devices: SharedObject<WlDataDevice>;
  /** Null for a drag that the compositor starts. */
  client: Client | null;
  /** Without one, the drag stays within its client. */
  source: DragSource | null;
  icon: Surface | null;
  press: Press;
}

interface DragEvents {
  move: [position: Point];
  /** It was let go over nothing that takes it. Its source is cancelled next. */
  miss: [];
}

/** A drag and drop, from its start to the release of its button or finger. Destroying it cancels it. */
export class Drag extends Destroyable<DragEvents> {
  /** To be drawn at `position`, until it is destroyed. */
  readonly icon: PointerImage | null;
  readonly #options: DragOptions;
  readonly #target = new Slot<Surface>((lost) => this.#leave(lost));
  #offers: DragOffer[] = [];
  readonly #delegates = new Map<Client, FindTarget>();
  #delegate: DropTarget | null = null;
  #position: Point;
  #dropped = false;

  /** @internal */
  constructor(options: DragOptions) {
    super();
    const { seat, client, source, icon, press } = options;
    this.#options = options;
    this.#position = press.position;
    this.icon = icon && new PointerImage(icon, ORIGIN).destroyWith(this);
    this.onDestroy(() => {
      this.#aimAt(null);
      if (!this.#dropped) source?.abandon();
    });
    this.onDestroy(press.grab({ move: (position) => this.#move(position), release: () => this.#drop() }));
    this.destroyWith(source ?? client ?? seat);
    this.#move(press.position);
  }

  get position(): Point {
    return this.#position;
  }

  /** What is dragged; null for a drag within one client. */
  get source(): DragSource | null {
    return this.#options.source;
  }

  /** The surface that it is over. */
  get target(): Surface | null {
    return this.#target.value;
  }

  /** Has the drag go to the targets that `find` makes, whenever it enters a surface of `client`. */
  delegate(client: Client, find: FindTarget): void {
    this.#delegates.set(client, find);
    if (this.target?.client !== client) return;
    this.#aimAt(null);
    this.#move(this.#position);
  }

  #move(position: Point): void {
    const { seat, devices, client, source } = this.#options;
    this.#position = position;
    const under = seat.scene.surfaceAt(position);
    const surface = source || under?.client === client ? under : null;
    const { x, y } = subtractPoints(position, (surface && seat.scene.originOf(surface)) ?? ORIGIN);
    if (surface !== this.target) this.#aimAt(surface, { x, y });
    // Some toolkits make up their minds only on a motion, so one follows the enter too.
    devices.sendTo(surface?.client, "motion", wireTime(seat.eventTime), x, y);
    this.#delegate?.move(position);
    this.emit("move", position);
  }

  #aimAt(surface: Surface | null, { x, y }: Point = ORIGIN): void {
    const { seat, devices, source } = this.#options;
    if (this.target) this.#leave(this.target);
    this.#target.value = surface;
    if (!surface) return;
    this.#delegate = (source && this.#delegates.get(surface.client)?.(surface, source)) ?? null;
    for (const device of devices.resourcesOf(surface.client)) {
      const offer = source && new DragOffer(device.send("dataOffer"), source);
      if (offer) this.#offers.push(offer);
      device.send("enter", seat.display.nextSerial(), surface.resource, x, y, offer?.resource ?? null);
    }
  }

  #leave(surface: Surface): void {
    this.#options.devices.sendTo(surface.client, "leave");
    for (const offer of this.#offers.splice(0)) offer.withdraw();
    this.#delegate?.leave();
    this.#delegate = null;
  }

  #drop(): void {
    const { devices, source } = this.#options;
    const takers = this.#offers.filter((offer) => offer.wouldTakeDrop);
    if (this.#delegate) {
      const delegate = this.#delegate;
      [this.#dropped, this.#delegate] = [true, null];
      delegate.drop();
    } else if (this.target && (!source || takers.length > 0)) {
      this.#dropped = true;
      this.#offers = this.#offers.filter((offer) => !takers.includes(offer));
      for (const offer of takers) offer.drop();
      devices.sendTo(this.target.client, "drop");
      source?.dropped();
    } else this.emit("miss");
    this.destroy();
  }
}
