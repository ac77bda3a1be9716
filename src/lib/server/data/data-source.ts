import { WlDataDeviceManager, type WlDataSource } from "../../../../protocols/wayland";
import type { Resource } from "../core/resource";
import { ClientSource } from "./transfer";

const { copy, move, ask } = WlDataDeviceManager.DndAction;

export const ALL_ACTIONS = copy | move | ask;
/** Before this version there were no actions, and every drag was a copy. */
export const ACTIONS_VERSION = 3;

/** A wl_data_source: for the clipboard, or for a drag. */
export class DeviceSource extends ClientSource<WlDataSource> {
  /** Set only for a drag. */
  actions: number | undefined;

  constructor(readonly resource: Resource<WlDataSource>) {
    super(resource);
    resource.handle({
      setActions: (actions) => {
        if (actions & ~ALL_ACTIONS) throw resource.error("invalidActionMask", `there are no actions ${actions}`);
        if (this.actions !== undefined || this.used)
          throw resource.error("invalidSource", "actions are set once, before a drag");
        this.actions = actions;
      },
    });
  }

  /** Ends a drag that came to nothing. An older source hears of being replaced, and of nothing else. */
  abandon(): void {
    if (this.resource.version >= ACTIONS_VERSION) this.cancel();
    else this.destroy();
  }
}
