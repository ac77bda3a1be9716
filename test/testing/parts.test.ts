// The optional parts of the compositor, as a session has them.

import { expect, test } from "bun:test";
import { startSession } from "wltk/testing";
import { failureOf } from "../support/probe";
import { launcher, lines, puppet } from "./support";

const launch = launcher();
const X11_DIALOG = ["env", "GDK_BACKEND=x11", "zenity", "--entry", "--title=legacy"];

test("an X11 window is an ordinary window, and its menu a popup", async () => {
  await using app = await launch(X11_DIALOG, { xwayland: true });
  const window = await app.window("legacy");
  await window.resize("400x200");
  expect(await window.screenshot()).toMatchObject({ width: 400, height: 200 });
  await window.type("héllo");
  await window.press("shift+f10");
  const menu = await window.popup();
  expect((await menu.screenshot()).height).toBeGreaterThan(50);
  await window.press("escape");
  await menu.gone();
  await window.click({ x: 355, y: 175 });
  expect([await app.exited, app.stdout]).toEqual([0, "héllo\n"]);
});

test("an X11 program's death ends the waits on its window", async () => {
  await using app = await launch(["xterm", "-e", "sleep", "600"], { xwayland: true });
  const waiting = failureOf(async () => {
    const window = await app.window();
    app.kill("SIGKILL");
    await window.popup();
  });
  expect((await waiting).message).toStartWith("xterm was killed by SIGKILL");
});

test("a windowed session can be watched, typed into and ended from another", async () => {
  await using desktop = await startSession({ timeout: 60_000 });
  const windowed = { waylandDisplay: desktop.env.WAYLAND_DISPLAY };
  await using app = await launch(puppet(), { size: "400x300", windowed });
  await (await app.window()).press("g");
  const view = await desktop.window();
  await desktop.waitFor(async () => (await view.screenshot()).pixel(50, 50).join() === "0,255,0,255");
  await view.type("y");
  expect(await lines(app, 2)).toEqual(["key g", "key y"]);
  const waiting = failureOf(() => app.window("never"));
  await view.close();
  expect((await waiting).message).toStartWith("the session ended during");
});
