// The programs that guard a session, unchanged, under `wltk serve`.

import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { colorAt, lineReader } from "../support/probe";
import { cleanEnv, run, tempFolder, until, WLTK, wltk } from "../support/run";

const [WINDOW, LOCK, INDICATOR] = ["aa0000", "0000aa", "00aa00"];

async function serve(folder) {
  const env = { XDG_RUNTIME_DIR: folder.path, DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${folder.file("no-bus")}` };
  const server = Bun.spawn([WLTK, "serve", "--size=400x300"], { env: cleanEnv(env) });
  env.WAYLAND_DISPLAY = await lineReader(server.stdout)();
  const start = (...argv) => Bun.spawn(argv, { cwd: folder.path, env: cleanEnv(env), stderr: "ignore" });
  const shows = (color, x = 5, y = 295) =>
    until(async () => (await colorAt(env, x, y)) === color, `${color} at ${x},${y}`);
  return Object.assign(server, { variables: env, start, shows });
}

/** swaylock 1.7 draws before it can take a key or SIGUSR1, and either kills it. It sets up that signal last. */
const untilReady = ({ pid }) =>
  until(() => /^SigCgt:.*[2367abef]..$/m.test(readFileSync(`/proc/${pid}/status`, "utf8")));

test("swaylock hides a window and takes its keys, which stays so if it is killed", async () => {
  using folder = tempFolder();
  await using server = await serve(folder);
  const { variables: env, start, shows } = server;
  await using foot = start(
    "foot",
    "--config=/dev/null",
    "-F",
    "-o",
    `colors.background=${WINDOW}`,
    "sh",
    "-c",
    "read line; echo $line > typed",
  );
  await shows(WINDOW);
  const swaylock = () => start("swaylock", "--config=/dev/null", "--color", LOCK, "--inside-color", INDICATOR);
  await using first = swaylock();
  await shows(LOCK);
  await untilReady(first);
  await run(["wtype", "secret"], { env });
  await shows(INDICATOR, 200, 150);

  first.kill("SIGKILL");
  await shows("303840");
  await run(["wtype", "lost"], { env });
  await using second = swaylock();
  await shows(LOCK);
  await untilReady(second);
  second.kill("SIGUSR1");
  await shows(WINDOW);
  await wltk(["input", "type", "back", "key", "enter"], { env });
  await foot.exited;
  expect(readFileSync(folder.file("typed"), "utf8")).toBe("back\n");
});

test("swayidle fires when there is no input, and again when there is", async () => {
  using folder = tempFolder();
  await using server = await serve(folder);
  await using _ = server.start("swayidle", "-C", "/dev/null", "timeout", "1", "touch idle", "resume", "touch resumed");
  await until(() => existsSync(folder.file("idle")));
  expect(existsSync(folder.file("resumed"))).toBe(false);
  await wltk(["input", "move", "10,10"], { env: server.variables });
  await until(() => existsSync(folder.file("resumed")));
});
