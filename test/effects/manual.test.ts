// The examples of the manual's pages on effects and on imitating desktops, run as a reader would.

import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { project } from "../support/project";
import { ROOT, run } from "../support/run";

async function exampleOf(page) {
  return (await Bun.file(`${ROOT}/docs/${page}`).text()).split("```ts\n")[1].split("```")[0];
}

test("the example of docs/effects.md saves its picture", async () => {
  using folder = project();
  await Bun.write(folder.file("example.ts"), await exampleOf("effects.md"));
  const { status, stderr } = await run([process.execPath, "example.ts"], { cwd: folder.path });
  expect([stderr, status, existsSync(folder.file("colorblind.png"))]).toEqual(["", 0, true]);
});

test("the example of docs/like.md passes for each desktop", async () => {
  using folder = project();
  await Bun.write(folder.file("example.test.ts"), await exampleOf("like.md"));
  const { stderr } = await run([process.execPath, "test", "--timeout=60000"], { cwd: folder.path });
  expect(stderr).toMatch(/ 4 pass\n 0 fail/);
});
