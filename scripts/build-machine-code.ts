// Compiles the commands that scripts run most often to machine code, for the Bun that runs this script.
// Usage: bun scripts/build-machine-code.ts FOLDER

import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { $, type CompileBuildOptions } from "bun";
import { commandOptions } from "./command-options";

const COMMANDS = ["globals", "input", "serve", "shot"];
/** These may load sharp, which has shared libraries and so stays on disk. The rest start sooner without that. */
const LOAD_CODE = ["serve", "shot"];
const NATIVE = join(import.meta.dir, "../native");
/** As Bun's own compiler builds them: unoptimised, and with no call that the source does not make. */
const C_FLAGS = [
  "-O0",
  "-shared",
  "-fPIC",
  "-nostdlib",
  "-ffreestanding",
  "-fno-stack-protector",
  "-Wl,--no-undefined",
];

const folder = process.argv[2] as string;
mkdirSync(folder, { recursive: true });

for (const file of readdirSync(NATIVE).filter((name) => name.endsWith(".c"))) {
  await $`cc ${C_FLAGS} ${join(NATIVE, file)} -o ${join(folder, `${file}.so`)}`;
}

for (const name of COMMANDS) {
  const fromDisk = LOAD_CODE.includes(name);
  const compile = { aot: true, runtime: false, allowCodeFromDisk: fromDisk, autoloadPackageJson: fromDisk };
  await Bun.build({
    ...commandOptions(name),
    external: ["sharp"],
    define: { BUNDLE_TO_PACKAGE: '"/../.."', IS_MACHINE_CODE: "true" },
    compile: { ...compile, outfile: join(folder, `${name}.aot`) } as CompileBuildOptions,
  });
}
