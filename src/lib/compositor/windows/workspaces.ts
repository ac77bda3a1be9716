import { WorkspaceList } from "../../server/index";

/** Each costs every pager an object. */
export const MAX_WORKSPACES = 64;

/** A list of one workspace, which grants what pagers ask within the limits. */
export function createWorkspaces(): WorkspaceList {
  const list = new WorkspaceList();
  list.on("request", (request) => {
    const count = list.all.length;
    if (request.type === "activate") list.activate(request.workspace);
    else if (request.type === "remove" && count > 1) list.remove(request.workspace);
    else if (request.type === "add" && count < MAX_WORKSPACES) list.add(request.name, request.index);
  });
  return list;
}
