import { Emitter } from "../../base/emitter";
import { UsageError } from "../../base/errors";

/** A set of windows that are shown together. Plasma calls it a virtual desktop. */
export interface Workspace {
  /** Never used twice in one list. */
  readonly id: string;
  readonly name: string;
}

/** What a client asks of the workspaces. The compositor decides. */
export type WorkspaceRequest =
  | { readonly type: "activate" | "remove"; readonly workspace: Workspace }
  /** Without an `index`, it goes last. */
  | { readonly type: "add"; readonly name: string; readonly index?: number };

/** The workspaces that pagers list. There is always one that is active, on all outputs. */
export class WorkspaceList extends Emitter<{ change: []; request: [request: WorkspaceRequest] }> {
  #all: readonly Workspace[] = [];
  #lastNumber = 0;
  #active = this.add();

  get all(): readonly Workspace[] {
    return this.#all;
  }

  get active(): Workspace {
    return this.#active;
  }

  /** Without a name, it is called by its number. */
  add(name = "", index: number = this.#all.length): Workspace {
    const workspace = { id: `workspace-${++this.#lastNumber}`, name: name || String(this.#lastNumber) };
    this.#all = this.#all.toSpliced(index, 0, workspace);
    this.emit("change");
    return workspace;
  }

  activate(workspace: Workspace): void {
    this.#indexOf(workspace);
    if (workspace === this.#active) return;
    this.#active = workspace;
    this.emit("change");
  }

  /** If it is the active one, its neighbour takes over. */
  remove(workspace: Workspace): void {
    const index = this.#indexOf(workspace);
    const neighbour = this.#all[index - 1] ?? this.#all[index + 1];
    if (!neighbour) throw new UsageError("the last workspace cannot be removed");
    if (workspace === this.#active) this.#active = neighbour;
    this.#all = this.#all.toSpliced(index, 1);
    this.emit("change");
  }

  /** Passes a request on to the compositor, unless its workspace is gone. */
  request(request: WorkspaceRequest): void {
    if (request.type === "add" || this.#all.includes(request.workspace)) this.emit("request", request);
  }

  /** The workspace that has this id, if any. */
  find(id: string): Workspace | undefined {
    return this.#all.find((workspace) => workspace.id === id);
  }

  #indexOf(workspace: Workspace): number {
    const index = this.#all.indexOf(workspace);
    if (index < 0) throw new UsageError(`the workspace ${workspace?.name} is not in the list`);
    return index;
  }
}
