import { expect, test } from "bun:test";
import { launcher } from "./support";

const start = launcher();

test("a misspelt option is refused", async () => {
  const error = await start(["true"], { sise: "800x600" }).catch((error) => error);
  expect(error.message).toBe("a session has no option sise; did you mean size?");
});

test("a time-out points to the test, and a window prints as one line", async () => {
  await using app = await start(["foot", "cat"]);
  const window = await app.window();
  expect(Bun.inspect(window)).toMatch(/^window 1 "foot" \(foot\) at 0,0 \d+x\d+$/);
  for (const wait of [
    async () => void (await app.window("none", { timeout: 1 })),
    async () => void (await window.gone({ timeout: 1 })),
  ]) {
    const { stack } = await wait().catch((error) => error);
    expect(/^ +at .*/m.exec(stack)?.[0]).toContain(import.meta.path);
  }
});
