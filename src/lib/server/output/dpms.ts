import { OrgKdeKwinDpms, OrgKdeKwinDpmsManager } from "../../../../protocols/dpms";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Output } from "./output";
import type { PowerEvents } from "./output-power";

const { Mode } = OrgKdeKwinDpms;

/** org_kde_kwin_dpms_manager: Plasma's way to put monitors to sleep. Standby and suspend both count as off. */
export class Dpms extends Global<OrgKdeKwinDpmsManager, PowerEvents> {
  constructor(display: Display) {
    super(display, OrgKdeKwinDpmsManager, { version: 1, privileged: true });
  }

  protected override bind(resource: Resource<OrgKdeKwinDpmsManager>): void {
    resource.handle({ get: (dpms, output) => this.#serve(dpms, output.owner(Output)) });
  }

  #serve(dpms: Resource<OrgKdeKwinDpms>, output: Output | null): void {
    const describe = (): void => {
      const isSupported = output?.destroyed === false;
      dpms.send("supported", Number(isSupported));
      dpms.send("mode", isSupported && !output.powered ? Mode.Off : Mode.On);
      dpms.send("done");
    };
    describe();
    if (!output) return;
    // The protocol has no error for a mode that does not exist.
    dpms.handle({
      set: (mode) => mode <= Mode.Off && !output.destroyed && this.emit("request", output, mode === Mode.On),
    });
    dpms.onDestroy(output.on("power", describe));
    dpms.onDestroy(output.onDestroy(describe));
  }
}
