import { expect, test } from "bun:test";
import { launch } from "wltk/testing";

test("7 × 6 is 42", async () => {
  await using app = await launch(["gnome-calculator"], { tempHome: true, timeout: 30_000 });
  const window = await app.window();
  for (const name of ["7", "×", "6", "="]) await window.getByRole("button", { name, exact: true }).click();
  await expect(window.getByText("42")).toBeVisible();
}, 120_000);

test("a sum can be typed, and the menu opens the preferences", async () => {
  await using app = await launch(["gnome-calculator"], { tempHome: true, timeout: 30_000 });
  const display = app.getByRole("textbox").first();
  await display.fill("19+23");
  await display.press("Enter");
  await expect(display).toHaveValue("42");

  await app.getByRole("button", { name: /menu/i }).click();
  await app.getByRole("menuitem", { name: "Preferences" }).click();
  await expect(app.getByRole("dialog", { name: "Preferences" })).toBeVisible();
}, 120_000);
