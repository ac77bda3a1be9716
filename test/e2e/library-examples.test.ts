import { expect, test } from "bun:test";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { colorAt, lineReader } from "../support/probe";
import { project } from "../support/project";
import { cleanEnv, ROOT, run, tempFolder, until, wltk } from "../support/run";

const EXAMPLES = `${ROOT}/examples`;

test("the GUI test of a GTK program passes", async () => {
  using folder = tempFolder();
  const argv = [process.execPath, "test", "--timeout", "60000", `${EXAMPLES}/gtk.test.ts`];
  const { status, stderr } = await run(argv, { cwd: folder.path });
  expect(stderr).toContain(" 2 pass\n 0 fail");
  expect(status).toBe(0);
});

test("the small compositor runs foot, shows it in a column, and gives it the keys", async () => {
  using folder = tempFolder();
  const foot = (color, ...argv) => ["foot", "--config=/dev/null", "-o", `colors.background=${color}`, ...argv];
  const env = { XDG_RUNTIME_DIR: folder.path };
  const argv = [process.execPath, `${EXAMPLES}/compositor.ts`, ...foot("aa0000", "sh", "-c", "read n; exit $n")];
  await using compositor = Bun.spawn(argv, { env: cleanEnv(env), stderr: "ignore" });
  env.WAYLAND_DISPLAY = await lineReader(compositor.stdout)();
  const shows = (x, color) => until(async () => (await colorAt(env, x, 360)) === color, `${color} at ${x}`);
  await shows(1000, "aa0000");

  await using _second = Bun.spawn(foot("00aa00", "cat"), { env: cleanEnv(env), stderr: "ignore" });
  await shows(1000, "00aa00");
  await shows(640, "203048");
  await shows(300, "aa0000");

  await wltk(["input", "click", "300,360", "type", "42\n"], { env });
  expect(await compositor.exited).toBe(42);
});

test("a parent and a child talk the protocol that wltk scan makes of their XML", async () => {
  using folder = project();
  for (const name of ["jobs.xml", "parent.ts", "child.ts"])
    cpSync(`${EXAMPLES}/custom-protocol/${name}`, folder.file(name));
  expect((await wltk(["scan", "jobs.xml"], { cwd: folder.path })).status).toBe(0);
  expect(readFileSync(folder.file("jobs.ts"), "utf8")).toBe(
    readFileSync(`${EXAMPLES}/custom-protocol/jobs.ts`, "utf8"),
  );

  writeFileSync(folder.file("poem"), "one two three\nfour five\n");
  const result = await run([process.execPath, "parent.ts", "poem"], { cwd: folder.path });
  expect(result).toMatchObject({ status: 0, stdout: "2 lines\n5 words\n", stderr: "" });
});
