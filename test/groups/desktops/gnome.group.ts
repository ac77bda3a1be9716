// Runs in a session of run-gnome with two monitors, the layouts us and fr, and the extension. The order matters: the
// first tests give the consent that later ones use.

import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { until, WLTK } from "../../support/run";
import { describeConsent, describeDriverContract, describeInput, describeWindows } from "./shared";
import {
  answering,
  attempt,
  call,
  doctor,
  GREEN,
  HEIGHT,
  openSample,
  sh,
  shot,
  start,
  TEXT,
  WIDTH,
  wltk,
} from "./support";

const HOME = process.env.HOME;

function useScale(scale, layout = "logical") {
  const monitor = (name, x) => [
    "--logical-monitor",
    "--monitor",
    name,
    "--scale",
    `${scale}`,
    "--x",
    `${x}`,
    "--y",
    "0",
  ];
  const width = layout === "logical" ? WIDTH / scale : WIDTH;
  return sh("gdctl", "set", "--layout-mode", layout, ...monitor("Meta-0", 0), "--primary", ...monitor("Meta-1", width));
}

/** As a user does, by the shortcut. */
async function useLayout(layout) {
  const active = async () =>
    /'(us|fr)'/.exec(await sh("gsettings", "get", "org.gnome.desktop.input-sources", "mru-sources"))?.[1] ?? "us";
  if ((await active()) !== layout) await wltk("input", "key", "super+space");
  await until(async () => (await active()) === layout);
}

describeConsent({ name: "gnome", allow: ["Allow Remote Interaction", "Share"], refuse: ["Cancel"] });

describe("pictures", () => {
  test("a stream needs every monitor, and its consent is remembered", async () => {
    expect((await answering(["Cancel"], "wait", "idle")).output()).toContain("not allowed to watch the screen");
    expect((await answering(["MetaVendor", "Share"], "wait", "idle")).output()).toContain("share Meta-1 too");
    expect((await answering(["MetaVendor*", "Share"], "wait", "idle")).status).toBe(0);
    await wltk("wait", "idle");
  });

  /** The Shell's own dialog has no accessible actions. It opens with the focus on Deny. */
  async function shotAnsweredWith(...keys) {
    await using asking = start([WLTK, "shot", "/dev/null"]);
    await until(() => asking.output().includes("if it shows a dialog"));
    await wltk("wait", "idle");
    await wltk("input", ...keys.flatMap((key) => ["key", key]));
    return await asking.child.exited;
  }

  test("a refusal is remembered, and comes with the way to be asked again", async () => {
    expect(await shotAnsweredWith("enter")).toBe(1);
    const { status, stderr } = await attempt("shot", "/dev/null");
    expect(status).toBe(1);
    expect(stderr).toContain("not allowed to take screenshots");
    expect((await doctor()).shot.works).toBe(false);
    await sh("sh", "-c", stderr.trim().split("\n").at(-1));
    expect((await doctor()).shot).toMatchObject({ works: true, detail: expect.stringContaining("will ask") });
  });

  test("consent is remembered", async () => {
    expect(await shotAnsweredWith("tab", "enter")).toBe(0);
    await wltk("shot", "/dev/null");
  });

  test.each([
    [2, "physical"],
    [2, "logical"],
    [1, "logical"],
  ])("a known colour and a click at scale %d, in the %s layout", async (scale, layout) => {
    await useScale(scale, layout);
    await using program = await openSample("gtk");
    const second = WIDTH / scale;
    await wltk("windows", "move", "gtk", `${second + 100},60`);
    await wltk("input", "click", `${second + 130},100`);
    await program.shows("click", "30,40");
    await wltk("wait", "idle");
    const [whole, output, region] = [
      await shot(),
      await shot("-o", "Meta-1"),
      await shot("-g", `${second + 100},60 50x40`),
    ];
    expect([whole.width, whole.height, output.width, region.width]).toEqual([2 * WIDTH, HEIGHT, WIDTH, 50 * scale]);
    expect([
      whole.pixel(WIDTH + 100 * scale, 80 * scale),
      output.pixel(100 * scale, 80 * scale),
      region.pixel(0, 0),
    ]).toEqual([GREEN, GREEN, GREEN]);
    expect(whole.pixel(WIDTH + 100 * scale - 1, 80 * scale)).not.toEqual(GREEN);
  });

  test("the pointer is drawn only when asked for", async () => {
    await using program = await openSample("gtk");
    await wltk("windows", "move", "gtk", "100,60");
    // With no mouse plugged in, there is a pointer only while a command runs.
    await using _mouse = start([WLTK, "input", "click", "200,200", "sleep", "2m"]);
    await program.shows("click", "100,140");
    await wltk("wait", "idle");
    expect((await shot()).pixel(203, 208)).toEqual(GREEN);
    expect((await shot("-o", "Meta-0")).pixel(203, 208)).toEqual(GREEN);
    expect((await shot("-o", "Meta-0", "--cursor")).pixel(203, 208)).not.toEqual(GREEN);
  });

  test("wait idle does not end while something moves", async () => {
    await using _program = start(["foot", "sh", "-c", "while :; do date +%N; done"]);
    await wltk("wait", "window", "foot");
    const { status, stderr } = await attempt("wait", "idle", "--for", "5s", "--timeout", "8s");
    expect(stderr).toContain("the screen to stay the same");
    expect(status).toBe(1);
  });

  test("no file stays in the home folder", () => {
    expect(readdirSync(HOME, { recursive: true }).filter((path) => /screenshot.*\.png$/i.test(path))).toEqual([]);
  });
});

