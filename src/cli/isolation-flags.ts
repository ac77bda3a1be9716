import type { IsolationOptions } from "../lib/host/isolation";
import type { Flags, FlagValues } from "./command";

/** The flags of every command that runs a program. */
export const ISOLATION_FLAGS = {
  dbus: {
    type: "string",
    options: ["private", "inherit", "none"],
    description: "The program's session bus (default: never a desktop's)",
  },
  "temp-home": { type: "boolean", description: "Give the program an empty home folder, and remove it at the end" },
} as const satisfies Flags;

export function isolationOptions(flags: FlagValues<typeof ISOLATION_FLAGS>): IsolationOptions {
  return { dbus: flags.dbus, tempHome: flags["temp-home"] };
}
