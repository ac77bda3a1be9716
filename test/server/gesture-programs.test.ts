// Gestures, a pen, the cursor and idleness from wltk/testing, on programs that we did not write.

import { expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Image } from "wltk/testing";
import { project } from "../support/project";
import { ROOT, run, tempFolder } from "../support/run";
import { launcher } from "../testing/support";

const launch = launcher();
const env = { GSK_RENDERER: "cairo" };

test("the stroke of docs/gestures.md is darker where the pen presses harder", async () => {
  using folder = project();
  const [, code] = /^```ts\n(.*?)^```/ms.exec(readFileSync(`${ROOT}/docs/gestures.md`, "utf8"));
  // A busy machine needs more time.
  writeFileSync(folder.file("main.ts"), code.replace('paint"])', 'paint"], { timeout: 60_000 })'));
  expect(await run([process.execPath, "main.ts"], { cwd: folder.path, env })).toMatchObject({ status: 0 });
  const picture = await Image.load(folder.file("stroke.png"));
  // GTK keeps one motion for each frame, which may cut the corner, so no one pixel is sure to be on the stroke.
  const darkestIn = (y) => Math.min(...Array.from({ length: 190 }, (_, x) => picture.pixel(5 + x, y)[0]));
  const [blank, light, heavy] = [60, 100, 160].map(darkestIn);
  expect(blank).toBe(255);
  expect(light).toBeLessThan(255);
  expect(heavy).toBeLessThan(light - 50);
});

test("GTK zooms and turns for a pinch, and follows a swipe", async () => {
  await using app = await launch(["gtk3-demo", "--run=gestures"], { env });
  // The demo's main window comes later, and would cover it.
  await app.window("Application Class");
  const window = await app.window("Gestures");
  const isBlue = async (x, y) => {
    const [, green, blue] = (await window.screenshot()).pixel(x, y);
    return green < 50 && blue > 50;
  };
  // Its square is 200 wide, so only a larger one that has been turned reaches this far to the side.
  const [x, y] = [(window.geometry.width >> 1) + 180, (window.geometry.height >> 1) + 18];
  const beforeLift = () => app.waitFor(() => isBlue(x, y));
  await window.pinch(1.5, { rotation: 45, beforeLift });
  await window.swipe({ x: 100 });
  const updates = app.messages("zwp_pointer_gesture_swipe_v1.update");
  expect(updates.reduce((sum, { args }) => sum + args.dx, 0)).toBe(100);
  expect(window.cursorShape).toBe("image");

  await expect(window.pinch(0)).rejects.toThrow("a scale above 0");
  await expect(window.swipe({})).rejects.toThrow("goes some way");
  await expect(window.stroke([{ x: 50, y: 90, pressure: 2 }])).rejects.toThrow("0 to 1");
  await expect(window.stroke([{ x: 5000, y: 90 }])).rejects.toThrow("outside");
});

test("swayidle fires when the user is away for long enough", async () => {
  using folder = tempFolder();
  await using app = await launch(["swayidle", "-C", "/dev/null", "timeout", "600", `touch ${folder.file("idle")}`], {
    env: { DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${folder.file("no-bus")}` },
  });
  await app.message("ext_idle_notifier_v1.get_idle_notification");
  await app.userAway(500_000);
  expect(app.messages("ext_idle_notification_v1.idled")).toEqual([]);
  await app.userAway(100_000);
  await app.waitFor(() => existsSync(folder.file("idle")));
});
