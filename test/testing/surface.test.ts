import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import * as testing from "wltk/testing";
import { project, typeCheck } from "../support/project";
import { ROOT, run } from "../support/run";

test("the entry exports what is promised and nothing else", () => {
  expect(Object.keys(testing).sort().join(" ")).toBe("Image TimeoutError WltkError compareImages launch startSession");
});

test("a wrong name or argument is a compile error", async () => {
  using folder = project();
  const mistakes = [
    'launch("foot")',
    'launch(["foot"], { clock: "fake" })',
    'launch(["foot"], { sise: "1x1" })',
    "app.window((window) => window.titel)",
    'window.click({ x: "1", y: 2 })',
    'window.click(undefined, { button: "top" })',
    "window.type(42)",
    'window.states.includes("maximised")',
    'app.clipboard.read("secondary")',
    'expect(window).toMatchScreenshot("a", { tolerance: "1" })',
    "expect(window).toMatchScreenshot()",
  ];
  writeFileSync(
    folder.file("main.ts"),
    `import { expect } from "bun:test";
    import { launch } from "wltk/testing";
    await using app = await launch(["foot"], { size: "800x600", clock: "manual" });
    const window = await app.window(({ title }) => title === "foot");
    const text: string = await app.waitFor(() => app.clipboard.read());
    await expect(window).toMatchScreenshot(text, { tolerance: 1, mask: [window.geometry] });
    ${mistakes.map((line) => `// @ts-expect-error\n${line};`).join("\n")}`,
  );
  expect(await typeCheck(folder)).toBe("");
});

test("200 launches leave descriptors and threads as they were, and memory flat", async () => {
  const { stdout, stderr } = await run([process.execPath, `${ROOT}/test/testing/many-launches.ts`, "200"]);
  expect(stderr).toBe("");
  const [before, after] = stdout.trim().split("\n").map(JSON.parse);
  expect(after.fds).toBe(before.fds);
  expect(after.threads).toBe(before.threads);
  // A session holds several megabytes of pictures, so 200 that stayed would be far beyond this.
  expect(after.residentMB - before.residentMB).toBeLessThan(50);
  expect(after.objects / before.objects).toBeLessThan(1.1);
}, 600_000);
