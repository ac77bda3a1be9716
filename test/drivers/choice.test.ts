// What needs no whole desktop. test/groups/desktops has the rest.

import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { routeOverBarriers } from "../../src/lib/drivers/kwin/barriers";
import { Polling } from "../../src/lib/drivers/polling";
import { tempFolder, until, WLTK, wltk } from "../support/run";

test("doctor finds that everything works under serve, whatever the variables say", async () => {
  const env = { XDG_CURRENT_DESKTOP: "GNOME" };
  const { status, stdout } = await wltk(["serve", "--", WLTK, "doctor", "--json"], { env });
  const { desktop, commands, libraries } = JSON.parse(stdout);
  expect([status, desktop, commands.length]).toEqual([0, "wltk serve", 9]);
  for (const verdict of commands) expect(verdict).toMatchObject({ works: true, route: "wayland" });
  expect(libraries).toContainEqual(expect.objectContaining({ name: "pixman", required: true, found: true }));
});

test("without a compositor, doctor fails and still checks the libraries", async () => {
  const { status, stdout } = await wltk(["doctor"]);
  expect(stdout).toMatch(/^Desktop: none; .*wltk serve/);
  expect(stdout).toMatch(/^libwayland-client +yes/m);
  expect(status).toBe(1);
});

test("a command that needs no D-Bus does not open its library", async () => {
  const { status, stderr } = await wltk(["serve", "--", "env", "LD_DEBUG=files", WLTK, "shot", "/dev/null"]);
  expect(stderr).toContain("libwayland-client");
  expect(stderr).not.toMatch(/libdbus|libei\.|libpipewire/);
  expect(status).toBe(0);
});

test.each([
  ["portal", "only on GNOME and KDE"],
  ["kwin", "not KWin"],
])("--via %s is refused on another compositor", async (route, reason) => {
  const { status, stderr } = await wltk(["serve", "--", WLTK, "shot", "--via", route, "/dev/null"]);
  expect(stderr).toContain(reason);
  expect(status).toBe(1);
});

test.each([
  [[], 2, "name one desktop"],
  [["gnom"], 2, "did you mean gnome?"],
  [["constructor"], 2, "there is no setup"],
  [["kde", "--remove"], 0, "nothing to remove"],
  [["gnome", "--remove"], 0, "nothing to remove"],
])("setup %j leaves the home folder alone", async (args, expected, message) => {
  using home = tempFolder();
  const env = { HOME: home.path, XDG_DATA_HOME: "", XDG_STATE_HOME: "", BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0" };
  const { status, stdout, stderr } = await wltk(["setup", ...args], { env });
  expect(stdout + stderr).toContain(message);
  expect([status, readdirSync(home.path)]).toEqual([expected, []]);
});

test("a stroke along an edge takes no detour, though the way to another output does", () => {
  const route = routeOverBarriers(() => [0, 800].map((x) => ({ x, y: 0, width: 800, height: 500 })));
  route({ x: 790, y: 5 });
  expect(route({ x: 799, y: 5 })).toEqual([{ x: 799, y: 5 }]);
  expect(route({ x: 800, y: 5 }).slice(-2)).toEqual([
    { x: 850, y: 50 },
    { x: 800, y: 5 },
  ]);
});

test("a polled stream is in sync only after a picture that was asked for since", async () => {
  const [polling, answers] = [new Polling(), []];
  using stream = polling.stream(() => new Promise((resolve) => answers.push(resolve)));
  let isSynced = false;
  const reading = stream.next().then(() => stream.next());
  const syncing = polling.sync().then(() => (isSynced = true));
  answers[0]();
  await until(() => answers[1]);
  expect(isSynced).toBe(false);
  answers[1]();
  await Promise.all([reading, syncing]);
});
