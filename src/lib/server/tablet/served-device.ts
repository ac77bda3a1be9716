import { type ZwpTabletSeatV2, ZwpTabletV2 } from "../../../../protocols/tablet-v2";
import type { Shape } from "../../protocol/interface";
import { SharedObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Tablet, TabletInfo } from "../seat/tablet-devices";

/** A tablet, a tool or a pad as clients see it: one resource for each of their tablet seats. */
export abstract class ServedDevice<S extends Shape> extends SharedObject<S> {
  readonly #seats = new WeakMap<object, object>();

  /** Tells one tablet seat of it. */
  announce(seat: Resource<ZwpTabletSeatV2>): void {
    const resource = this.create(seat);
    this.#seats.set(resource, seat);
    this.add(resource);
  }

  /** The resource of `tablet` that came through the same tablet seat as one of this device's. */
  protected counterpart(resource: Resource<S>, tablet: ServedTablet | null): Resource<ZwpTabletV2> | undefined {
    const seat = this.#seats.get(resource);
    return tablet
      ?.resourcesOf(resource.client)
      .values()
      .find((other) => tablet.#seats.get(other) === seat);
  }

  protected abstract create(seat: Resource<ZwpTabletSeatV2>): Resource<S>;
}

export class ServedTablet extends ServedDevice<ZwpTabletV2> {
  readonly #info: TabletInfo;

  constructor({ info }: Tablet) {
    super();
    this.#info = info;
    this.onDestroy(() => this.sendToAll("removed"));
  }

  protected create(seat: Resource<ZwpTabletSeatV2>): Resource<ZwpTabletV2> {
    return seat.send("tabletAdded");
  }

  protected override bind(resource: Resource<ZwpTabletV2>): void {
    const { name, id, bus, path } = this.#info;
    resource.send("name", name);
    if (id) resource.send("id", id.vendor, id.product);
    if (bus !== undefined && Object.values(ZwpTabletV2.Bustype).includes(bus)) resource.send("bustype", bus);
    if (path) resource.send("path", path);
    resource.send("done");
  }
}
