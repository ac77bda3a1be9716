/** The release build sets it: the way from the folder of a bundled command to the package's. */
declare const BUNDLE_TO_PACKAGE: string | undefined;
/** The release build sets it in the commands that it compiles to machine code. */
declare const IS_MACHINE_CODE: true | undefined;

/** The folder of the machine code that is running, if any. Such code cannot find its own file, so bin/wltk says. */
export function machineCodeFolder(): string | undefined {
  return typeof IS_MACHINE_CODE === "boolean" ? process.argv[2] : undefined;
}

/** What the user wrote after `wltk`. */
export function commandLine(): string[] {
  return process.argv.slice(machineCodeFolder() === undefined ? 2 : 3);
}

/** A path in wltk's own package. In the single executable only Bun can open it, and no library or other program. */
export function packagePath(path: string): string {
  const { dirname, resolve }: typeof import("node:path") = require("node:path");
  if (typeof BUNDLE_TO_PACKAGE !== "string") return resolve(import.meta.dir, "../../..", path);
  return resolve((machineCodeFolder() ?? dirname(Bun.main)) + BUNDLE_TO_PACKAGE, path);
}

/** The jobs that wltk does in a process of their own. src/helper.ts has the code of each. */
export type Helper = "forward" | "kwin-capture" | "clipboard";

/** The first argument with which the single executable runs a helper. */
export const HELPER_ARGUMENT = "--run-helper";

/** The command line that starts a helper. */
export function helperCommand(helper: Helper, ...args: string[]): string[] {
  const script = ["--no-env-file", "--config=/dev/null", packagePath("src/helper.ts")];
  return [process.execPath, ...(isOwnExecutable() ? [HELPER_ARGUMENT] : script), helper, ...args];
}

export function isOwnExecutable(): boolean {
  return typeof BUNDLE_TO_PACKAGE === "string" && Bun.isStandaloneExecutable && !machineCodeFolder();
}

/** Whether this process is wltk's, and not a program that uses the library. */
export function isOwnCommand(): boolean {
  return typeof BUNDLE_TO_PACKAGE === "string" || Bun.main.startsWith(`${packagePath("src")}/`);
}
