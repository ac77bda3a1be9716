import {
  ZwpPrimarySelectionDeviceManagerV1,
  type ZwpPrimarySelectionDeviceV1,
} from "../../../../protocols/primary-selection-unstable-v1";
import type { Interface } from "../../protocol/interface";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import { displayOf, type Seat } from "../seat/seat";
import { FocusedDevices } from "./focused-devices";
import { ClientSource, offerSelection } from "./transfer";

/** What the two protocols for the primary selection share, which is all but their names. */
export class PrimarySelectionManager extends Global<ZwpPrimarySelectionDeviceManagerV1> {
  readonly #seat: Seat;
  readonly #devices: FocusedDevices<ZwpPrimarySelectionDeviceV1>;

  constructor(seat: Seat, iface: Interface<ZwpPrimarySelectionDeviceManagerV1>) {
    super(displayOf(seat, new.target), iface, { version: 1 });
    this.#seat = seat;
    this.#devices = new FocusedDevices<ZwpPrimarySelectionDeviceV1>(seat, seat.primarySelection, (device) => {
      const offer = offerSelection(seat.primarySelection, () => device.send("dataOffer"));
      device.send("selection", offer);
    }).destroyWith(this);
  }

  protected override bind(resource: Resource<ZwpPrimarySelectionDeviceManagerV1>): void {
    resource.handle({
      createSource: (source) => new ClientSource(source),
      getDevice: (device) => {
        this.#devices.add(device);
        device.handle({
          setSelection: (sourceResource, serial) => {
            const [seat, source] = [this.#seat, sourceResource?.owner(ClientSource) ?? null];
            seat[internal.requestSelection]({
              client: device.client,
              selection: seat.primarySelection,
              source,
              serial,
            });
          },
        });
      },
    });
  }
}

/** zwp_primary_selection_device_manager_v1: gives clients `seat.primarySelection`, which a middle click pastes. */
export class PrimarySelectionDevices extends PrimarySelectionManager {
  constructor(seat: Seat) {
    super(seat, ZwpPrimarySelectionDeviceManagerV1);
  }
}
