import { describe, expect, test } from "bun:test";
import sharp from "sharp";
import { Image } from "../../src/lib/image/image";
import { TRANSFORM_NAMES } from "../../src/lib/image/transform";
import { swayDesktop } from "../support/desktops";
import { until } from "../support/run";

/** Two outputs with a wallpaper in which every pixel differs from its neighbours. */
async function startScene() {
  const desktop = await swayDesktop({ outputs: 2 });
  const wallpaper = new Image({ width: 320, height: 200 });
  wallpaper.words.forEach((_, i) => {
    wallpaper.words[i] = 0xff000000 | Bun.hash.crc32(String(i));
  });
  await wallpaper.save(desktop.file("wallpaper.png"));
  desktop.start(["swaybg", "-i", desktop.file("wallpaper.png"), "-m", "tile"]);
  await until(async () => String((await desktop.shot()).pixel(0, 0)) === String(wallpaper.pixel(0, 0)));
  return desktop;
}

/** As a decoder that is not ours reads it. */
async function describePng(bytes) {
  const { data, info } = await sharp(bytes).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return `${info.width}x${info.height} ${Bun.hash(data)}`;
}

async function expectSameAsGrim(desktop, ...flags) {
  const grim = async () => describePng((await desktop.run(["grim", ...flags, "-"])).bytes);
  // The wallpaper is drawn again after a change, so only a shot between two equal ones of grim counts.
  const [ours, theirs] = await until(async () => {
    const [before, shot, after] = [await grim(), await desktop.ok("shot", ...flags, "-"), await grim()];
    return before === after && [await describePng(shot.bytes), after];
  });
  expect(`${flags.join(" ")}: ${ours}`).toBe(`${flags.join(" ")}: ${theirs}`);
}

describe("on sway", () => {
  test.each([
    [1, 1],
    [2, 2],
    [1, 2],
  ])("shot equals grim over every transform, at scales %d and %d", async (first, second) => {
    await using desktop = await startScene();
    for (const [index, transform] of TRANSFORM_NAMES.entries()) {
      const other = TRANSFORM_NAMES[(index + 3) % 8];
      await desktop.message("--", `output HEADLESS-1 mode 320x200 pos -330 -20 scale ${first} transform ${transform}`);
      await desktop.message("--", `output HEADLESS-2 mode 240x160 pos 0 0 scale ${second} transform ${other}`);
      await expectSameAsGrim(desktop);
      await expectSameAsGrim(desktop, "-o", `HEADLESS-${1 + (index % 2)}`);
      await expectSameAsGrim(desktop, "-g", "-301,-7 350x61");
    }
  });

  test("-s and -c mean what they do in grim", async () => {
    await using desktop = await startScene();
    await desktop.message("output * mode 320x200");
    await expectSameAsGrim(desktop, "-c");
    await expectSameAsGrim(desktop, "-s", "2", "-o", "HEADLESS-1");
    expect(await desktop.shot("-s", "0.1", "-o", "HEADLESS-1")).toMatchObject({ width: 32, height: 20 });
  });

  test("at scale 1.5, outputs keep every pixel of their modes", async () => {
    await using desktop = await startScene();
    await desktop.message(
      "output HEADLESS-1 mode 1000x700 pos 0 0 scale 1.5; output HEADLESS-2 mode 1280x700 pos 666 0 scale 1.5",
    );
    await desktop.ok("wait", "idle");
    const [left, right, whole, part] = [
      await desktop.shot("-o", "HEADLESS-1"),
      await desktop.shot("-o", "HEADLESS-2"),
      await desktop.shot(),
      await desktop.shot("-g", "10,20 100x50"),
    ];
    expect([left, right, whole, part].map(({ width, height }) => `${width}x${height}`)).toEqual([
      "1000x700",
      "1280x700",
      "2280x700",
      "150x75",
    ]);
    const row = (image, y, from = 0, to = image.width) => [
      ...image.words.subarray(y * image.width + from, y * image.width + to),
    ];
    expect(row(whole, 600)).toEqual([...row(left, 600), ...row(right, 600)]);
    expect(row(part, 1)).toEqual(row(left, 31, 15, 165));
    expect(whole.pixel(2279, 699)[3]).toBe(255);
  });

  test("-g - reads the region as slurp prints it", async () => {
    await using desktop = await swayDesktop();
    const { bytes } = await desktop.wltk(["shot", "-g", "-", "-"], { stdin: "10,20 30x40\n" });
    expect(await Image.decode(bytes)).toMatchObject({ width: 30, height: 40 });
    expect(await desktop.wltk(["shot", "-g", "-", "-"])).toMatchObject({ status: 1, stdout: "" });
  });

  test("a part that does not exist is an error that lists the outputs", async () => {
    await using desktop = await swayDesktop();
    const outputs = "the compositor has HEADLESS-1 at 0,0 1280x720";
    expect(await desktop.wltk(["shot", "-", "-g", "-50,0 50x50"])).toMatchObject({
      status: 1,
      stderr: `wltk: -50,0 50x50 is outside every output; ${outputs}\n`,
    });
    expect((await desktop.wltk(["shot", "-", "-o", "DP-1"])).stderr).toContain(`no output "DP-1"; ${outputs}`);
  });
});
