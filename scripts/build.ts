// Builds a release into dist/, or into $WLTK_DIST.
// Usage: bun scripts/build.ts [package] [x64] [arm64]     With no name, all three.
//        bun scripts/build.ts contents                    What `bun pm pack` adds to the sources.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { $ } from "bun";
import manifest from "../package.json";
import { COMMANDS } from "../src/cli/commands";
import { commandOptions } from "./command-options";

const ROOT = join(import.meta.dir, "..");
const OUTPUT = resolve(process.env.WLTK_DIST ?? join(ROOT, "dist"));
/** Inside the package. It is removed after packing. */
const CONTENTS = join(ROOT, "build");

/** The folders in which the code opens files with `packagePath`. */
const ASSETS = ["native", "src"];
const RUNTIMES = { x64: "@oven/bun-linux-x64", arm64: "@oven/bun-linux-aarch64" } as const;
type Arch = keyof typeof RUNTIMES;

const bun = process.execPath;

/** A Bun that the bytecode does not fit runs the bundle's text. */
async function bundleCommand(name: string): Promise<void> {
  await Bun.build({
    ...commandOptions(name),
    outdir: CONTENTS,
    naming: `${name}.js`,
    format: "cjs",
    bytecode: true,
    minify: { whitespace: true, syntax: true },
    define: { BUNDLE_TO_PACKAGE: '"/.."' },
  });
}

async function declareTypes(): Promise<void> {
  const folder = join(CONTENTS, "types");
  await $`${bun} --bun node_modules/.bin/tsc -p tsconfig.types.json --outDir ${folder}`;
  for (const path of new Bun.Glob("**/*.d.ts").scanSync({ cwd: folder, absolute: true })) {
    // `nodenext` wants each import's extension, and a consumer need not have asked for the types that ours use.
    const text = readFileSync(path, "utf8").replace(/(from |module |import |import\()"(\.[^"]*)"/g, '$1"$2.js"');
    writeFileSync(path, `/// <reference lib="esnext.disposable" />\n/// <reference types="bun" />\n${text}`);
  }
}

async function buildContents(): Promise<void> {
  await $`rm -rf ${CONTENTS}`;
  await Promise.all([...Object.keys(COMMANDS).map(bundleCommand), declareTypes()]);
  await buildMachineCode(process.arch as Arch);
}

/** It is made by the Bun that the package comes with, since no other can run it. bin/wltk knows the folder's name. */
async function buildMachineCode(arch: Arch): Promise<void> {
  const runtime = await runtimeFor(arch);
  const lack = !Bun.which("cc") ? "a C compiler" : !existsSync(runtime) ? RUNTIMES[arch] : undefined;
  if (lack) return console.warn(`${lack} is missing, so the package gets no machine code and will start more slowly`);
  const folder = `${basename(RUNTIMES[arch])}-${manifest.optionalDependencies[RUNTIMES[arch]]}`;
  await $`${runtime} scripts/build-machine-code.ts ${join(CONTENTS, folder)}`;
}

async function buildPackage(): Promise<void> {
  const file = join(OUTPUT, "wltk.tgz");
  await $`${bun} pm pack --quiet --filename ${file}`.quiet();
  console.log(file);
}

async function buildExecutable(arch: Arch): Promise<void> {
  const file = join(OUTPUT, `wltk-linux-${arch}`);
  const flags = [
    ...["--bytecode", "--minify-whitespace", "--minify-syntax", "--external=sharp"],
    ...["--compile", "--format=esm", "--splitting", "--root=.", '--define=BUNDLE_TO_PACKAGE=""'],
    ...["--no-compile-autoload-dotenv", "--no-compile-autoload-bunfig", "--compile-autoload-package-json"],
    ...[`--target=bun-linux-${arch}`, `--compile-executable-path=${await runtimeFor(arch)}`],
    ...ASSETS.map((folder) => `--asset=${folder}`),
  ];
  await $`${bun} build src/executable.ts ${flags} --outfile=${file}`.quiet();
  console.log(file);
}

/** The Bun that the package comes with, for that processor. */
async function runtimeFor(arch: Arch): Promise<string> {
  const [name, version] = [RUNTIMES[arch], manifest.optionalDependencies[RUNTIMES[arch]]];
  const folder = arch === process.arch ? ROOT : join(ROOT, `.cache/bun-${version}-${arch}`);
  const path = join(folder, "node_modules", name, "bin/bun");
  if (existsSync(path) || folder === ROOT) return path;
  await Bun.write(join(folder, "package.json"), JSON.stringify({ dependencies: { [name]: version } }));
  await $`${bun} install --cpu=${arch}`.cwd(folder).quiet();
  return path;
}

const PARTS: Record<string, () => Promise<void>> = {
  package: buildPackage,
  x64: () => buildExecutable("x64"),
  arm64: () => buildExecutable("arm64"),
  contents: buildContents,
};

$.cwd(ROOT);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["package", "x64", "arm64"]) {
  const build = PARTS[name];
  if (!build) throw new Error(`there is no part "${name}"; the parts are ${Object.keys(PARTS).join(", ")}`);
  if (name !== "contents") mkdirSync(OUTPUT, { recursive: true });
  await build();
}
