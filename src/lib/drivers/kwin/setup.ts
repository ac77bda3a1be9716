// KWin takes pictures for an executable that a .desktop file names. Naming Bun would let in every program that runs on
// it, so the grant goes to a private copy, which wltk starts for each picture.

import { constants, copyFileSync, existsSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { causeOf, WltkError } from "../../base/errors";
import { replaceFile } from "../../base/files";
import { userPath } from "../../base/folders";

export function grantedExecutable(): string {
  return userPath("XDG_DATA_HOME", "wltk/wltk-capture");
}

export function grantFile(): string {
  return userPath("XDG_DATA_HOME", "applications/wltk-capture.desktop");
}

/** A copy of another Bun, or of another wltk, may not run today's code. */
export function grantState(): "absent" | "outdated" | "granted" {
  const copy = statSync(grantedExecutable(), { throwIfNoEntry: false });
  if (!copy || !existsSync(grantFile())) return "absent";
  return copy.size === statSync(process.execPath).size ? "granted" : "outdated";
}

export async function installGrant(): Promise<void> {
  const executable = grantedExecutable();
  if (/["`$\\%\n]/.test(executable)) throw new WltkError("write", `a .desktop file cannot name ${executable}`);
  if (!cacheBuilder()) throw new WltkError("unsupported", "cannot find kbuildsycoca6; is KDE Plasma installed?");
  try {
    mkdirSync(dirname(grantFile()), { recursive: true });
    mkdirSync(dirname(executable), { recursive: true, mode: 0o700 });
    copyFileSync(process.execPath, `${executable}.new`, constants.COPYFILE_FICLONE);
    renameSync(`${executable}.new`, executable);
  } catch (cause) {
    if (existsSync(`${executable}.new`)) rmSync(`${executable}.new`);
    throw new WltkError("write", `cannot write ${executable}: ${causeOf(cause)}`, { cause });
  }
  const entry = [
    "[Desktop Entry]",
    "Type=Application",
    "Name=wltk",
    "NoDisplay=true",
    `Exec=${/^[\w/.-]+$/.test(executable) ? executable : `"${executable}"`}`,
    "X-KDE-DBUS-Restricted-Interfaces=org.kde.KWin.ScreenShot2",
  ];
  await replaceFile(grantFile(), `${entry.join("\n")}\n`);
  rebuildCache();
}

/** Returns whether there was anything to remove. */
export function removeGrant(): boolean {
  const files = [grantFile(), grantedExecutable()].filter((path) => existsSync(path));
  for (const path of files) rmSync(path);
  if (files.length > 0) rebuildCache();
  return files.length > 0;
}

function cacheBuilder(): string | null {
  return Bun.which("kbuildsycoca6") ?? Bun.which("kbuildsycoca5");
}

/** KWin reads .desktop files from a cache. */
function rebuildCache(): void {
  const builder = cacheBuilder();
  if (builder) Bun.spawnSync([builder], { stdout: "ignore", stderr: "ignore" });
}
