// A GUI test of a GTK program. Run it with: bun test --timeout 60000 ./examples/gtk.test.ts

import { expect, test } from "bun:test";
import { compareImages, launch } from "wltk/testing";

const ASK_NAME = ["zenity", "--entry", "--title=Welcome", "--text=What is your name?"];
// On an overloaded machine, GTK alone can take ten seconds to start.
const OPTIONS = { size: "800x600", timeout: 30_000 };

test("a name is typed, corrected and handed in", async () => {
  await using app = await launch(ASK_NAME, OPTIONS);
  const dialog = await app.window("Welcome");
  const empty = await dialog.screenshot();

  await dialog.type("Zoë Smyth");
  await dialog.press("backspace");
  await dialog.type("he");
  await app.waitFor(async () => compareImages(await dialog.screenshot(), empty));

  await dialog.press("ctrl+a");
  await dialog.press("ctrl+c");
  expect(await app.waitFor(() => app.clipboard.read())).toBe("Zoë Smythe");

  // OK is in the bottom right corner.
  const { width, height } = dialog.geometry;
  await dialog.click({ x: width - 45, y: height - 25 });
  expect(await app.exited).toBe(0);
  expect(app.stdout).toBe("Zoë Smythe\n");
});

test("the entry has a menu, and closing the dialog cancels it", async () => {
  await using app = await launch(ASK_NAME, OPTIONS);
  const dialog = await app.window("Welcome");

  await dialog.press("shift+f10");
  const menu = await dialog.popup();
  await dialog.press("escape");
  await menu.gone();

  await dialog.close();
  expect(await app.exited).toBe(1);
  expect(app.stdout).toBe("");
});
