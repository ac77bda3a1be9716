// The folders of the XDG Base Directory Specification.

import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

const DEFAULTS = { XDG_DATA_HOME: ".local/share", XDG_STATE_HOME: ".local/state" } as const;

/** A path in one of the user's folders. The specification has a variable that is not absolute ignored. */
export function userPath(variable: keyof typeof DEFAULTS, ...parts: string[]): string {
  const folder = process.env[variable] ?? "";
  return join(isAbsolute(folder) ? folder : join(homedir(), DEFAULTS[variable]), ...parts);
}

/** Where data files are looked for, the user's own folder first. */
export function dataFolders(): string[] {
  const system = (process.env.XDG_DATA_DIRS || "/usr/local/share:/usr/share").split(":");
  return [userPath("XDG_DATA_HOME"), ...system.filter(isAbsolute)];
}
