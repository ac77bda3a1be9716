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

test("an argument of the wrong type is refused, with the right form", async () => {
  await using app = await start(["foot", "cat"]);
  const window = await app.window();
  for (const [call, message] of [
    [() => window.click(10, 20), "a point is { x, y }, not 10"],
    [() => window.drag({ x: 1, y: 1 }), "a point is { x, y }, not undefined"],
    [() => window.move(1, 2), "a point is { x, y }, not 1"],
    [() => window.scroll(3), "a turn of the wheel is { x } or { y }, not 3"],
    [() => window.scroll({ dy: 3 }), "a turn of the wheel is { x } or { y }, not { dy: 3 }"],
    [() => window.resize(300, 200), 'a size is "WxH" or { width, height }, not 300'],
    [() => window.type(5), "what to type is a string, not 5"],
    [() => window.press(["ctrl", "c"]), 'a combination of keys, such as ctrl+c, is a string, not [ "ctrl", "c" ]'],
  ]) {
    expect(await call().catch((error) => [error.name, error.message])).toEqual(["UsageError", message]);
  }
});
