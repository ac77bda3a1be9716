// wltk/testing under each runner: the same tests, in bun test, in vitest run by Bun, and as plain scripts.

import { expect, test } from "bun:test";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { Image } from "wltk/testing";
import { project } from "../support/project";
import { ROOT, run } from "../support/run";
import { puppet } from "./support";

const START = `launch([...${JSON.stringify(puppet("puppet"))}, process.env.KEY ?? "r"], { timeout: 60000 })`;

const RUNNERS = {
  "bun test": { module: "bun:test", argv: [process.execPath, "test", "--timeout", "100000"] },
  vitest: {
    module: "vitest",
    argv: [
      process.execPath,
      "--bun",
      "node_modules/vitest/vitest.mjs",
      "run",
      "--testTimeout=100000",
      "--hookTimeout=100000",
    ],
  },
};

async function projectWith(files) {
  const folder = project();
  symlinkSync(`${ROOT}/node_modules/vitest`, folder.file("node_modules/vitest"));
  for (const [name, text] of Object.entries(files)) await Bun.write(folder.file(name), text);
  return folder;
}

async function runIn(folder, argv, env = {}) {
  const { status, stdout, stderr } = await run(argv, { cwd: folder.path, env: { CI: "", NO_COLOR: "1", ...env } });
  return { status, output: stdout + stderr };
}

/** The steps of the report whose path was printed. */
function printedReport(output, name) {
  const [, path] = new RegExp(`report: (/\\S*/${name}/report.html)`).exec(output) ?? expect.unreachable(output);
  return JSON.parse(/<script id="data".*?>(.*?)<\/script>/.exec(readFileSync(path, "utf8"))[1]).steps;
}

const lastFailure = (steps) => steps.findLast(({ error }) => error !== undefined);

for (const [name, { module, argv }] of Object.entries(RUNNERS)) {
  const imports = `import { afterAll, beforeAll, expect, test } from "${module}"; import { launch } from "wltk/testing";`;

  test(`in ${name}, a failed expect leaves a report and prints its path, also after beforeAll, in each file`, async () => {
    const source = `${imports}
      let shared;
      beforeAll(async () => { shared = await ${START}; });
      afterAll(() => shared.close());
      test("plain", () => {
        expect("black").toBe("white");
      });
      test("passes", async () => { await using app = await launch(["true"]); });
      test("own", async () => {
        await shared.close();
        await using app = await ${START};
        await app.window();
        expect("red").toBe("green");
      });`;
    using folder = await projectWith({ "a.test.ts": source, "b.test.ts": source });
    const { status, output } = await runIn(folder, argv);
    expect(status).toBe(1);
    for (const file of ["a", "b"]) {
      expect(printedReport(output, `${file}-1`).find(({ error }) => error)).toMatchObject({
        title: `${file}.test.ts: plain failed`,
        error: expect.stringContaining("black"),
        source: { place: `${file}.test.ts:6`, text: 'expect("black").toBe("white");' },
      });
      const own = printedReport(output, `${file}-own-1`);
      expect(own.find(({ title }) => title === "wait for a window").source.text).toBe("await app.window();");
      expect(lastFailure(own).error).toContain("green");
    }
    const index = readFileSync(folder.file("test-results/index.html"), "utf8");
    expect(index).toContain("The latest run: 4 of 4 with a failure");
    expect(index).not.toContain("Earlier runs");
  });

  test(`in ${name}, a baseline is announced, compared and updated`, async () => {
    using folder = await projectWith({
      "gui/colour.test.ts": `${imports}
        test("is kept", async () => {
          await using app = await ${START};
          await expect(await app.window()).toMatchScreenshot("colour", { timeout: Number(process.env.LIMIT ?? 60000) });
        });`,
    });
    const path = folder.file("gui/__screenshots__/colour.png");
    expect(await runIn(folder, argv)).toEqual({ status: 0, output: expect.stringContaining(`new baseline ${path}`) });

    const { status, output } = await runIn(folder, argv, { KEY: "g", LIMIT: "50" });
    expect([status, output]).toEqual([1, expect.stringContaining(`run ${name} -u`)]);
    expect(output).toContain("colour.test.ts:4");
    const { pictures } = lastFailure(printedReport(output, "colour-is-kept-1"));
    expect(pictures.map((picture) => picture.name)).toEqual(["expected", "actual", "diff"]);

    expect((await runIn(folder, [...argv, "-u"], { KEY: "g" })).output).toContain(`rewrote the baseline ${path}`);
    expect((await Image.load(path)).pixel(0, 0)).toEqual([0, 255, 0, 255]);
  });
}

test("a plain script has the matcher, and one that fails leaves a report", async () => {
  using folder = await projectWith({
    "check.ts": `import { expect } from "bun:test"; import { launch } from "wltk/testing";
      await using app = await ${START};
      await expect(await app.window()).toMatchScreenshot("colour", { timeout: Number(process.env.LIMIT ?? 60000) });
      if (process.env.FAIL) throw new Error("no good");`,
  });
  const script = (env) => runIn(folder, [process.execPath, "check.ts"], env);
  expect(await script()).toEqual({ status: 0, output: expect.stringContaining("wrote a new baseline") });
  expect(existsSync(folder.file("test-results"))).toBe(false);

  const thrown = await script({ FAIL: "1" });
  expect(thrown.status).toBe(1);
  expect(lastFailure(printedReport(thrown.output, "check-1"))).toMatchObject({ error: "no good" });

  const differs = await script({ KEY: "g", LIMIT: "50" });
  expect(differs).toEqual({ status: 1, output: expect.stringContaining("WLTK_UPDATE=1") });
  expect(lastFailure(printedReport(differs.output, "check-2")).pictures).toHaveLength(3);
  expect(readFileSync(folder.file("test-results/index.html"), "utf8")).toContain("Earlier runs: 1 of 1");
});
