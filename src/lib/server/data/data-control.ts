import {
  type ExtDataControlDeviceV1,
  ExtDataControlManagerV1,
  type ExtDataControlSourceV1,
} from "../../../../protocols/ext-data-control-v1";
import { ZwlrDataControlManagerV1 } from "../../../../protocols/wlr-data-control-unstable-v1";
import type { Interface } from "../../protocol/interface";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import { displayOf, type Seat } from "../seat/seat";
import type { Selection } from "./selection";
import { ClientSource, offerSelection } from "./transfer";

// The two protocols differ in their names alone, so the types of one serve both. Both have the primary selection
// from their newest version on.
const MANAGERS = {
  ext: { manager: ExtDataControlManagerV1, version: 1 },
  wlr: { manager: ZwlrDataControlManagerV1 as Interface as Interface<ExtDataControlManagerV1>, version: 2 },
};

/** ext_data_control_manager_v1 or zwlr_data_control_manager_v1: both clipboards, for a client without focus. */
export class DataControl extends Global<ExtDataControlManagerV1> {
  readonly #seat: Seat;

  constructor(seat: Seat, flavor: "ext" | "wlr") {
    super(displayOf(seat, new.target), MANAGERS[flavor].manager, {
      version: MANAGERS[flavor].version,
      privileged: true,
    });
    this.#seat = seat;
  }

  protected override bind(resource: Resource<ExtDataControlManagerV1>): void {
    resource.handle({ createDataSource: addSource, getDataDevice: (device) => this.#addDevice(device) });
  }

  #addDevice(device: Resource<ExtDataControlDeviceV1>): void {
    const { selection, primarySelection } = this.#seat;
    const set = (target: Selection, resource: Resource<ExtDataControlSourceV1> | null): void => {
      const source = resource?.owner(ClientSource) ?? null;
      if (source?.used) throw device.error("usedSource", `${resource} was used before`);
      if (source) source.used = true;
      this.#seat[internal.requestSelection]({ client: device.client, selection: target, source, serial: null });
    };
    const follow = (target: Selection, event: "selection" | "primarySelection"): void => {
      const announce = (): void => {
        const offer = offerSelection(target, () => device.send("dataOffer"));
        device.send(event, offer);
      };
      device.onDestroy(target.on("change", announce));
      announce();
    };
    device.handle({
      setSelection: (source) => set(selection, source),
      setPrimarySelection: (source) => set(primarySelection, source),
    });
    follow(selection, "selection");
    if (device.version === this.version) follow(primarySelection, "primarySelection");
  }
}

function addSource(resource: Resource<ExtDataControlSourceV1>): void {
  const source = new ClientSource(resource);
  resource.handle({
    offer: (mimeType) => {
      if (source.used) throw resource.error("invalidOffer", "a type was added after the source was used");
      source.offer(mimeType);
    },
  });
}
