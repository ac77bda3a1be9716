import { expect, test } from "bun:test";
import { wltk } from "../support/run";

test("a keymap's text is freed by the allocator in LD_PRELOAD", async () => {
  const served = await wltk(["serve", "--", "wayland-info"], { env: { LD_PRELOAD: "libjemalloc.so.2" } });
  expect(served).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("keyboard repeat rate") });
});
