// Runs the examples of docs/client.md as they stand there.

import { afterAll, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { launch } from "wltk/testing";
import { project, typeCheck } from "../support/project";
import { ROOT } from "../support/run";

const folder = project();
afterAll(() => folder[Symbol.dispose]());

const sections = readFileSync(`${ROOT}/docs/client.md`, "utf8").split(/^## /m);
const examples = new Map();
for (const [index, section] of sections.entries()) {
  const code = /^```ts\n(.*?)^```/ms.exec(section)?.[1];
  if (!code) continue;
  writeFileSync(folder.file(`example-${index}.ts`), code);
  examples.set(section.split("\n")[0], folder.file(`example-${index}.ts`));
}

const start = (title) => launch([process.execPath, examples.get(title)], { timeout: 60_000, artifacts: folder.path });

const OUTPUTS = {
  "Ask the compositor something": "1280x720\n",
  "Use a global that may be missing": "can scale\nwl_compositor is too old\nHEADLESS-1\n",
  "Handle errors": "wl_surface: invalid_scale\n",
  "Choose when events are handled": "arrived\ndelivered\n",
  "Share a display with a C library": "joined\n",
};

test.each(Object.keys(OUTPUTS))("%s", async (title) => {
  await using app = await start(title);
  expect([await app.exited, app.stdout]).toEqual([0, OUTPUTS[title]]);
});

test("Show a window", async () => {
  await using app = await start("Show a window");
  const window = await app.window("Blue");
  await window.resize("500x300");
  expect((await window.screenshot()).pixel(499, 299)).toEqual([0x33, 0x66, 0xcc, 0xff]);
  await window.close();
  expect(await app.exited).toBe(0);
});

test("Read keys and clicks", async () => {
  await using app = await start("Read keys and clicks");
  const window = await app.window();
  await window.click({ x: 30, y: 40 });
  await window.type("é");
  await window.press("esc");
  expect([await app.exited, app.stdout]).toEqual([0, 'click at 30,40\nkey eacute types "é"\n']);
});

test("Follow the screens", async () => {
  await using app = await start("Follow the screens");
  await app.waitFor(() => app.stdout === "HEADLESS-1 1280x720 at scale 1\n");
  const output = await app.addOutput("1200x900@1.5");
  await app.waitFor(() => app.stdout.endsWith("plugged in: HEADLESS-2 800x600 at scale 1.5\n"));
  await output.remove();
  await app.waitFor(() => app.stdout.endsWith("unplugged: HEADLESS-2\n"));
});

test("every example has a test, and passes tsc", async () => {
  expect(examples.size).toBe(Object.keys(OUTPUTS).length + 3);
  expect(await typeCheck(folder)).toBe("");
});
