import { expect, test } from "bun:test";
import { wltk } from "../support/run";
import { launcher, puppet } from "./support";

const launch = launcher();

test("a test switches workspace and moves windows between them, and input brings a window's back", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  const isShown = async () => (await app.screenshot()).pixel(50, 50).join() === "68,68,68,255";
  await app.switchWorkspace(3);
  expect([app.workspace, window.workspace, window.states, await isShown()]).toEqual([3, 1, [], false]);
  await window.moveToWorkspace(3);
  expect([window.workspace, window.states, await isShown()]).toEqual([3, ["activated"], true]);
  await window.moveToWorkspace(2);
  await window.click();
  expect([app.workspace, await isShown()]).toEqual([2, true]);
  await expect(app.switchWorkspace(0)).rejects.toThrow("a workspace is a number from 1 to 64, not 0");
});

test("a test reads a window's icon, and counts bells", async () => {
  await using app = await launch([process.execPath, `${import.meta.dir}/bell-and-icon.ts`, "alarm"]);
  const window = await app.window();
  const { name, images } = window.icon;
  expect([name, images.map((image) => [image.width, image.pixel(0, 0)])]).toEqual(["alarm", [[32, [0, 255, 0, 255]]]]);
  await window.pressCodes(30);
  await window.pressCodes(1);
  await app.waitFor(() => app.bells === 2);
  expect(window.bells).toBe(1);
});

test("like GNOME, a test and wltk's commands both reach the window", async () => {
  await using app = await launch(puppet("on GNOME"), { like: "gnome" });
  await (await app.window()).click();
  expect((await wltk(["windows"], { env: app.env })).stdout).toContain("on GNOME");
  expect(app.messages("wl_registry.global").filter((message) => /layer_shell/.test(JSON.stringify(message)))).toEqual(
    [],
  );
});