test("a clipboard that was empty is so again after typing", async () => {
  await using program = await openSample("gtk");
  await wltk("input", "-w", "gtk", "type", "日本");
  await program.shows("text", "日本");
  expect((await attempt("clipboard")).stderr).toContain("the clipboard is empty");
});

test("the clipboard outlives each command that fills it, or that command fails", async () => {
  for (const text of ["one", "two", "three", "four", "five"]) {
    await wltk("clipboard", text);
    expect(await wltk("clipboard")).toBe(text);
  }
  expect((await attempt("clipboard", "-t", "text/html", "<b>")).stderr).toContain("GNOME keeps only plain text");
});

describeInput({ useLayout, useScale });
describeWindows();
describeDriverContract("GNOME", ["captureWindow", "pointerPosition"]);

test("with a layout for each window, text still arrives as it is, and a doubtful shortcut is refused", async () => {
  const perWindow = (value) => sh("gsettings", "set", "org.gnome.desktop.input-sources", "per-window", `${value}`);
  await using restore = new AsyncDisposableStack();
  restore.defer(() => perWindow(false));
  await perWindow(true);
  await using program = await openSample("gtk");
  await wltk("input", "-w", "gtk", "type", "quiz", "key", "super+space", "sleep", "1s", "type", " quiz");
  await program.shows("text", "quiz quiz");
  expect((await attempt("input", "key", "ctrl+a")).stderr).toContain("which of your keyboard layouts is active");
  await wltk("input", "key", "super+space");
});

test("a terminal gets what the layout lacks, too", async () => {
  await using _terminal = start(["foot", "sh", "-c", `read line; printf %s "$line" > ${HOME}/line`]);
  await wltk("wait", "window", "foot");
  await wltk("input", "-w", "foot", "type", TEXT, "key", "enter");
  await wltk("wait", "gone", "foot");
  expect(await Bun.file(`${HOME}/line`).text()).toBe(TEXT);
});

test("setup --remove undoes it all, and leaves other extensions on", async () => {
  const enabled = ["org.gnome.shell", "enabled-extensions"];
  await sh("gsettings", "set", ...enabled, "['other@example.org', 'windows@wltk']");
  expect((await doctor()).windows).toMatchObject({ works: true, route: "gnome" });
  await wltk("setup", "gnome", "--remove");
  expect(await sh("gsettings", "get", ...enabled)).toBe("['other@example.org']\n");
  expect(existsSync(`${HOME}/.local/share/gnome-shell/extensions/windows@wltk`)).toBe(false);
  expect(readdirSync(`${HOME}/.local/state/wltk`)).toEqual([]);
  await until(async () => (await attempt("windows")).stderr.includes("wltk setup gnome"));
  expect(await doctor()).toMatchObject({
    desktop: "GNOME",
    windows: { works: false, detail: expect.stringContaining("wltk setup gnome") },
  });
});

test("after the portal's backend has crashed, the error names the restart that helps", async () => {
  const ask = (method, name) => call("org.freedesktop.DBus", "/", `org.freedesktop.DBus.${method}`, name);
  const crash = async (name) => {
    process.kill(Number(/uint32 (\d+)/.exec(await ask("GetConnectionUnixProcessID", name))[1]), "SIGKILL");
    await until(async () => (await ask("NameHasOwner", name)).includes("false"));
  };
  const move = ["input", "move", "10,10"];
  // A portal that happens to ask the new backend late enough stays whole, and shows its dialog.
  const { stderr } = await until(async () => {
    await crash("org.freedesktop.impl.portal.desktop.gnome");
    // This only starts the backend again.
    await attempt(...move, "--timeout", "3s");
    const result = await attempt(...move, "--timeout", "3s");
    return !result.stderr.includes("if it shows a dialog") && result;
  });
  expect(stderr).toContain("systemctl --user restart xdg-desktop-portal");
  await crash("org.freedesktop.portal.Desktop");
  expect((await answering(["Allow Remote Interaction", "Share"], ...move)).status).toBe(0);
});
