// The folders of the XDG Base Directory Specification.

import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";

type Variables = Readonly<Record<string, string | undefined>>;

const DEFAULTS = { XDG_DATA_HOME: ".local/share", XDG_STATE_HOME: ".local/state" } as const;
const SYSTEM_DATA = ["/usr/local/share", "/usr/share"];

/** A path in one of the user's folders. */
export function userPath(variable: keyof typeof DEFAULTS, ...parts: string[]): string {
  return join(userFolder(variable, process.env), ...parts);
}

/** Where data files are looked for, the user's own folder first. */
export function dataFolders(env: Variables = process.env): string[] {
  const system = env.XDG_DATA_DIRS ? env.XDG_DATA_DIRS.split(":") : SYSTEM_DATA;
  return [userFolder("XDG_DATA_HOME", env), ...system].filter(isAbsolute);
}

/** The same, and the system's own folders even if XDG_DATA_DIRS leaves them out. */
export function allDataFolders(env: Variables): string[] {
  return [...new Set([...dataFolders(env), ...SYSTEM_DATA].map((folder) => resolve(folder)))];
}

/** The specification has a variable that is not absolute ignored. */
function userFolder(variable: keyof typeof DEFAULTS, env: Variables): string {
  const folder = env[variable] ?? "";
  return isAbsolute(folder) ? folder : join(env.HOME || homedir(), DEFAULTS[variable]);
}
