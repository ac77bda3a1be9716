// Builds a release into dist/, or into $WLTK_DIST.
// Usage: bun scripts/build.ts [package] [x64] [arm64]     With no name, all three.
//        bun scripts/build.ts contents                    What `bun pm pack` adds to the sources.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { $, type BunPlugin } from "bun";
import manifest from "../package.json";
import { COMMANDS } from "../src/cli/commands";

const ROOT = join(import.meta.dir, "..");
const OUTPUT = resolve(process.env.WLTK_DIST ?? join(ROOT, "dist"));
/** Inside the package. It is removed after packing. */
const CONTENTS = join(ROOT, "build");

/** The folders in which the code opens files with `packagePath`. */
const ASSETS = ["native", "src"];
const RUNTIMES = { x64: "@oven/bun-linux-x64", arm64: "@oven/bun-linux-aarch64" } as const;

const bun = process.execPath;

/** A Bun that the bytecode does not fit runs the bundle's text. */
async function bundleCommand(name: string): Promise<void> {
  const isOther = (path: string): boolean => name !== "completions" && !path.endsWith(`/${name}`);
  const leaveOutOthers: BunPlugin = {
    name: "leave out other commands",
    setup: (build) =>
      void build.onResolve({ filter: /^\.\.\/commands\/\w+$/ }, ({ path }) =>
        isOther(path) ? { path, external: true } : undefined,
      ),
  };
  await Bun.build({
    entrypoints: [join(ROOT, "src/cli.ts")],
    outdir: CONTENTS,
    naming: `${name}.js`,
    target: "bun",
    format: "cjs",
    bytecode: true,
    minify: { whitespace: true, syntax: true },
    define: { BUNDLE_TO_PACKAGE: '"/.."' },
    // The rest are large, and loaded only on demand.
    external: Object.keys(manifest.dependencies).filter((dependency) => !["citty", "consola"].includes(dependency)),
    plugins: [leaveOutOthers],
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
}

async function buildPackage(): Promise<void> {
  const file = join(OUTPUT, "wltk.tgz");
  await $`${bun} pm pack --quiet --filename ${file}`.quiet();
  console.log(file);
}

async function buildExecutable(arch: keyof typeof RUNTIMES): Promise<void> {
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
async function runtimeFor(arch: keyof typeof RUNTIMES): Promise<string> {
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
