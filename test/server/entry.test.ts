import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { ROOT } from "../support/run";

/** Each name that an entry exports, with the text of the file that defines it. */
function exportsOf(entry) {
  const folder = `${ROOT}/src/lib/${entry}`;
  return [
    ...readFileSync(`${folder}/index.ts`, "utf8").matchAll(/^export (?:type )?\{([^}]*)\} from "(.*)";/gm),
  ].flatMap(([, names, path]) => {
    const exported = names.match(/(?<!as )\b[A-Za-z]\w*(?=\s*(?:,|$|as ))/g);
    if (path === "../compositor/index") return exportsOf("compositor").filter(({ name }) => exported.includes(name));
    const source = readFileSync(Bun.resolveSync(path, folder), "utf8");
    return exported.map((name) => ({ name, source }));
  });
}

test.each(["client", "server", "host", "testing"])("every export of lib/%s is documented in place", (entry) => {
  const exported = exportsOf(entry);
  const isDocumented = ({ name, source }) => new RegExp(`\\*/\\nexport [a-z ]+ ${name}\\b`).test(source);
  expect(exported.length).toBeGreaterThan(5);
  expect(exported.filter((item) => !isDocumented(item)).map(({ name }) => name)).toEqual([]);
});

test("the compositor uses the server library through its entry alone", () => {
  const files = [...new Bun.Glob("src/lib/compositor/**/*.ts").scanSync(ROOT)];
  const reachesIn = (file) => /\/server\/(?!index\b)/.test(readFileSync(`${ROOT}/${file}`, "utf8"));
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter(reachesIn)).toEqual([]);
});
