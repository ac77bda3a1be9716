// The package as a library: its types under every usual setting, and its testing entry under other runners.

import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { rmSync, writeFileSync } from "node:fs";
import { devDependencies } from "../../../package.json";
import { succeed } from "../../support/installed";
import { ROOT, run, tempFolder } from "../../support/run";

const COMPILERS = {
  "5.9": [process.execPath, `${ROOT}/.cache/release-tools/node_modules/typescript/bin/tsc`],
  "7": [process.execPath, `${ROOT}/node_modules/.bin/tsc`],
};
const SETTINGS = {
  "tsc --init": [],
  nodenext: ["--module", "nodenext", "--moduleResolution", "nodenext", "--skipLibCheck", "false"],
  erasableSyntaxOnly: ["--erasableSyntaxOnly"],
  "strict: false": [
    "--strict",
    "false",
    "--exactOptionalPropertyTypes",
    "false",
    "--noUncheckedIndexedAccess",
    "false",
  ],
};

const CONSUMER = `
import { connect } from "wltk/client";
import { Host } from "wltk/compositor";
import "wltk/protocol";
import { XdgWmBase } from "wltk/protocols/xdg-shell";
import { Display } from "wltk/server";
import { launch, WltkError } from "wltk/testing";

await using app = await launch(["foot"], { size: "800x600" });
export const title: string = (await app.window("foot")).title;
export const others = [(await connect()).registry.bind(XdgWmBase).version, new Display(), new Host()];
// @ts-expect-error: a size is no number.
await launch(["foot"], { size: 800 });
// @ts-expect-error: this is internal.
app.stage;
// @ts-expect-error: this is internal.
new Host().isolation;
// @ts-expect-error: there is no such code.
new WltkError("usage", "").code === "usgae";
`;

const VITEST = `
import { expect, test } from "vitest";
import { launch } from "wltk/testing";

test("foot", async () => {
  await using app = await launch(["foot", "--config=/dev/null", "sleep", "600"], { timeout: 60_000 });
  await expect(await app.window()).toMatchScreenshot("foot");
}, 100_000);
`;

const folder = tempFolder();
const inFolder = { cwd: folder.path };
afterAll(() => folder[Symbol.dispose]());

beforeAll(async () => {
  writeFileSync(folder.file("package.json"), '{ "type": "module" }');
  writeFileSync(folder.file("consumer.ts"), CONSUMER);
  await succeed([process.execPath, "add", `${process.env.WLTK_DIST}/wltk.tgz`], inFolder);
}, 120_000);

describe.each(Object.keys(COMPILERS))("TypeScript %s", (version) => {
  test.each(Object.keys(SETTINGS))("finds no fault, and no internal member, with %s", async (name) => {
    rmSync(folder.file("tsconfig.json"), { force: true });
    await succeed([...COMPILERS[version], "--init"], inFolder);
    const { stdout, status } = await run([...COMPILERS[version], "--noEmit", ...SETTINGS[name]], inFolder);
    expect([stdout, status]).toEqual(["", 0]);
  });
});

test("Node is told in one line that wltk/testing needs Bun", async () => {
  const script = 'import { launch } from "wltk/testing"; launch';
  const { status, stderr } = await run(["node", "--input-type=module", "-e", script], inFolder);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^\[?Error: wltk\/testing needs Bun: .*$/m);
  expect(stderr).not.toMatch(/^ +at /m);
});

test("vitest, run by Bun, has the matchers", async () => {
  await succeed([process.execPath, "add", `vitest@${devDependencies.vitest}`], inFolder);
  writeFileSync(folder.file("foot.test.js"), VITEST);
  const output = await succeed([process.execPath, "--bun", "vitest", "run"], { ...inFolder, env: { CI: undefined } });
  expect(Bun.stripANSI(output)).toMatch(/Tests +1 passed/);
});
