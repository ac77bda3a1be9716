// The package as users get it: from a tarball and from git, globally and as a dependency.

import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { cpSync, writeFileSync } from "node:fs";
import manifest from "../../package.json";
import { expectToShootFoot, succeed } from "../support/installed";
import { typeCheck } from "../support/project";
import { ROOT, tempFolder } from "../support/run";

const ENTRIES = ["client", "server", "compositor", "testing", "protocol", "protocols/xdg-shell"];

const SNIPPET = `
import { launch } from "wltk/testing";

await using app = await launch(["foot"], { size: "800x600" });
const window = await app.window("foot");
await window.type("echo hello\\n");
await window.idle();
const image = await window.screenshot();
await window.press("ctrl+d");
const status = await app.exited;
console.log(String(image.pixel(0, 0)[3]), String(status));
`;

const source = tempFolder();
afterAll(() => source[Symbol.dispose]());

beforeAll(async () => {
  const cwd = source.file("repository");
  for (const name of ["package.json", ...manifest.files.filter((name) => name !== "build")])
    cpSync(`${ROOT}/${name}`, `${cwd}/${name}`, { recursive: true });
  await succeed([process.execPath, "pm", "pack", "--filename", source.file("wltk.tgz")], { cwd: ROOT });
  const commit = "git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm package";
  await succeed(["sh", "-c", commit], { cwd, env: { GIT_CONFIG_GLOBAL: "/dev/null" } });
}, 120_000);

test("nothing runs at installation", () => {
  expect(Object.keys(manifest.scripts).filter((name) => /install|prepare/.test(name))).toEqual([]);
});

describe.each([
  ["the tarball", source.file("wltk.tgz")],
  ["git", `git+file://${source.file("repository")}`],
])("from %s", (_origin, specifier) => {
  const add = [process.execPath, "add", "--prefer-offline", "--ignore-scripts", specifier];

  test("globally, the command works", async () => {
    using folder = tempFolder();
    const env = { BUN_INSTALL_GLOBAL_DIR: folder.file("global"), BUN_INSTALL_BIN: folder.file("bin") };
    await succeed([...add, "--global"], { env, cwd: folder.path });
    expect(await succeed([folder.file("bin/wltk"), "--version"])).toBe(`wltk ${manifest.version}\n`);
    await expectToShootFoot([folder.file("bin/wltk")], folder);
  });

  test("as a dependency, the command works, and every entry loads and passes tsc --strict", async () => {
    using folder = tempFolder();
    writeFileSync(folder.file("package.json"), '{ "type": "module" }');
    await succeed(add, { cwd: folder.path });
    await expectToShootFoot([folder.file("node_modules/.bin/wltk")], folder);

    const imports = ENTRIES.map((entry) => `import "wltk/${entry}";`);
    writeFileSync(folder.file("entries.ts"), imports.join("\n"));
    await succeed([process.execPath, "entries.ts"], { cwd: folder.path });
    cpSync(`${ROOT}/examples/window.ts`, folder.file("window.ts"));
    writeFileSync(folder.file("snippet.ts"), SNIPPET);
    const home = { HOME: folder.path, XDG_CONFIG_HOME: folder.path, SHELL: "/bin/sh" };
    expect(await succeed([process.execPath, "snippet.ts"], { cwd: folder.path, env: home })).toBe("255 0\n");
    expect(await typeCheck(folder)).toBe("");
  });
});
