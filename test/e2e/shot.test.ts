import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fillPixels } from "../../src/lib/image/draw";
import { Image } from "../../src/lib/image/image";
import { serveDesktop } from "../support/desktops";
import { ROOT, run, tempFolder, wltk } from "../support/run";

const foot = (script) => ["foot", "-o", "colors.background=204060", "sh", "-c", script];
const BACKGROUND = [0x20, 0x40, 0x60, 255];

test.each([
  ["a.png b.png", "unexpected argument"],
  ["a.gif", "cannot write .gif"],
  ["-o A -w b", "--output and --window exclude each other"],
  ["-g 1,2", 'is not "X,Y WxH"'],
  ["-s 0", "-s is a number above 0"],
  ["-q 101", "from 0 to 100"],
  ["-l high", "from 0 to 9"],
  ["--diff d.png", "--diff goes with --compare"],
  ["--size 10x10", "--size goes with -- PROGRAM"],
])("shot %s is wrong usage", async (args, message) => {
  expect(await wltk(["shot", ...args.split(" ")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

describe("under serve", () => {
  test("-w gives a covered window alone, without its shadow, at the output's scale", async () => {
    await using desktop = await serveDesktop("--size", "1600x1200@2");
    await desktop.open(["zenity", "--info", "--title=dialog", "--text=Hello"], "dialog");
    await desktop.terminal("cover", "ff0000");
    await desktop.ok("windows", "maximize", "cover");
    await desktop.ok("wait", "idle");
    const [{ x, y, width, height }] = await desktop.windows();
    const [window, half, screen] = [
      await desktop.shot("-w", "dialog"),
      await desktop.shot("-w", "dialog", "-s", "1"),
      await desktop.shot(),
    ];
    expect([window.width, window.height, half.width]).toEqual([2 * width, 2 * height, width]);
    expect(screen.pixel(2 * x + 4, 2 * y + height)).toEqual([255, 0, 0, 255]);
    const [red, green, , alpha] = window.pixel(4, height);
    expect([Math.abs(red - green) < 10, alpha]).toEqual([true, 255]);
  });

  test("without a file, it picks a new name each time and prints it", async () => {
    await using desktop = await serveDesktop("--size", "64x48");
    using folder = tempFolder();
    const shoot = async (...args) => (await desktop.wltk(["shot", ...args], { cwd: folder.path })).stdout.trim();
    const names = [await shoot(), await shoot(), await shoot("-t", "jpeg")];
    expect(readdirSync(folder.path).sort()).toEqual(names.toSorted());
    expect(names[2]).toMatch(/^wltk-\d{4}-\d\d-\d\d-\d{6}\.jpeg$/);
  });

  test("--compare counts, locates and draws a difference", async () => {
    await using desktop = await serveDesktop("--size", "64x48");
    const [base, diff] = [desktop.file("base.png"), desktop.file("diff.png")];
    const compare = (...args) => desktop.wltk(["shot", "--compare", base, "--diff", diff, ...args]);
    expect(await compare(base)).toMatchObject({ status: 1, stderr: expect.stringContaining("no such file") });
    expect(await compare()).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(existsSync(diff)).toBe(false);

    const changed = await Image.load(base);
    const [red, green, blue] = changed.pixel(0, 0);
    fillPixels(changed, [red + 9, green, blue, 255], { to: { x: 5, y: 6, width: 3, height: 2 } });
    await changed.save(base);
    expect((await compare("--tolerance", "9")).status).toBe(0);
    expect(await compare("--tolerance", "8")).toMatchObject({
      status: 1,
      stderr: `wltk: not the same as ${base}: 6 of 3072 pixels differ, within 5,6 3x2\n`,
    });
    expect((await Image.load(diff)).pixel(7, 7)).toEqual([255, 0, 0, 255]);
  });
});

describe("with a program", () => {
  const shoot = (...args) => wltk(["shot", "--timeout", "60", ...args]);

  test("it captures the window once drawn, keeps standard output clean, and ends the program", async () => {
    using folder = tempFolder();
    const script = `echo $$ > ${folder.file("pid")}; echo noise; exec "$@"`;
    const { status, bytes, stderr } = await shoot(
      "-",
      "--size",
      "800x600",
      "--",
      "sh",
      "-c",
      script,
      "sh",
      ...foot("sleep 1000"),
    );
    const image = await Image.decode(bytes);
    expect([status, image.width, image.height, image.pixel(400, 300)]).toEqual([0, 800, 600, BACKGROUND]);
    expect(stderr).toContain("noise");
    expect(existsSync(`/proc/${readFileSync(folder.file("pid"), "utf8").trim()}`)).toBe(false);
  });

  test("one that never stops drawing is captured all the same, and -w picks its window", async () => {
    const { status, bytes } = await shoot("-", "-w", "foot", "--", ...foot("while :; do date +%N; sleep 0.02; done"));
    const image = await Image.decode(bytes);
    expect([status, image.width, image.pixel(600, 300)]).toEqual([0, 700, BACKGROUND]);
  });

  test("one that shows no window is an error, and no file is written", async () => {
    using folder = tempFolder();
    const out = folder.file("out.png");
    expect(await shoot(out, "--", "sh", "-c", "exit 3")).toMatchObject({
      status: 1,
      stderr: "wltk: sh exited with status 3 before it could be captured\n",
    });
    expect((await wltk(["shot", out, "--timeout", "1", "--", "sleep", "1000"])).stderr).toContain(
      "waiting for a window",
    );
    expect((await shoot(out, "--", "no-such-program")).status).toBe(127);
    expect(readdirSync(folder.path)).toEqual([]);
  });
});

test("the example script makes a baseline, matches it, and notices a change", async () => {
  using folder = tempFolder();
  await run(["ln", "-s", `${ROOT}/src/cli.ts`, folder.file("wltk")]);
  const env = { PATH: `${folder.path}:${process.env.PATH}` };
  const example = () => run([`${ROOT}/examples/gui-test.sh`], { env, cwd: folder.path });
  expect(await example()).toMatchObject({ status: 0, stdout: expect.stringContaining("wrote") });
  for (let round = 0; round < 2; round++) expect(await example()).toMatchObject({ status: 0, stdout: "passed\n" });

  const baseline = await Image.load(folder.file("baseline.png"));
  fillPixels(baseline, [1, 2, 3, 255], { to: { x: 9, y: 9, width: 1, height: 1 } });
  await baseline.save(folder.file("baseline.png"));
  expect(await example()).toMatchObject({ status: 1, stderr: expect.stringContaining("within 9,9 1x1") });
});
