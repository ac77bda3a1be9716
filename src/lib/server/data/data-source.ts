import { WlDataDeviceManager, type WlDataSource } from "../../../../protocols/wayland";
import type { Resource } from "../core/resource";
import type { DataSource } from "./selection";
import { ClientSource } from "./transfer";

const { none, copy, move, ask } = WlDataDeviceManager.DndAction;

export const ALL_ACTIONS = copy | move | ask;
/** Before this version there were no actions, and every drag was a copy. */
export const ACTIONS_VERSION = 3;

/** What is dragged, from a client or from the compositor itself. It is told how the drag goes. */
export interface DragSource extends DataSource {
  /** The bits of `WlDataDeviceManager.DndAction` that it allows. */
  readonly dragActions: number;
  /** The target would take this type; or for null, none. */
  typeChosen(mimeType: string | null): void;
  actionChosen(action: number): void;
  /** The target has taken the drop, and may still ask for the data. */
  dropped(): void;
  /** The target is done with the data. This destroys it. */
  finished(): void;
  /** The drag came to nothing. This destroys it. */
  abandon(): void;
}

/** A wl_data_source: for the clipboard, or for a drag. */
export class DeviceSource extends ClientSource<WlDataSource> implements DragSource {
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

  get dragActions(): number {
    return this.actions ?? (this.resource.version < ACTIONS_VERSION ? copy : none);
  }

  typeChosen(mimeType: string | null): void {
    if (!this.destroyed) this.resource.send("target", mimeType);
  }

  actionChosen(action: number): void {
    if (!this.destroyed) this.resource.send("action", action);
  }

  dropped(): void {
    if (!this.destroyed) this.resource.send("dndDropPerformed");
  }

  finished(): void {
    if (!this.destroyed) this.resource.send("dndFinished");
    this.destroy();
  }

  /** An older source hears of being replaced, and of nothing else. */
  abandon(): void {
    if (this.resource.version >= ACTIONS_VERSION) this.cancel();
    else this.destroy();
  }
}
