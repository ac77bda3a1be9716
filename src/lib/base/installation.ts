import { dirname, resolve } from "node:path";

/** The release build sets it: the way from the folder of a bundled command to the package's. */
declare const BUNDLE_TO_PACKAGE: string | undefined;

/** A path in wltk's own package. In the single executable only Bun can open it, and no library or other program. */
export function packagePath(path: string): string {
  const root =
    typeof BUNDLE_TO_PACKAGE === "string" ? dirname(Bun.main) + BUNDLE_TO_PACKAGE : `${import.meta.dir}/../../..`;
  return resolve(root, path);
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
  return typeof BUNDLE_TO_PACKAGE === "string" && Bun.isStandaloneExecutable;
}

/** Whether this process is wltk's, and not a program that uses the library. */
export function isOwnCommand(): boolean {
  return typeof BUNDLE_TO_PACKAGE === "string" || Bun.main.startsWith(`${packagePath("src")}/`);
}
