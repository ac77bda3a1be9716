import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { causeOf, WltkError } from "./errors";

/**
 * Gives `path` new contents in one step, so that a failure leaves the old ones. A symlink stays, and its target is
 * replaced; a pipe or a device is written to.
 */
export async function replaceFile(path: string, contents: Uint8Array | string): Promise<void> {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    const target = !old || old.isFile() ? followLinks(path) : null;
    if (target === null) await require("node:fs/promises").writeFile(path, contents);
    else writeAndRename(target, contents, old?.mode);
  } catch (cause) {
    throw new WltkError("write", `cannot write ${path}: ${causeOf(cause)}`, { cause });
  }
}

/** As `replaceFile`, for a process that is about to exit, and a path that is no pipe or device. */
export function replaceFileSync(path: string, contents: Uint8Array | string): void {
  try {
    writeAndRename(followLinks(path) ?? path, contents, statSync(path, { throwIfNoEntry: false })?.mode);
  } catch (cause) {
    throw new WltkError("write", `cannot write ${path}: ${causeOf(cause)}`, { cause });
  }
}

/** Fails now for a file that has no folder to be in, rather than after the work that is to fill it. */
export function requireFolderOf(path: string): void {
  if (!existsSync(`${folderOf(path)}.`))
    throw new WltkError("write", `cannot write ${path}: no such file or directory`);
}

function writeAndRename(path: string, contents: Uint8Array | string, oldMode: number | undefined): void {
  if (oldMode !== undefined) accessSync(path, constants.W_OK);
  const temporary = `${folderOf(path)}.wltk-${process.pid}-${Math.random().toString(36).slice(2)}`;
  try {
    writeFileSync(temporary, contents, { flag: "wx", mode: oldMode });
    if (oldMode !== undefined) chmodSync(temporary, oldMode);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Where a chain of symlinks ends, whether or not a file is there. Null if it names a descriptor, as /dev/stdout does. */
function followLinks(path: string): string | null {
  let link: string;
  try {
    link = readlinkSync(path);
  } catch {
    return path;
  }
  if (realpathSync(folderOf(path) || ".").startsWith("/proc/")) return null;
  return followLinks(link.startsWith("/") ? link : folderOf(path) + link);
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}
