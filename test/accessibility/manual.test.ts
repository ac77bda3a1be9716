import { expect, test } from "bun:test";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { project } from "../support/project";
import { ROOT, run, WLTK } from "../support/run";

/** With an empty home, OpenGL in software compiles its shaders at every start. */
const QUICK = { GSK_RENDERER: "cairo" };

const read = (path) => readFileSync(`${ROOT}/${path}`, "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

test("the tutorial's tests pass, and are those of its page", async () => {
  expect(blocks("docs/tutorial.md", "ts").join("\n")).toBe(read("examples/first.test.ts"));
  using folder = project();
  cpSync(`${ROOT}/examples/first.test.ts`, folder.file("first.test.ts"));
  const { status, stderr } = await run([process.execPath, "test"], { cwd: folder.path, env: QUICK });
  expect(stderr).toContain(" 2 pass\n 0 fail");
  expect(status).toBe(0);
});

test("the pytest example passes, and is that of its page", async () => {
  expect(blocks("docs/pytest.md", "python")).toEqual([read("examples/pytest/test_calculator.py")]);
  using folder = project();
  cpSync(`${ROOT}/examples/pytest`, folder.path, { recursive: true });
  symlinkSync(WLTK, folder.file("wltk"));
  const env = { ...QUICK, PATH: `${folder.path}:${process.env.PATH}` };
  const { status, stdout } = await run(["/usr/bin/python3", "-m", "pytest", `--basetemp=${folder.file("tmp")}`], {
    cwd: folder.path,
    env,
  });
  expect(stdout).toContain("1 passed");
  expect(status).toBe(0);
});
