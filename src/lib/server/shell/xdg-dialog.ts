import { type XdgDialogV1, XdgWmDialogV1 } from "../../../../protocols/xdg-dialog-v1";
import type { Display } from "../core/display";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Toplevel } from "./xdg-toplevel";

/** What a client says of a dialog. It counts only while the window has a parent. */
export interface DialogHint {
  /** Whether it must be closed before its parent can be used again. */
  readonly modal: boolean;
}

/** xdg_wm_dialog_v1: `of(surface)` says whether a window is a dialog, and a modal one. */
export class XdgDialogs extends HintGlobal<XdgWmDialogV1, DialogHint> {
  constructor(display: Display) {
    super(display, XdgWmDialogV1, { version: 1 });
  }

  protected override bind(resource: Resource<XdgWmDialogV1>): void {
    resource.handle({
      getXdgDialog: (dialog, toplevelResource) => {
        const toplevel = toplevelResource.owner(Toplevel);
        if (!toplevel) return;
        if (this.of(toplevel.surface)) throw resource.error("alreadyUsed", `${toplevel} is a dialog already`);
        this.#serve(dialog, toplevel);
      },
    });
  }

  #serve(resource: Resource<XdgDialogV1>, toplevel: Toplevel): void {
    const { surface } = toplevel;
    this.setNow(surface, { modal: false });
    resource.handle({
      setModal: () => this.setNow(surface, { modal: true }),
      unsetModal: () => this.setNow(surface, { modal: false }),
    });
    new ResourceObject(resource).destroyWith(toplevel).onDestroy(() => this.setNow(surface, null));
  }
}
