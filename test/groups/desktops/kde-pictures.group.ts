// Runs on KWin 5.27, which takes pictures without a GPU.

import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { attempt, doctor, GREEN, inSession, openSample, shot, wltk } from "./support";

const COPY = `${process.env.HOME}/.local/share/wltk/wltk-capture`;

test("before setup, KWin's route says what it needs", async () => {
  const { status, stderr } = await attempt("shot", "--via", "kwin", "/dev/null");
  expect(stderr).toContain("wltk setup kde");
  expect(status).toBe(1);
});

test("after setup, a screen and a window half off it have a known colour", async () => {
  expect(await wltk("setup", "kde")).toContain(COPY);
  expect((await doctor())["shot -w"]).toMatchObject({ works: true, route: "kwin" });
  await using _program = await openSample("gtk");
  await wltk("windows", "move", "gtk", "100,60");
  await wltk("wait", "idle");
  const screen = await shot();
  expect([screen.width, screen.height, screen.pixel(100, 60)]).toEqual([1280, 800, GREEN]);
  expect(screen.pixel(99, 60)).not.toEqual(GREEN);
  await wltk("windows", "move", "gtk", "1000,60");
  const window = await shot("-w", "gtk");
  expect([window.width, window.height, window.pixel(399, 0)]).toEqual([400, 300, GREEN]);
});

test("the grant does not cover Bun itself", async () => {
  const helper = ["src/helper.ts", "kwin-capture", process.env.DBUS_SESSION_BUS_ADDRESS, "CaptureScreen", "Virtual-0"];
  expect((await inSession(["bun", ...helper])).stderr).toContain("NoAuthorized");
  expect((await inSession([COPY, ...helper])).bytes.length).toBe(1280 * 800 * 4);
});

test("setup --remove undoes it", async () => {
  await wltk("setup", "kde", "--remove");
  expect(existsSync(COPY)).toBe(false);
  expect((await attempt("shot", "--via", "kwin", "/dev/null")).stderr).toContain("wltk setup kde");
  expect(await wltk("setup", "kde", "--remove")).toContain("nothing to remove");
});
