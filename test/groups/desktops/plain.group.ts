// Runs in a session of run-plain, and holds each compositor to its row in the table of desktops.

import { expect, test } from "bun:test";
import { until } from "../../support/run";
import { attempt, doctor, GREEN, openSample, shot, startSample, TEXT, wltk } from "./support";

const compositor = process.env.XDG_CURRENT_DESKTOP;

/** The compositor puts a new window in the middle, or on Weston anywhere. */
async function showsGreen() {
  const picture = await shot();
  const columns = Array.from({ length: Math.floor(picture.width / 100) }, (_, index) => 100 * index);
  return columns.some((x) => [150, 300, 450, 600].some((y) => Bun.deepEquals(picture.pixel(x, y), GREEN)));
}

const working = async () => (await doctor()).commands.filter(({ works }) => works).map(({ command }) => command);

const CHECKS = {
  async wlroots() {
    expect((await doctor()).desktop).toBe(compositor);
    expect(await working()).toEqual([
      "shot",
      "wait idle",
      "input type",
      "input click",
      "clipboard",
      "windows",
      "windows close",
    ]);
    await using program = await openSample("gtk");
    await until(showsGreen);
    await wltk("input", "-w", "gtk", "type", TEXT);
    await program.shows("text", TEXT);
    await wltk("clipboard", "copied");
    expect(await wltk("clipboard")).toBe("copied");
    await wltk("windows", "fullscreen", "gtk");
    await until(async () => Bun.deepEquals((await shot()).pixel(30, 40), GREEN));
    await wltk("input", "click", "30,40");
    await program.shows("click", "30,40");
    await wltk("wait", "idle");
    await wltk("windows", "close", "gtk");
    await wltk("wait", "gone", "gtk");
  },

  async weston() {
    expect(await working()).toEqual([]);
    const { status, stderr } = await attempt("shot", "/dev/null");
    expect(stderr).toContain("--debug");
    expect(status).toBe(1);
  },

  async "weston-debug"() {
    expect(await working()).toEqual(["shot", "wait idle"]);
    await using _program = startSample("gtk");
    await until(showsGreen);
    await wltk("wait", "idle");
  },
};

test(`${compositor} does what doctor says`, CHECKS[compositor] ?? CHECKS.wlroots);
