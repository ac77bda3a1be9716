import { OrgKdePlasmaActivationFeedback } from "../../../../protocols/plasma-window-management";
import { Destroyable } from "../../base/lifetime";
import type { Display } from "../core/display";
import { Global } from "../core/global";

/** org_kde_plasma_activation_feedback: tells a taskbar that a program is starting. */
export class PlasmaActivationFeedback extends Global<OrgKdePlasmaActivationFeedback> {
  constructor(display: Display) {
    super(display, OrgKdePlasmaActivationFeedback, { version: 1, privileged: true });
  }

  /** Announces a start. Destroy the result when the program has its window, or is given up on. */
  begin(appId: string): Destroyable {
    const start = new Destroyable().destroyWith(this);
    for (const resource of this.resources) {
      const activation = resource.send("activation");
      activation.send("appId", appId);
      activation.onDestroy(start.onDestroy(() => activation.send("finished")));
    }
    return start;
  }
}
