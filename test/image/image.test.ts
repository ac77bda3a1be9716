import { describe, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import * as fc from "fast-check";
import sharp from "sharp";
import { WlShm } from "../../protocols/wayland";
import { compareImages } from "../../src/lib/image/compare";
import { fillPixels } from "../../src/lib/image/draw";
import { Image } from "../../src/lib/image/image";
import { tempFolder } from "../support/run";

function filled(width, height, color) {
  const image = new Image({ width, height });
  fillPixels(image, color);
  return image;
}

/** Smooth enough that the PNG encoder filters it. */
function photograph(alpha = 255) {
  const image = new Image({ width: 64, height: 16 });
  image.words.forEach((_, i) => {
    image.words[i] = (alpha << 24) | (((i * 7) % 97) << 16) | (((i * 5) % 23) << 8) | (i % 101);
  });
  return image;
}

test("from copies, and makes a format without alpha opaque", () => {
  const data = Uint8Array.of(3, 2, 1, 0);
  const image = Image.from({ width: 1, height: 1, stride: 4, format: WlShm.Format.xrgb8888, data });
  data.fill(9);
  expect(image.pixel(0, 0)).toEqual([1, 2, 3, 255]);
});

test("pixel is not premultiplied, and refuses points outside", () => {
  const image = filled(2, 2, [255, 0, 0, 128]);
  expect(image.pixel(1, 1)).toEqual([255, 0, 0, 128]);
  for (const point of [
    [2, 0],
    [0, 2],
    [-1, 1],
    [0, -1],
  ])
    expect(() => image.pixel(...point)).toThrow("is outside a picture of 2x2");
});

describe("PNG", () => {
  test("keeps every premultiplied value", async () => {
    const image = new Image({ width: 256, height: 256 });
    image.words.forEach((_, i) => {
      image.words[i] = ((i >> 8) << 24) | (Math.min(i & 255, i >> 8) * 0x010101);
    });
    expect((await Image.decode(await image.encode())).words).toEqual(image.words);
  });

  test("keeps any opaque picture, at any level", async () => {
    const pictures = fc.tuple(fc.int32Array({ minLength: 40, maxLength: 40 }), fc.constantFrom(1, 2, 5, 40), fc.nat(9));
    const keeps = async ([words, width, level]) => {
      const image = new Image({ width, height: 40 / width });
      image.words.set(words.map((word) => word | 0xff000000));
      expect((await Image.decode(await image.encode({ level }))).words).toEqual(image.words);
    };
    await fc.assert(fc.asyncProperty(pictures, keeps), { seed: 1, numRuns: 40 });
  });

  test.each([255, 128])("keeps filtered rows at alpha %d, with an alpha channel only if needed", async (alpha) => {
    const file = await photograph(alpha).encode();
    expect((await sharp(file).metadata()).hasAlpha).toBe(alpha < 255);
    expect((await Image.decode(file)).words).toEqual(photograph(alpha).words);
  });
});

describe("files", () => {
  test.each([
    ["a.png", "PNG"],
    ["a.JPG", "\xff\xd8"],
    ["a.jpeg", "\xff\xd8"],
    ["a.webp", "WEBP"],
    ["a.avif", "avif"],
    ["a.ppm", "P6\n16 8\n255\n"],
    ["a", "PNG"],
  ])("%s is saved as its extension says, and loads again", async (name, magic) => {
    using folder = tempFolder();
    const image = filled(16, 8, [200, 100, 50, 255]);
    await image.save(folder.file(name));
    expect(Buffer.from(await Bun.file(folder.file(name)).bytes()).toString("latin1", 0, 16)).toContain(magic);
    expect(compareImages(await Image.load(folder.file(name)), image, { tolerance: 3 })).toBeNull();
  });

  test("an unknown extension is refused", async () => {
    await expect(photograph().save("a.gif")).rejects.toThrow("cannot write .gif pictures");
  });

  test.each([
    ["a palette", (input) => input.png({ palette: true })],
    ["16 bits", (input) => input.toColourspace("rgb16").png()],
    ["grey", (input) => input.toColourspace("b-w").png()],
    ["grey and alpha", (input) => input.toColourspace("b-w").ensureAlpha().png()],
    ["interlacing", (input) => input.png({ progressive: true })],
    ["a colour profile", (input) => input.withIccProfile("srgb").png()],
  ])("a PNG with %s loads as the same picture", async (_, rewrite) => {
    const image = filled(9, 9, [77, 77, 77, 255]);
    const file = await rewrite(sharp(await image.encode())).toBuffer();
    expect((await Image.decode(file)).words).toEqual(image.words);
  });

  test("a file that is no picture is named, with the cause", async () => {
    using folder = tempFolder();
    const path = folder.file("a.png");
    await expect(Image.load(path)).rejects.toThrow(`cannot read the picture ${path}: no such file or directory`);
    for (const [contents, cause] of [
      ["", "it is empty"],
      ["text", "it is not PNG, JPEG"],
      ["version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"],
      [(await photograph().encode()).subarray(0, 200), "damaged or cut short"],
    ]) {
      writeFileSync(path, contents);
      await expect(Image.load(path)).rejects.toThrow(cause);
    }
  });
});

describe("compareImages", () => {
  const expected = filled(10, 10, [100, 100, 100, 255]);
  const actual = Image.from(expected);
  fillPixels(actual, [100, 105, 100, 255], { to: { x: 2, y: 3, width: 2, height: 2 } });
  fillPixels(actual, [0, 0, 0, 255], { to: { x: 8, y: 6, width: 1, height: 1 } });

  test("counts and locates what differs", () => {
    expect(compareImages(expected, Image.from(expected))).toBeNull();
    expect(compareImages(actual, expected)).toMatchObject({
      count: 5,
      bounds: { x: 2, y: 3, width: 7, height: 4 },
      summary: "5 of 100 pixels differ, within 2,3 7x4",
    });
  });

  test("leaves out what is within the tolerance or masked", () => {
    expect(compareImages(actual, expected, { tolerance: 4 }).count).toBe(5);
    expect(compareImages(actual, expected, { tolerance: 5 }).count).toBe(1);
    expect(
      compareImages(actual, expected, { tolerance: 5, mask: [{ x: 8, y: -5, width: 50, height: 12 }] }),
    ).toBeNull();
  });

  test("another size is a difference", () => {
    const { summary } = compareImages(filled(10, 12, [100, 100, 100, 255]), expected);
    expect(summary).toBe("the picture is 10x12, not 10x10; 20 of 120 pixels differ, within 0,10 10x2");
  });

  test("draws the differences in red", () => {
    const picture = compareImages(actual, expected).picture();
    expect(picture.pixel(8, 6)).toEqual([255, 0, 0, 255]);
    expect(picture.pixel(0, 0)).toEqual([216, 216, 216, 255]);
  });
});
