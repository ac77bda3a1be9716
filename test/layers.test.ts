import { expect, test } from "bun:test";
import { cpSync, readFileSync } from "node:fs";
import { ROOT, run, tempFolder } from "./support/run";

const LAYERS = [
  ["lib/base"],
  ["lib/ffi", "lib/protocol", "lib/image", "lib/keymap", "lib/process"],
  ["lib/client", "lib/server"],
  ["lib/compositor", "lib/desktop", "lib/trace"],
  ["lib/testing"],
  ["cli", "commands"],
];
const LIBRARY = [...new Bun.Glob("src/lib/**/*.ts").scanSync(ROOT)].map((path) => [
  path,
  readFileSync(`${ROOT}/${path}`, "utf8"),
]);

/** The files among `files` that import what the linter forbids them. */
async function offenders(files) {
  using folder = tempFolder();
  cpSync(`${ROOT}/biome.json`, folder.file("biome.json"));
  for (const [path, text] of files) await Bun.write(folder.file(path), text);
  const lint = ["lint", "--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none", "src"];
  const { stdout } = await run([process.execPath, `${ROOT}/node_modules/.bin/biome`, ...lint], { cwd: folder.path });
  return [...stdout.matchAll(/noRestrictedImports,file=.*?(src\/.*?),/g)].map(([, path]) => path).sort();
}

test("the linter forbids every import that goes up, and those between client and server", async () => {
  const folders = LAYERS.flatMap((layer, level) => layer.map((name) => ({ name, level })));
  const imports = folders.flatMap((from) =>
    folders
      .filter((to) => to !== from && from.name.startsWith("lib/"))
      .map((to) => ({
        path: `src/${from.name}/to-${to.name.replace("lib/", "")}.ts`,
        text: `import "${to.name.startsWith("lib/") ? `../${to.name.slice(4)}` : `../../${to.name}`}/x.ts";`,
        forbidden: to.level > from.level || (to.level === 2 && from.level === 2),
      })),
  );
  const expected = imports.filter(({ forbidden }) => forbidden).map(({ path }) => path);
  expect(await offenders(imports.map(({ path, text }) => [path, text]))).toEqual(expected.sort());
});

test("what is loaded on demand keeps to the direction too", async () => {
  expect(await offenders(LIBRARY.map(([path, text]) => [path, text.replaceAll(/\brequire\(/g, "import(")]))).toEqual(
    [],
  );
});

test("the library never exits", () => {
  expect(LIBRARY.filter(([, text]) => text.includes("process.exit(")).map(([path]) => path)).toEqual([]);
});
