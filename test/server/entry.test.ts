import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { ROOT, run } from "../support/run";

/** Each name that an entry exports, with the text of the file that defines it. */
function exportsOf(entry, file = "index") {
  const folder = `${ROOT}/src/lib/${entry}`;
  return [
    ...readFileSync(`${folder}/${file}.ts`, "utf8").matchAll(/^export (?:type )?\{([^}]*)\} from "(.*)";/gm),
  ].flatMap(([, names, path]) => {
    const exported = names.match(/(?<!as )\b[A-Za-z]\w*(?=\s*(?:,|$|as ))/g);
    const [, other] = /^\.\.\/(\w+)\/index$/.exec(path) ?? [];
    if (["compositor", "backends", "server"].includes(other))
      return exportsOf(other).filter(({ name }) => exported.includes(name));
    const source = readFileSync(Bun.resolveSync(path, folder), "utf8");
    return exported.map((name) => ({ name, source }));
  });
}

test.each(["client", "server", "host", "testing"])("every export of lib/%s is documented in place", (entry) => {
  const exported = [...exportsOf(entry), ...(entry === "server" ? exportsOf(entry, "optional") : [])];
  const isDocumented = ({ name, source }) => new RegExp(`\\*/\\nexport [a-z ]+ ${name}\\b`).test(source);
  expect(exported.length).toBeGreaterThan(5);
  expect(exported.filter((item) => !isDocumented(item)).map(({ name }) => name)).toEqual([]);
});

test("the compositor uses only those modules of the server library that wltk/server exports", () => {
  const imported = (file, pattern) =>
    [...readFileSync(file, "utf8").matchAll(pattern)].map(([, path]) => Bun.resolveSync(path, dirname(file)));
  const reexported = (file) => [file, ...imported(file, /^export [^;]* from "(.*)";/gm).flatMap(reexported)];
  const [entry, ...exported] = reexported(`${ROOT}/src/lib/server/public.ts`);
  const index = entry.replace("public", "index");
  // What is in the index is loaded at every start, and is taken from there. The rest is loaded file by file.
  const allowed = [index, ...exported.filter((file) => !reexported(index).includes(file))];
  const files = [...new Bun.Glob("src/lib/compositor/**/*.ts").scanSync({ cwd: ROOT, absolute: true })];
  const used = files.flatMap((file) => imported(file, /"([./]+\/server\/.*?)"/g));
  expect(files.length).toBeGreaterThan(20);
  expect(used.filter((file) => !allowed.includes(file))).toEqual([]);
});

test("a compositor starts without the code of any optional protocol", async () => {
  const script = `
    const { Compositor } = require("${ROOT}/src/lib/compositor/index");
    new Compositor({ offer: ["all"] }).destroy();
    console.log(Object.keys(require.cache).join("\\n"));`;
  const loaded = (await run([process.execPath, "-e", script])).stdout.split("\n");
  const folder = `${ROOT}/src/lib/server`;
  const optional = [...readFileSync(`${folder}/optional.ts`, "utf8").matchAll(/from "\.(.*)";/g)].map(
    ([, path]) => `${folder}${path}.ts`,
  );
  expect(loaded).toContain(`${folder}/seat/seat.ts`);
  expect(optional.length).toBeGreaterThan(20);
  expect(
    loaded.filter((file) => optional.includes(file) || /protocols\/(tablet|plasma|ext-session|fifo)/.test(file)),
  ).toEqual([]);
});
