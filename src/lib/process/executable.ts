import { resolve } from "node:path";
import { messageOf, WltkError } from "../base/errors";
import { Access, canAccess, nodeFs, statusOf } from "../ffi/files";
import { describeErrno, Errno, SystemError } from "../ffi/libc";

/** Where execvp looks when PATH is not set. */
const DEFAULT_PATH = "/bin:/usr/bin";

/** Searches as execvp does, for a program that is to run in `cwd`. An empty entry of PATH is that folder. */
export function findExecutable(name: string, cwd = ".", searchPath = DEFAULT_PATH): string {
  for (const folder of searchPath.split(":")) {
    const file = `${folder || "."}/${name}`;
    if (isExecutable(file.startsWith("/") ? file : `${cwd}/${file}`)) return file;
  }
  throw new SystemError(`run ${name}`, Errno.EACCES);
}

function isExecutable(path: string): boolean {
  return statusOf(path)?.kind === "file" && canAccess(path, Access.execute);
}

/** The error for a program that would not start. */
export function explainFailure(cause: unknown, name: string, cwd = ".", searchPath = DEFAULT_PATH): WltkError {
  const cannotRun = (reason: string): WltkError =>
    new WltkError("program-cannot-run", `cannot run ${name}: ${reason}`, { cause });
  if (!canAccess(`${cwd}/.`)) return cannotRun(`there is no folder ${cwd}`);
  const folders = name.includes("/") ? [""] : searchPath.split(":");
  const file = name && folders.map((folder) => resolve(cwd, folder, name)).find((path) => canAccess(path));
  if (!file) {
    const message = `cannot run ${name}: no such program${hintFor(name, cwd, searchPath)}`;
    return new WltkError("program-not-found", message, { cause });
  }
  const status = nodeFs().statSync(file);
  if (status.isDirectory()) return cannotRun("it is a folder");
  if ((status.mode & 0o111) === 0) return cannotRun("it is not executable");
  if (!(cause instanceof SystemError)) return cannotRun(messageOf(cause));
  return cannotRun(cause.errno === Errno.ENOENT ? "its interpreter is missing" : describeErrno(cause.errno));
}

/** What may have been meant by a program that is not there. */
function hintFor(name: string, cwd: string, searchPath: string): string {
  const [first = "", ...more] = name.split(" ");
  if (first && more.length > 0 && Bun.which(first, { PATH: searchPath, cwd })) {
    return "; give each argument as a word of its own, or use sh -c";
  }
  const isHere = name !== "" && !name.includes("/") && Bun.which(name, { PATH: resolve(cwd) });
  return isHere ? `; did you mean ./${name}?` : "";
}
