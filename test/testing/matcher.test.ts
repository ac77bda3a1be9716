import { afterAll, expect, spyOn, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Image } from "wltk/testing";
import { failureOf } from "../support/probe";
import { project } from "../support/project";
import { run, tempFolder } from "../support/run";
import { launcher, pathIn, puppet } from "./support";

const launch = launcher();
const baselines = tempFolder();
afterAll(() => baselines[Symbol.dispose]());

async function baseline(name, color) {
  const image = new Image({ width: 200, height: 100 });
  image.words.fill(0xff000000 | color);
  await image.save(baselines.file(`${name}.png`));
  return baselines.file(name);
}

test("it retries until the picture matches", async () => {
  const white = await baseline("white", 0xffffff);
  await using app = await launch(puppet());
  const window = await app.window();
  await window.press("l");
  await expect(window).toMatchScreenshot(white);
  await expect(await window.screenshot()).toMatchScreenshot(`${white}.png`);
});

test("a failure says what differs, and writes the actual picture, a diff and the report", async () => {
  const blue = await baseline("blue", 0x0000ff);
  await using app = await launch(puppet("green", "g"));
  const window = await app.window();
  const mask = [{ x: 0, y: 0, width: 200, height: 40 }];
  const error = await failureOf(() => expect(window).toMatchScreenshot(blue, { mask, timeout: 50 }));
  expect(error.message).toContain("12000 of 20000 pixels differ, within 0,40 200x60");
  expect((await Image.load(pathIn(error, "actual"))).pixel(9, 50)).toEqual([0, 255, 0, 255]);
  expect((await Image.load(pathIn(error, "diff"))).pixel(9, 50)).toEqual([255, 0, 0, 255]);
  expect(readFileSync(pathIn(error, "report"), "utf8")).toContain(`"name":"diff"`);
  expect((await Image.load(`${blue}.png`)).pixel(9, 50)).toEqual([0, 0, 255, 255]);
});

test("a tolerance and a mask let differences pass, and a masked animation gets its baseline", async () => {
  const near = await baseline("near", 0x464646);
  await using app = await launch(puppet("moving", "a"), { size: "300x200" });
  const window = await app.window();
  const mask = [{ x: 0, y: 0, width: 10, height: 1 }];
  await expect(window).toMatchScreenshot(near, { tolerance: 2, mask });
  await failureOf(() => expect(window).toMatchScreenshot(near, { tolerance: 1, mask, timeout: 50 }));
  await expect(app).toMatchScreenshot(baselines.file("new/desktop"), { mask, update: true });
  expect(await Image.load(baselines.file("new/desktop.png"))).toMatchObject({ width: 300, height: 200 });
});

test("misuse is named", async () => {
  const image = new Image({ width: 1, height: 1 });
  writeFileSync(baselines.file("broken.png"), "");
  for (const [attempt, message] of [
    [() => expect(Promise.resolve(image)).toMatchScreenshot("x"), "is an await missing?"],
    [() => expect(image).toMatchScreenshot(), "needs the name of a baseline"],
    [() => expect(image).not.toMatchScreenshot("x"), "cannot be negated"],
    [() => expect(image).toMatchScreenshot("x", { tolerance: 256 }), "0 to 255"],
    [() => expect(image).toMatchScreenshot(baselines.file("broken")), "broken.png: it is empty"],
  ]) {
    expect((await failureOf(attempt)).message).toContain(message);
  }
});

test("a baseline beside the test is written once, never in CI, and updated on request", async () => {
  using folder = project();
  const source = `import { expect, test } from "bun:test";
    import { launch } from "wltk/testing";
    test("colour", async () => {
      await using app = await launch([...${JSON.stringify(puppet("puppet"))}, process.env.KEY], { timeout: 60000 });
      await expect(await app.window()).toMatchScreenshot("colour", { timeout: Number(process.env.LIMIT ?? 60000) });
    }, 100000);`;
  await Bun.write(folder.file("tests/colour.test.ts"), source);
  const path = folder.file("tests/__screenshots__/colour.png");
  const bunTest = (env, ...flags) =>
    run([process.execPath, "test", ...flags], { cwd: folder.path, env: { CI: "", ...env } });
  const kept = async () => (await Image.load(path)).pixel(0, 0).join();

  expect((await bunTest({ KEY: "r", CI: "true" })).stderr).toContain("none is written in CI");
  expect([existsSync(path), existsSync(folder.file("test-results/colour-colour-1/colour-actual.png"))]).toEqual([
    false,
    true,
  ]);
  expect([(await bunTest({ KEY: "r" })).status, await kept()]).toEqual([0, "255,0,0,255"]);
  expect((await bunTest({ KEY: "r", CI: "true" })).status).toBe(0);
  expect([(await bunTest({ KEY: "g", LIMIT: "50" })).status, await kept()]).toEqual([1, "255,0,0,255"]);
  expect([(await bunTest({ KEY: "g" }, "-u")).status, await kept()]).toEqual([0, "0,255,0,255"]);
  expect([(await bunTest({ KEY: "b", WLTK_UPDATE: "1" })).status, await kept()]).toEqual([0, "0,0,255,255"]);
});

test("maxDiffPixels lets so many pixels differ, but not the size, and an unknown option is named", async () => {
  const black = await baseline("black", 0);
  const image = await Image.load(`${black}.png`);
  image.words.fill(-1, 0, 5);
  await expect(image).toMatchScreenshot(black, { maxDiffPixels: 5 });
  expect((await failureOf(() => expect(image).toMatchScreenshot(black, { maxDiffPixels: 4 }))).message).toContain(
    "5 of",
  );
  const smaller = new Image({ width: 199, height: 100 });
  const error = await failureOf(() => expect(smaller).toMatchScreenshot(black, { maxDiffPixels: Infinity }));
  expect(error.message).toContain("the picture is 199x100");

  using stderr = spyOn(process.stderr, "write").mockReturnValue(true);
  await expect(image).toMatchScreenshot(black, { maxDiffPixels: 5, tolerence: 2 });
  expect(stderr.mock.calls).toEqual([
    ["wltk: warning: toMatchScreenshot has no option tolerence; did you mean tolerance?\n"],
  ]);
});
