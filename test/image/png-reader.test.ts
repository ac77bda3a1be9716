import { expect, test } from "bun:test";
import sharp from "sharp";
import { readPlainPng } from "../../src/lib/image/png-reader";
import { ROOT } from "../support/run";

const demo = () => sharp(`${ROOT}/docs/images/demo.png`).resize(301, 199).blur(1);

test.each([
  ["RGB", () => demo().removeAlpha()],
  ["RGBA", () => demo().ensureAlpha(0.5)],
])("reads %s as sharp does, whatever the filters", async (_, picture) => {
  const file = await picture().png({ adaptiveFiltering: true }).toBuffer();
  const { width, height, rgba } = readPlainPng(file);
  expect([width, height]).toEqual([301, 199]);
  expect(Buffer.compare(rgba, await sharp(file).ensureAlpha().raw().toBuffer())).toBe(0);
});

test("leaves other kinds of PNG, and damaged ones, to sharp", async () => {
  const plain = await demo().png().toBuffer();
  const others = [{ palette: true }, { progressive: true }].map((options) => demo().png(options).toBuffer());
  const files = [...(await Promise.all(others)), plain.subarray(0, -20), Buffer.from(plain).fill(7, 200, 201)];
  expect(files.map(readPlainPng)).toEqual([null, null, null, null]);
});
