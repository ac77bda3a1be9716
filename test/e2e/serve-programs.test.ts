// Real programs under serve, and the picture that --shot saves of them.

import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import sharp from "sharp";
import { run, tempFolder, until, wltk } from "../support/run";

const BACKGROUND = "123456";
const FOOT = [
  "foot",
  "--config=/dev/null",
  `--override=colors.background=${BACKGROUND}`,
  "--override=colors.foreground=ff0000",
];

/** A picture's size, and how many of its pixels have each colour. */
async function census(source) {
  const { data, info } = await sharp(source).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const counts = new Map();
  for (let offset = 0; offset < data.length; offset += 3) {
    const color = data.readUIntBE(offset, 3);
    counts.set(color, (counts.get(color) ?? 0) + 1);
  }
  const count = (color) => counts.get(Number.parseInt(color, 16)) ?? 0;
  return { size: `${info.width}x${info.height}`, colors: counts.size, count };
}

test("--shot saves the last frame with a window, although the program has closed it", async () => {
  using folder = tempFolder();
  const script = `printf '\\033[41m\\033[48;2;0;255;0m    '; until test -e ${folder.file("seen")}; do sleep 0.02; done`;
  const env = { XDG_RUNTIME_DIR: folder.path, WAYLAND_DISPLAY: "display" };
  const serve = wltk(
    ["serve", "--socket", "display", "--shot", folder.file("out.png"), "--", ...FOOT, "sh", "-c", script],
    { env },
  );
  await until(async () => {
    const { status, bytes } = await run(["grim", "-l", "0", "-"], { env });
    return status === 0 && (await census(bytes)).count("00ff00") > 0;
  });
  await Bun.write(folder.file("seen"), "");
  expect((await serve).status).toBe(0);
  const picture = await census(folder.file("out.png"));
  expect(picture.size).toBe("1920x1080");
  expect(picture.count(BACKGROUND)).toBeGreaterThan(100_000);
  expect(picture.count("00ff00")).toBeGreaterThan(100);
});

test.each([
  ["foot", [...FOOT, "sh"], (picture) => picture.count(BACKGROUND) > 100_000 && picture.count("ff0000") > 0],
  ["gtk3-demo", ["gtk3-demo"], (picture) => picture.count("ffffff") > 100_000 && picture.colors > 100],
])("%s draws over a socket pair, and --timeout saves its picture", async (_name, program, isDrawn) => {
  using folder = tempFolder();
  const file = folder.file("out.png");
  // A busy machine gets more time.
  let seconds = 1;
  await until(async () => {
    seconds *= 2;
    const { status } = await wltk([
      "serve",
      "--socketpair",
      "--timeout",
      String(seconds),
      "--shot",
      file,
      "--",
      ...program,
    ]);
    expect(status).toBe(124);
    return existsSync(file) && isDrawn(await census(file));
  });
});
