import { OrgKdeKwinAppmenuManager } from "../../../../protocols/appmenu";
import type { Display } from "../core/display";
import { checkText } from "../core/limits";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";

/** Where a window's menu bar is on the session bus, as a com.canonical.dbusmenu object. */
export interface AppMenuAddress {
  readonly service: string;
  readonly path: string;
}

/** org_kde_kwin_appmenu_manager: `of(surface)` says where a global menu finds a window's menu bar. */
export class KdeAppMenus extends HintGlobal<OrgKdeKwinAppmenuManager, AppMenuAddress> {
  constructor(display: Display) {
    super(display, OrgKdeKwinAppmenuManager, { version: 2 });
  }

  protected override bind(resource: Resource<OrgKdeKwinAppmenuManager>): void {
    resource.handle({
      create: (menu, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        menu.onDestroy(() => this.withdraw(surface, menu));
        menu.handle({
          setAddress: (service, path) => {
            // The two are passed on in one message.
            checkText(menu.client, service + path);
            this.setNow(surface, { service, path }, menu);
          },
        });
      },
    });
  }
}
