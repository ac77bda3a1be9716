import { expect, test } from "bun:test";
import { cpSync, readFileSync } from "node:fs";
import { ROOT, run, tempFolder } from "./support/run";

const LAYERS = [
  ["lib/base"],
  ["lib/ffi", "lib/protocol", "lib/image", "lib/keymap", "lib/process"],
  ["lib/dbus"],
  ["lib/client", "lib/server"],
  ["lib/compositor", "lib/x11-clipboard"],
  ["lib/backends", "lib/xwayland", "lib/effects"],
  ["lib/host"],
  ["lib/desktop"],
  ["lib/drivers"],
  ["lib/accessibility", "lib/video"],
  ["lib/trace"],
  ["lib/testing"],
  ["cli", "commands"],
];
/** Folders of one layer that do not know each other. */
const STRANGERS = ["lib/client", "lib/server", "lib/backends", "lib/xwayland", "lib/effects"];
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

test("the linter forbids every import that goes up, and those between strangers", async () => {
  const folders = LAYERS.flatMap((layer, level) => layer.map((name) => ({ name, level })));
  const imports = folders.flatMap((from) =>
    folders
      .filter((to) => to !== from && from.name.startsWith("lib/"))
      .map((to) => ({
        path: `src/${from.name}/to-${to.name.replace("lib/", "")}.ts`,
        text: `import "${to.name.startsWith("lib/") ? `../${to.name.slice(4)}` : `../../${to.name}`}/index";`,
        forbidden:
          to.level > from.level ||
          (from.name === "lib/desktop" && to.level > 1) ||
          (to.level === from.level && STRANGERS.includes(from.name)),
      })),
  );
  const expected = imports.filter(({ forbidden }) => forbidden).map(({ path }) => path);
  expect(await offenders(imports.map(({ path, text }) => [path, text]))).toEqual(expected.sort());
});

test("a plug-in may import the compositor's entry alone", async () => {
  const files = ["backends", "effects", "xwayland"].map((name) => [
    `src/lib/${name}/a.ts`,
    'import "../compositor/screens";',
  ]);
  expect(await offenders(files)).toEqual(files.map(([path]) => path));
});

test("what is loaded on demand keeps to the direction too", async () => {
  expect(await offenders(LIBRARY.map(([path, text]) => [path, text.replaceAll(/\brequire\(/g, "import(")]))).toEqual(
    [],
  );
});

test("the library never exits", () => {
  expect(LIBRARY.filter(([, text]) => text.includes("process.exit(")).map(([path]) => path)).toEqual([]);
});
