import { type ExtIdleNotificationV1, ExtIdleNotifierV1 } from "../../../../protocols/ext-idle-notify-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { IdleWatch } from "./idle-watch";

/** ext_idle_notifier_v1: tells a client such as swayidle when the user has been away. You keep the time for each `watch`. */
export class IdleNotifier extends Global<ExtIdleNotifierV1, { watch: [watch: IdleWatch] }> {
  constructor(display: Display) {
    super(display, ExtIdleNotifierV1, { version: 2, privileged: true });
  }

  protected override bind(notifier: Resource<ExtIdleNotifierV1>): void {
    const watch = (resource: Resource<ExtIdleNotificationV1>, timeout: number, inhibitable: boolean): void => {
      const tell = (idle: boolean): void => resource.send(idle ? "idled" : "resumed");
      this.emit("watch", new IdleWatch(timeout, inhibitable, tell).destroyWith(resource));
    };
    notifier.handle({
      getIdleNotification: (resource, timeout) => watch(resource, timeout, true),
      getInputIdleNotification: (resource, timeout) => watch(resource, timeout, false),
    });
  }
}
