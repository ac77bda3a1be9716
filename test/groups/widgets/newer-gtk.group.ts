// Runs on Debian 13, whose GTK 4.18 gives other positions than that of Debian 12.

import { expect, test } from "bun:test";
import { FORMS, workForm } from "../../accessibility/forms";
import { FIXTURES, SCENARIOS, start } from "../../accessibility/scenarios";

test("a form", () => workForm(FORMS["GTK 4"]));
test("calculator", () => SCENARIOS.calculator());

test.each(["Stack", "ViewStack", "Notebook", "nested", "alert", "long alert"])(
  "input reaches each widget in: %s",
  async (layout) => {
    await using app = await start([`${FIXTURES}/gtk-layouts.py`, layout], { timeout: 20_000 });
    const heard = [];
    const hear = async (line) => {
      heard.push(line);
      await app.waitFor(() => app.stdout.split("\n").length > heard.length, { description: line });
      expect(app.stdout.trimEnd().split("\n")).toEqual(heard);
    };
    const click = async (role, name) => {
      await app.getByRole(role, { name, exact: true }).click();
      await hear(name);
    };

    await click("checkbox", "Two");
    await click("checkbox", "One");
    await click("button", "Three");
    await app.getByRole("textbox").fill("Four");
    await app.getByRole("textbox").press("enter");
    await hear("Four");
    await app.getByRole("combobox").selectOption("Large");
    await hear("Large");
    await app.getByRole("button", { name: "More" }).click();
    await click("button", "Delete");
  },
);

test("a combo box's value is its choice alone", async () => {
  await using app = await start([`${FIXTURES}/gtk-layouts.py`, "combos"], { timeout: 20_000 });
  const combos = app.getByRole("combobox");
  await expect(combos).toHaveCount(4);
  const values = await Promise.all((await combos.all()).map((combo) => combo.value()));
  expect(values).toEqual(["Apple", "Almond", "", "Small"]);
  await combos.first().selectOption("Pear");
  await expect(combos.first()).toHaveValue("Pear");
});

test.each([
  ["button", "Main"],
  ["menuitem", "Edit"],
])("the items under the %s %s have their names", async (role, name) => {
  await using app = await start([`${FIXTURES}/gtk-layouts.py`, "menus"], { timeout: 20_000 });
  const open = () => app.getByRole(role, { name, exact: true }).click();
  const said = (lines) => app.waitFor(() => app.stdout === lines, { description: lines });
  await open();
  await app.getByText("Cut", { exact: true }).click();
  await said("Cut\n");
  await open();
  for (const name of ["Case", "Lower"]) await app.getByRole("menuitem", { name, exact: true }).click();
  await said("Cut\nLower\n");
  const wrap = app.getByText("Wrap");
  await open();
  await wrap.click();
  await expect(wrap).toBeHidden();
  await open();
  await expect(wrap).toBeChecked();
});

test("a click waits for a dialog inside the window to go", async () => {
  await using app = await start([`${FIXTURES}/gtk-layouts.py`, "alert"], { timeout: 20_000 });
  const behind = app.getByRole("button", { name: "Behind" });
  await expect(app.getByRole("alert")).toBeVisible();
  await expect(behind.click({ timeout: 3000 })).rejects.toThrow('alert "Options" covers it');
  await app.getByRole("button", { name: "Done" }).click();
  await behind.click();
  await app.waitFor(() => app.stdout.includes("Behind"));
  expect(app.stdout).toBe("Done\nBehind\n");
});

test("a click reaches a widget that an alert has to scroll to", async () => {
  await using app = await start([`${FIXTURES}/gtk-layouts.py`, "long alert"], { timeout: 20_000 });
  const names = ["Box 0", "Box 35", "Box 2", "Box 24"];
  for (const name of names) await app.getByRole("checkbox", { name, exact: true }).click();
  await app.waitFor(() => app.stdout.split("\n").length > names.length);
  expect(app.stdout.trimEnd().split("\n")).toEqual(names);
});
