// Runs the whole examples of docs/backends.md and docs/dmabuf.md as they stand there.

import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { startProgram } from "../../src/lib/process/program";
import { project } from "../support/project";
import { ROOT, run, until } from "../support/run";

/** Writes the page's first example that has its imports into a project. */
function writeExample(folder, page) {
  const [, code] = /^```ts\n(import .*?)^```/ms.exec(readFileSync(`${ROOT}/docs/${page}.md`, "utf8"));
  writeFileSync(folder.file("example.ts"), code);
  return [process.execPath, folder.file("example.ts")];
}

test("a backend of one's own is shown the desktop, and then foot", async () => {
  using folder = project();
  let printed = "";
  const stdio = ["ignore", (bytes) => (printed += Buffer.from(bytes)), "ignore"];
  await using _ = startProgram(writeExample(folder, "backends"), { stdio, env: { NO_COLOR: "1" } });
  const reds = () => [...new Set(printed.match(/red: \d+,/g))];
  await until(() => reds().length > 1);
  expect(reds()[0]).toBe("red: 48,");
});

test("a compositor of one's own sets up linux-dmabuf", async () => {
  using folder = project();
  expect(await run(writeExample(folder, "dmabuf"))).toMatchObject({ status: 0, stderr: "" });
});
