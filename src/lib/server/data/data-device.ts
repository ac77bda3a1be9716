import { type WlDataDevice, WlDataDeviceManager } from "../../../../protocols/wayland";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import type { Press } from "../seat/input";
import { displayOf, type Seat } from "../seat/seat";
import { Surface } from "../surface/surface";
import { DeviceSource, type DragSource } from "./data-source";
import { Drag } from "./drag";
import { FocusedDevices } from "./focused-devices";
import { offerSelection } from "./transfer";

const ICON_ROLE = "drag_icon";

const bySeat = new WeakMap<Seat, DataDevices>();

/** wl_data_device_manager: gives clients `seat.selection`, and drag and drop. */
export class DataDevices extends Global<WlDataDeviceManager> {
  readonly #seat: Seat;
  readonly #devices: FocusedDevices<WlDataDevice>;

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), WlDataDeviceManager, { version: 3 });
    this.#seat = seat;
    this.#devices = new FocusedDevices<WlDataDevice>(seat, seat.selection, (device) => {
      const offer = offerSelection(seat.selection, () => device.send("dataOffer"));
      offer?.handle({
        finish: () => {
          throw offer.error("invalidFinish", "the offer is not that of a drag");
        },
        setActions: () => {
          throw offer.error("invalidOffer", "the offer is not that of a drag");
        },
      });
      device.send("selection", offer);
    }).destroyWith(this);
    bySeat.set(seat, this);
  }

  /** Those that serve a seat, if any do. */
  static of(seat: Seat): DataDevices | null {
    return bySeat.get(seat) ?? null;
  }

  /** Starts a drag of the compositor's own, which follows `press`. If another is under way, it is abandoned at once. */
  startDrag(source: DragSource, press: Press): void {
    const seat = this.#seat;
    if (seat.drag) source.abandon();
    else seat[internal.beginDrag](new Drag({ seat, devices: this.#devices, client: null, source, icon: null, press }));
  }

  protected override bind(resource: Resource<WlDataDeviceManager>): void {
    resource.handle({
      createDataSource: (source) => new DeviceSource(source),
      getDataDevice: (device) => this.#addDevice(device),
    });
  }

  #addDevice(device: Resource<WlDataDevice>): void {
    const seat = this.#seat;
    this.#devices.add(device);
    device.handle({
      setSelection: (resource, serial) => {
        const source = resource?.owner(DeviceSource) ?? null;
        if (source?.actions !== undefined) throw source.resource.error("invalidSource", "it has the actions of a drag");
        // GTK 3 sets one source again and again, so only one that was dragged counts as used here.
        if (source?.used && !source.destroyed && source !== seat.selection.source) {
          throw device.error("usedSource", `${resource} is being dragged`);
        }
        if (source) source.used = true;
        seat[internal.requestSelection]({ client: device.client, selection: seat.selection, source, serial });
      },
      startDrag: (resource, origin, iconResource, serial) => {
        const icon = iconResource && Surface.from(iconResource);
        if (icon && !icon.canTakeRole(ICON_ROLE)) throw device.error("role", `${icon} has another role`);
        icon?.takeRole(ICON_ROLE);
        const source = resource?.owner(DeviceSource) ?? null;
        if (source?.used) throw device.error("usedSource", `${resource} was used before`);
        if (source) source.used = true;
        const press = seat.findPress(device.client, serial);
        if (seat.drag || press?.surface?.tree.root !== Surface.from(origin).tree.root) return source?.abandon();
        seat[internal.beginDrag](
          new Drag({ seat, devices: this.#devices, client: device.client, source, icon, press }),
        );
      },
    });
  }
}
