import { mkdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { BunPlugin } from "bun";
import { replaceFile } from "../lib/base/files";
import { isPrivate, type Manifest, stampOf } from "./precompiled";

/** Large, and either sharing no state with the rest or never used from a bundle: these are loaded from where they are. */
const LEFT_OUT = /^sharp$|\/(help|effects\/index|backends\/windowed)$/;
const ALSO_LEFT_OUT: Record<string, RegExp> = { shot: /^\.\/program$/, serve: /\/xwayland\/index$/ };

/** Writes VARIANT.js, its bytecode, and last the manifest that vouches for them. */
export async function buildBundle(name: string, variant: string, folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!isPrivate(folder)) return;
  const entry = join(import.meta.dir, `${variant}.js`);
  const sources = new Map([[import.meta.path, stampOf(import.meta.path)]]);
  const { outputs } = await Bun.build({
    entrypoints: [entry],
    files: { [entry]: entryText(name) },
    target: "bun",
    format: "cjs",
    bytecode: true,
    minify: { whitespace: true, syntax: true },
    plugins: [inPlace(sources, [LEFT_OUT, ALSO_LEFT_OUT[variant] ?? []].flat())],
  });
  for (const output of outputs)
    await replaceFile(join(folder, basename(output.path)), new Uint8Array(await output.arrayBuffer()));
  const manifest: Manifest = { bun: Bun.revision, sources: [...sources] };
  await replaceFile(join(folder, `${variant}.json`), JSON.stringify(manifest));
}

function entryText(name: string): string {
  return `import { exitWith, runCommand } from "./run";
    import command from "../commands/${name}";
    export const start = (argv) => exitWith(() => runCommand("${name}", command, argv));`;
}

/** Notes each source, and lets it find its neighbours as if it had not moved. */
function inPlace(sources: Map<string, number>, leftOut: RegExp[]): BunPlugin {
  return {
    name: "in place",
    setup(build) {
      for (const filter of leftOut) {
        build.onResolve({ filter }, ({ path, importer }) => ({
          path: Bun.resolveSync(path, dirname(importer)),
          external: true,
        }));
      }
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        sources.set(path, stampOf(path));
        const places = { dir: dirname(path), path, url: Bun.pathToFileURL(path).href };
        const contents = readFileSync(path, "utf8").replace(
          /import\.meta\.(dir|path|url)\b/g,
          (_, key: keyof typeof places) => JSON.stringify(places[key]),
        );
        return { contents, loader: "ts" };
      });
    },
  };
}
