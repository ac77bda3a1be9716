import { GtkPrimarySelectionDeviceManager } from "../../../../protocols/gtk-primary-selection";
import type { ZwpPrimarySelectionDeviceManagerV1 } from "../../../../protocols/primary-selection-unstable-v1";
import type { Interface } from "../../protocol/interface";
import type { Seat } from "../seat/seat";
import { PrimarySelectionManager } from "./primary-selection";

/** gtk_primary_selection_device_manager: `seat.primarySelection` under the name that older GTK programs know. */
export class GtkPrimarySelectionDevices extends PrimarySelectionManager {
  constructor(seat: Seat) {
    super(seat, GtkPrimarySelectionDeviceManager as Interface as Interface<ZwpPrimarySelectionDeviceManagerV1>);
  }
}
