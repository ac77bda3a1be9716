import {
  type OrgKdePlasmaVirtualDesktop,
  OrgKdePlasmaVirtualDesktopManagement,
} from "../../../../protocols/org-kde-plasma-virtual-desktop";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Workspace, WorkspaceList } from "../windows/workspace-list";

/** org_kde_plasma_virtual_desktop_management: lets Plasma's pager list and switch workspaces. They form one row. */
export class PlasmaVirtualDesktops extends Global<OrgKdePlasmaVirtualDesktopManagement> {
  readonly #list: WorkspaceList;

  constructor(display: Display, list: WorkspaceList) {
    super(display, OrgKdePlasmaVirtualDesktopManagement, { version: 2, privileged: true });
    this.#list = list;
  }

  protected override bind(resource: Resource<OrgKdePlasmaVirtualDesktopManagement>): void {
    const list = this.#list;
    let told: readonly Workspace[] = [];
    const describe = (): void => {
      if (told === list.all) return;
      for (const { id } of told.filter((workspace) => !list.all.includes(workspace)))
        resource.send("desktopRemoved", id);
      for (const [index, workspace] of list.all.entries())
        if (!told.includes(workspace)) resource.send("desktopCreated", workspace.id, index);
      told = list.all;
      resource.send("done");
    };
    resource.onDestroy(list.on("change", describe));
    resource.handle({
      getVirtualDesktop: (desktop, id) => {
        const workspace = list.find(id);
        if (workspace) new VirtualDesktop(desktop, workspace, list);
        else desktop.send("removed");
      },
      requestCreateVirtualDesktop: (name, position) =>
        // The position is unsigned on the wire, but the protocol speaks of negative ones.
        list.request({ type: "add", name: checkText(resource.client, name), index: Math.max(0, position | 0) }),
      requestRemoveVirtualDesktop: (id) => {
        const workspace = list.find(id);
        if (workspace) list.request({ type: "remove", workspace });
      },
    });
    resource.send("rows", 1);
    describe();
  }
}

class VirtualDesktop extends ResourceObject<OrgKdePlasmaVirtualDesktop> {
  #active = false;

  constructor(resource: Resource<OrgKdePlasmaVirtualDesktop>, workspace: Workspace, list: WorkspaceList) {
    super(resource);
    this.handle({ requestActivate: () => list.request({ type: "activate", workspace }) });
    this.onDestroy(
      list.on("change", () => {
        if (this.#setActive(list.active === workspace)) this.send("done");
        if (list.all.includes(workspace)) return;
        this.send("removed");
        this.destroy();
      }),
    );
    this.send("desktopId", workspace.id);
    this.send("name", workspace.name);
    this.#setActive(list.active === workspace);
    this.send("done");
  }

  /** Returns whether that was news. */
  #setActive(active: boolean): boolean {
    if (active === this.#active) return false;
    this.#active = active;
    this.send(active ? "activated" : "deactivated");
    return true;
  }
}
