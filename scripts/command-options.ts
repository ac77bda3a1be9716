import { join } from "node:path";
import type { BuildConfig, BunPlugin } from "bun";
import manifest from "../package.json";

/** What to build for one command: the command line, without the code of the other commands. */
export function commandOptions(name: string): BuildConfig {
  const isOther = (path: string): boolean => name !== "completions" && !path.endsWith(`/${name}`);
  const leaveOutOthers: BunPlugin = {
    name: "leave out other commands",
    setup: (build) =>
      void build.onResolve({ filter: /^\.\.\/commands\/\w+$/ }, ({ path }) =>
        isOther(path) ? { path, external: true } : undefined,
      ),
  };
  return {
    entrypoints: [join(import.meta.dir, "../src/cli.ts")],
    target: "bun",
    // The rest are large, and loaded only on demand.
    external: Object.keys(manifest.dependencies).filter((dependency) => !["citty", "consola"].includes(dependency)),
    plugins: [leaveOutOthers],
  };
}
