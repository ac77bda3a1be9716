import {
  ZwpPrimarySelectionDeviceManagerV1,
  type ZwpPrimarySelectionDeviceV1,
} from "../../../../protocols/primary-selection-unstable-v1";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import type { Seat } from "../seat/seat";
import { FocusedDevices } from "./focused-devices";
import type { Selection } from "./selection";
import { ClientSource, offerSelection } from "./transfer";

/** zwp_primary_selection_device_manager_v1: gives clients `seat.primarySelection`, which a middle click pastes. */
export class PrimarySelectionDevices extends Global<ZwpPrimarySelectionDeviceManagerV1> {
  readonly #selection: Selection;
  readonly #devices: FocusedDevices<ZwpPrimarySelectionDeviceV1>;

  constructor(seat: Seat) {
    super(seat.display, ZwpPrimarySelectionDeviceManagerV1, { version: 1 });
    this.#selection = seat.primarySelection;
    this.#devices = new FocusedDevices<ZwpPrimarySelectionDeviceV1>(seat, this.#selection, (device) => {
      const offer = offerSelection(this.#selection, () => device.send("dataOffer"));
      device.send("selection", offer);
    }).destroyWith(this);
  }

  protected override bind(resource: Resource<ZwpPrimarySelectionDeviceManagerV1>): void {
    resource.handle({
      createSource: (source) => new ClientSource(source),
      getDevice: (device) => {
        this.#devices.add(device);
        device.handle({
          setSelection: (source) => {
            this.#selection.source = source?.owner(ClientSource) ?? null;
          },
        });
      },
    });
  }
}
