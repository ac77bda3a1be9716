export { WorkArea as Workspace } from "./windows/work-area";
