// Runs in a session of run-kde with two monitors and the layouts us and fr. The order matters: the first tests give
// the consent that later ones use. kde-pictures.group.ts has the pictures.

import { expect, test } from "bun:test";
import { until, WLTK } from "../../support/run";
import { describeConsent, describeDriverContract, describeInput, describeWindows } from "./shared";
import { attempt, call, doctor, sh, start, WIDTH, wltk } from "./support";

function useLayout(layout) {
  return call("org.kde.keyboard", "/Layouts", "org.kde.KeyboardLayouts.setLayout", layout === "us" ? "0" : "1");
}

function useScale(scale) {
  const settings = [0, 1].flatMap((index) =>
    [`scale.${scale}`, `position.${(index * WIDTH) / scale},0`].map((setting) => `output.Virtual-${index}.${setting}`),
  );
  return sh("kscreen-doctor", ...settings);
}

describeConsent({ name: "kde", allow: ["Share"], refuse: ["Cancel"] });
describeInput({ useLayout, useScale });
describeWindows();
describeDriverContract("KDE", ["capture", "captureWindow", "pointerPosition"]);

test("no script stays in KWin, even after a command is killed", async () => {
  const hasScript = async () =>
    (await sh("gdbus", "introspect", "--session", "-d", "org.kde.KWin", "-o", "/Scripting")).includes("node Script");
  const unloaded = () =>
    until(async () => !(await Bun.sleep(500).then(hasScript)), "the script to unload itself", 60_000);
  // An earlier test has killed a command too.
  await unloaded();
  await wltk("windows");
  expect(await hasScript()).toBe(false);
  await using waiting = start([WLTK, "wait", "window", "nothing", "--timeout", "60s"]);
  await until(hasScript);
  waiting.child.kill("SIGKILL");
  await unloaded();
});

test("without OpenGL there are no pictures, and doctor says so", async () => {
  expect((await attempt("shot", "/dev/null")).stderr).toContain("without OpenGL");
  expect(await doctor()).toMatchObject({
    desktop: "KDE Plasma",
    shot: { works: false, detail: expect.stringContaining("without OpenGL") },
    clipboard: { works: true, route: "wayland" },
    "windows move": { works: true, route: "kwin" },
  });
});
