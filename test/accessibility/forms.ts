// The same steps on the same form in each toolkit. The program prints what it was really sent.

import { expect } from "bun:test";
import { FIXTURES, start } from "./scenarios";

export const FORMS = {
  "GTK 3": [`${FIXTURES}/gtk-form.py`, "3"],
  "GTK 4": [`${FIXTURES}/gtk-form.py`, "4"],
  "Qt 6": [`${FIXTURES}/qt-form.py`],
};

export async function workForm(argv, options = {}) {
  await using app = await start(argv, options);
  const window = await app.window();
  await window.move({ x: 130, y: 70 });
  const button = (name) => window.getByRole("button", { name });
  const said = (line) => app.waitFor(() => app.stdout.endsWith(`${line}\n`), { description: line });

  await expect(window).toMatchTreeSnapshot(`
    window "Form"
      text "Name"
      textbox "Name": "nobody"
      combobox "Size": "Small"
      spinbutton "Count": "0"
      checkbox "Gift wrap"
      button "Launch" [disabled]
      button "More"
      text "ready"
  `);
  await window.getByLabel("Name").fill("Zoë 🎉");
  await button("Greet").click();
  await expect(window.getByText("Hello")).toHaveText("Hello, Zoë 🎉");
  await window.getByLabel("Name").fill("");
  await expect(window.getByLabel("Name")).toHaveValue("");
  await window.getByLabel("Count").fill("12");
  await expect(window.getByLabel("Count")).toHaveValue(12);

  await window.getByLabel("Size").selectOption("Large");
  await said("size Large");
  await window.getByLabel("Gift wrap").check();
  await said("gift True");
  await window.getByLabel("Code").focus();
  await window.getByLabel("Gift wrap").press("space");
  await said("gift False");
  await expect(window.getByLabel("Gift wrap")).toBeFocused();
  await expect(window.getByLabel("Gift wrap")).not.toBeChecked();
  await window.getByLabel("Count").focus();
  expect(await window.getByLabel("Count").value()).toBe("12");

  await button("Unlock").click();
  await button("Launch").click();
  await said("pressed Launch");

  await button("More").click();
  await window.getByText("Delete", { exact: true }).click();
  await said("pressed Delete");
  await expect(window.getByText("Delete", { exact: true })).toBeHidden();

  await button("Ask").click();
  await app.getByRole("dialog", { name: "Question" }).getByRole("button", { name: "Yes" }).click();
  await said("answered yes");

  for (const row of ["Row 55", "Row 2"]) {
    await window.getByText(row, { exact: true }).click();
    await said(`chose ${row}`);
  }
  expect(app.stderr).not.toMatch(/CRITICAL|atspi|accessib/i);
}
