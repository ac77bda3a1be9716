import { afterAll, beforeAll, expect, test } from "bun:test";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { ROOT, run, tempFolder } from "../support/run";

const folder = tempFolder();
afterAll(() => folder[Symbol.dispose]());

async function tsc(...args) {
  const { stdout, stderr } = await run([process.execPath, `${ROOT}/node_modules/.bin/tsc`, ...args], {
    cwd: folder.path,
  });
  return stdout + stderr;
}

// The listing is checked against declarations, as users get them, so that marking a member @internal removes it.
beforeAll(async () => {
  const emit = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--stripInternal", "--noCheck"];
  expect(await tsc("-p", ROOT, ...emit, "--rootDir", ROOT, "--outDir", folder.file("wltk"))).toBe("");
  const { exports } = await Bun.file(`${ROOT}/package.json`).json();
  const { compilerOptions } = await Bun.file(`${ROOT}/tsconfig.json`).json();
  const paths = {};
  for (const [entry, target] of Object.entries(exports)) {
    paths[`wltk${entry.slice(1)}`] = [`./wltk/${(target.default ?? target).replace(/\.ts$/, ".d.ts")}`];
  }
  const config = { compilerOptions: { ...compilerOptions, paths }, include: ["listing"] };
  writeFileSync(folder.file("tsconfig.json"), JSON.stringify(config));
  cpSync(`${import.meta.dir}/types`, folder.file("listing"), { recursive: true });
  mkdirSync(folder.file("node_modules"));
  symlinkSync(`${ROOT}/node_modules/@types`, folder.file("node_modules/@types"));
}, 120_000);

/** The lines of the listing that do not compile, each with what tsc says of it. */
async function brokenUses() {
  const output = await tsc();
  return output.replace(/^(listing\/.*?)\((\d+),\d+\).*/gm, (problem, file, line) => {
    return `${readFileSync(folder.file(file), "utf8").split("\n")[line - 1]}\n  ${problem}`;
  });
}

/** Edits the declarations until the result is disposed. */
function edit(...changes) {
  const undo = new DisposableStack();
  const files = [...new Bun.Glob("wltk/src/**/*.d.ts").scanSync({ cwd: folder.path, absolute: true })];
  for (const [from, to] of changes) {
    const file = files.find((path) => readFileSync(path, "utf8").includes(from));
    expect(file, `a declaration with ${from}`).toBeDefined();
    const text = readFileSync(file, "utf8");
    writeFileSync(file, text.replace(from, to));
    undo.defer(() => writeFileSync(file, text));
  }
  return undo;
}

test("every released type is still offered", async () => {
  expect(await brokenUses()).toBe("");
});

test("the listing notices a removal and a narrowing, and lets additions pass", async () => {
  using _edits = edit(
    ["get destroyed(): boolean;", ""],
    ["parseOutputSpec(text: string)", 'parseOutputSpec(text: "800x600")'],
    ["interface WindowedOptions {", "interface WindowedOptions { needed: true;"],
    ["interface EffectOptions {", "interface EffectOptions { added?: true;"],
    ["class ShmPool ", "class ShmPool<Added = never> "],
  );
  const broken = await brokenUses();
  expect(broken).toContain("=> it.destroyed;");
  expect(broken).toContain("=> parseOutputSpec(text);");
  expect(broken).toContain("): WindowedOptions => it;");
  expect(broken).not.toMatch(/\): EffectOptions => it;|new ShmPool/);
});

test("every released protocol is still there, at its version or a newer one", async () => {
  const lines = readFileSync(`${import.meta.dir}/protocols.txt`, "utf8").match(/^[^#\n].*/gm);
  for (const [module, name, version] of lines.map((line) => line.split(" "))) {
    const exported = Object.values(await import(`wltk/protocols/${module}`));
    const found = exported.find((value) => value.name === name && "requests" in value);
    expect(found?.version ?? 0, `${name} of ${module}`).toBeGreaterThanOrEqual(Number(version));
  }
});
