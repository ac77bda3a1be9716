// Runs the examples of docs/testing.md as they stand there.

import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { project } from "../support/project";
import { ROOT, run } from "../support/run";

const page = readFileSync(`${ROOT}/docs/testing.md`, "utf8");
const examples = Array.from(page.matchAll(/^```ts\n(.*?)^```/gms), ([, code]) => code);

test("the examples pass", async () => {
  using folder = project();
  for (const [index, code] of examples.entries()) writeFileSync(folder.file(`${index}.test.ts`), code);
  const { status, stderr } = await run([process.execPath, "test", "--timeout", "60000"], {
    cwd: folder.path,
    env: { CI: "", LC_ALL: "C.UTF-8" },
  });
  expect(stderr).toContain(" 7 pass\n 0 fail");
  expect(status).toBe(0);
});
