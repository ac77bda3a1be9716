import { expect, test } from "bun:test";
import { colorAt } from "../support/probe";
import { cleanEnv, ROOT, run, until } from "../support/run";
import { startSway } from "../support/sway";

const start = (name, { env }) => Bun.spawn([process.execPath, `${ROOT}/examples/${name}.ts`], { env: cleanEnv(env) });

test("the window draws, and reacts to keys", async () => {
  await using sway = await startSway();
  await using window = start("window", sway);
  const shows = async (color) => (await colorAt(sway.env, 640, 360)) === color;
  // wtype's key is lost if it comes before the window has bound the new keyboard.
  const type = (...keys) => run(["wtype", "-s", "100", ...keys], { env: sway.env });
  await until(() => shows("444444"));
  await until(() => type("g").then(() => shows("33aa55")));
  await until(() => type("-k", "Escape").then(() => window.exitCode !== null));
  expect(window.exitCode).toBe(0);
});

test("the bar takes the top of every output, also of a new one", async () => {
  await using sway = await startSway();
  await using bar = start("bar", sway);
  await until(async () => (await colorAt(sway.env, 0, 23)) === "3584e4");
  expect((await sway.message("-t", "get_workspaces"))[0].rect).toMatchObject({ y: 24 });
  await sway.message("create_output");
  await until(async () => (await colorAt(sway.env, 1280, 0)) === "3584e4");
  await sway.message("output HEADLESS-2 mode 2000x480 position 1280 0");
  await until(async () => ["3584e4", "202020"].includes(await colorAt(sway.env, 3279, 0)));
  expect(bar.exitCode).toBeNull();
});
