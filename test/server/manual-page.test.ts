// The compositor that docs/server.md builds, block by block.

import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "../../src/lib/client/index";
import { actorOn } from "../support/actor";
import { colorAt, lineReader } from "../support/probe";
import { project, typeCheck } from "../support/project";
import { cleanEnv, ROOT, until, wltk } from "../support/run";

const BLOCKS = [...readFileSync(`${ROOT}/docs/server.md`, "utf8").matchAll(/^```ts\n(.*?)^```/gms)].map(
  ([, code]) => code,
);
const FOOT = [
  "foot",
  "--config=/dev/null",
  "-o",
  "colors.background=aa0000",
  "sh",
  "-c",
  "read line; echo $line > typed",
];

async function start(folder, blocks) {
  writeFileSync(folder.file("compositor.ts"), blocks.join("\n"));
  const env = { XDG_RUNTIME_DIR: folder.path };
  const options = { cwd: folder.path, env: cleanEnv(env), stderr: "ignore" };
  const compositor = Bun.spawn([process.execPath, "compositor.ts", ...FOOT], options);
  env.WAYLAND_DISPLAY = await lineReader(compositor.stdout)();
  return Object.assign(compositor, { variables: env });
}

const shows = ({ variables }, x, y, color) =>
  until(async () => (await colorAt(variables, x, y)) === color, `${color} at ${x},${y}`);

test("the first two blocks show foot", async () => {
  using folder = project();
  await using compositor = await start(folder, BLOCKS.slice(0, 2));
  await shows(compositor, 400, 300, "aa0000");
  expect((await wltk(["shot", folder.file("foot.png")], { env: compositor.variables })).status).toBe(0);
});

test("all of them show menus, serve the new protocol, give foot the keys, and end with it", async () => {
  using folder = project();
  await using compositor = await start(folder, BLOCKS);
  await shows(compositor, 400, 300, "aa0000");
  {
    using connection = await connect({ display: folder.file(compositor.variables.WAYLAND_DISPLAY) });
    const c = actorOn(connection);
    const window = await c.window();
    c.wp_tearing_control_manager_v1.getTearingControl(window.surface).setPresentationHint(1);
    const menu = c.popup(window);
    menu.role.grab(c.wl_seat, 0);
    await menu.map(40, 30, 0xff00ff00);
    await shows(compositor, 30, 30, "00ff00");
  }
  await shows(compositor, 30, 30, "aa0000");
  await wltk(["input", "click", "100,100", "type", "hello", "key", "enter"], { env: compositor.variables });
  expect(await compositor.exited).toBe(0);
  expect(readFileSync(folder.file("typed"), "utf8")).toBe("hello\n");
});

test("they pass the type checker, and so does a new kind of input event", async () => {
  using folder = project();
  const knob = `
    declare module "wltk/server" { interface InputEventMap { knob: { turn: number } } }
    seat.onInput("knob", ({ turn }) => turn.toFixed());
    seat.input({ type: "knob", turn: 1, time: 0 });`;
  writeFileSync(folder.file("compositor.ts"), [...BLOCKS, knob].join("\n"));
  expect(await typeCheck(folder)).toBe("");
});
