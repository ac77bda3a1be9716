import {
  ExtWorkspaceGroupHandleV1,
  ExtWorkspaceHandleV1,
  ExtWorkspaceManagerV1,
} from "../../../../protocols/ext-workspace-v1";
import { packUint32 } from "../../protocol/arguments";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Output } from "../output/output";
import { OutputMembership } from "./output-membership";
import type { Workspace, WorkspaceList, WorkspaceRequest } from "./workspace-list";

const { activate, remove } = ExtWorkspaceHandleV1.WorkspaceCapabilities;
const MAX_UNCOMMITTED = 1024;

/** ext_workspace_manager_v1: lets a pager list and switch workspaces. They form one group, over all outputs. */
export class ExtWorkspaces extends Global<ExtWorkspaceManagerV1> {
  readonly #list: WorkspaceList;
  readonly #managers = new Set<Manager>();
  #outputs: readonly Output[] = [];

  constructor(display: Display, list: WorkspaceList) {
    super(display, ExtWorkspaceManagerV1, { version: 1, privileged: true });
    this.#list = list;
    // Deferred, so that all that one commit changes comes before one `done`.
    this.onDestroy(list.on("change", () => display.defer(this.#describe)));
  }

  /** Says which outputs there are. */
  setOutputs(outputs: readonly Output[]): void {
    this.#outputs = outputs;
    this.#describe();
  }

  protected override bind(resource: Resource<ExtWorkspaceManagerV1>): void {
    const manager = new Manager(resource, this.#list);
    this.#managers.add(manager);
    manager.onDestroy(() => this.#managers.delete(manager));
    manager.describe(this.#outputs);
  }

  readonly #describe = (): void => {
    for (const manager of this.#managers) manager.describe(this.#outputs);
  };
}

/** A workspace's handle, and what it was last told. */
interface Told {
  readonly handle: Resource<ExtWorkspaceHandleV1>;
  index?: number;
  active?: boolean;
}

class Manager extends ResourceObject<ExtWorkspaceManagerV1> {
  readonly #list: WorkspaceList;
  readonly #group: Resource<ExtWorkspaceGroupHandleV1>;
  readonly #outputs: OutputMembership;
  readonly #told = new Map<Workspace, Told>();
  readonly #uncommitted: WorkspaceRequest[] = [];

  constructor(resource: Resource<ExtWorkspaceManagerV1>, list: WorkspaceList) {
    super(resource);
    this.#list = list;
    const group = resource.send("workspaceGroup");
    this.#group = group.handle({
      createWorkspace: (name) => this.#queue({ type: "add", name: checkText(this.client, name) }),
    });
    group.send("capabilities", ExtWorkspaceGroupHandleV1.GroupCapabilities.createWorkspace);
    this.#outputs = new OutputMembership(this.client, {
      enter: (output) => group.send("outputEnter", output),
      leave: (output) => group.send("outputLeave", output),
      done: () => this.send("done"),
    });
    this.#outputs.destroyWith(group).destroyWith(this);
    this.handle({
      commit: () => {
        for (const request of this.#uncommitted.splice(0)) list.request(request);
      },
      stop: () => this.send("finished"),
    });
  }

  describe(outputs: readonly Output[]): void {
    const { all } = this.#list;
    const gone = [...this.#told].filter(([workspace]) => !all.includes(workspace));
    for (const [workspace, { handle }] of gone) this.#withdraw(workspace, handle);
    const changes = all.map((workspace, index) => this.#update(workspace, index));
    if (this.#outputs.update(outputs) || gone.length > 0 || changes.includes(true)) this.send("done");
  }

  /** Returns whether it had anything to tell. */
  #update(workspace: Workspace, index: number): boolean {
    const isNew = !this.#told.has(workspace);
    const told = this.#told.get(workspace) ?? this.#announce(workspace);
    const { handle } = told;
    const active = workspace === this.#list.active;
    if (handle.destroyed || (told.index === index && told.active === active)) return false;
    if (told.index !== index) handle.send("coordinates", packUint32([index]));
    if (told.active !== active) handle.send("state", active ? ExtWorkspaceHandleV1.State.active : 0);
    if (isNew && !this.#group.destroyed) this.#group.send("workspaceEnter", handle);
    Object.assign(told, { index, active });
    return true;
  }

  /** It gets no `id` event, which is for workspaces that outlast the session. */
  #announce(workspace: Workspace): Told {
    const handle = this.resource.send("workspace").handle({
      activate: () => this.#queue({ type: "activate", workspace }),
      remove: () => this.#queue({ type: "remove", workspace }),
    });
    handle.send("name", workspace.name);
    handle.send("capabilities", activate | remove);
    const told = { handle };
    this.#told.set(workspace, told);
    return told;
  }

  #withdraw(workspace: Workspace, handle: Resource<ExtWorkspaceHandleV1>): void {
    this.#told.delete(workspace);
    if (handle.destroyed) return;
    if (!this.#group.destroyed) this.#group.send("workspaceLeave", handle);
    handle.send("removed");
    handle.makeInert();
  }

  #queue(request: WorkspaceRequest): void {
    if (this.#uncommitted.push(request) > MAX_UNCOMMITTED)
      throw this.client.overLimit("workspace requests before a commit", MAX_UNCOMMITTED);
  }
}
