import { expect, test } from "bun:test";
import { ftruncateSync } from "node:fs";
import { createMemoryFile } from "../../src/lib/ffi/fd";
import { Mapping } from "../../src/lib/ffi/mapping";
import { record } from "../support/actor";
import { staged } from "../support/stage";

const XRGB = 1;

async function capturedColors(c) {
  const frame = c.zwlr_screencopy_manager_v1.captureOutput(0, c.wl_output);
  const [log, buffer] = [record(frame), c.buffer(400, 300, 0, XRGB)];
  frame.copy(buffer.proxy);
  await c.sync();
  expect(log.take()).toContain("ready");
  return [...new Set(buffer.words.map((word) => word & 0xffffff))].sort((a, b) => a - b);
}

test(
  "captures are right whether they are drawn directly or through the canvas, in any order",
  staged(async (_, c) => {
    const { surface } = await c.window(400, 300, 0xff000001);
    expect(await capturedColors(c)).toEqual([1]);
    let ground = 1;
    for (const [index, change] of ["dot", "all", "all", "dot", "dot", "all", "none"].entries()) {
      const color = index + 2;
      if (change === "all") ground = color;
      const pixel = (x, y) => 0xff000000 + (change === "dot" && x === 7 && y === 9 ? color : ground);
      surface.attach(c.buffer(400, 300, pixel).proxy, 0, 0);
      if (change === "all") surface.damageBuffer(0, 0, 400, 300);
      if (change === "dot") surface.damageBuffer(7, 9, 1, 1);
      surface.commit();
      expect(await capturedColors(c)).toEqual(change === "dot" ? [ground, color] : [ground]);
    }
  }),
);

test.each([
  [true, false],
  [false, true],
  [true, true],
])("a copy survives a truncated source (%p) and target (%p), and blames the right one", (...cut) => {
  const [source, target] = cut.map((isCut) => {
    using file = createMemoryFile("test", 8192);
    const mapping = new Mapping(file.number, 8192);
    if (isCut) ftruncateSync(file.number, 0);
    return mapping;
  });
  target.guarded(() => source.guarded(() => target.bytes().set(source.bytes())), "write");
  expect([source.truncated, target.truncated]).toEqual(cut);
  for (const mapping of [source, target]) mapping.unmap();
});
