import { OrgKdeKwinIdle } from "../../../../protocols/idle";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import { IdleWatch } from "./idle-watch";

/** org_kde_kwin_idle: the forerunner of `IdleNotifier`, with the same event. */
export class KdeIdle extends Global<OrgKdeKwinIdle, { watch: [watch: IdleWatch] }> {
  constructor(display: Display) {
    super(display, OrgKdeKwinIdle, { version: 1, privileged: true });
  }

  protected override bind(manager: Resource<OrgKdeKwinIdle>): void {
    manager.handle({
      getIdleTimeout: (resource, _seat, timeout) => {
        const watch = new IdleWatch(timeout, true, (idle) => resource.send(idle ? "idle" : "resumed"));
        resource.handle({ simulateUserActivity: () => watch[internal.restart]() });
        this.emit("watch", watch.destroyWith(resource));
      },
    });
  }
}
