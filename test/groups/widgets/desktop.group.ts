// On KWin, with the desktop's own accessibility bus, window frames and input portal.

import { expect, test } from "bun:test";
import { FORMS } from "../../accessibility/forms";
import { permissionStore, start, wltk } from "../desktops/support";

test.each(Object.keys(FORMS))("the commands work a form in %s", async (toolkit) => {
  await permissionStore("SetPermission", "kde-authorized", "true", "remote-desktop", "", "['yes']");
  await using _form = start(FORMS[toolkit], { GSK_RENDERER: "cairo" });
  await wltk("wait", "widget", "button=Greet", "-w", "title=Form");
  await wltk("input", "fill", "textbox=Name", "Ann", "click", "button=Greet");
  await wltk("wait", "text", "Hello, Ann");
  await wltk("input", "click", "combobox=Size", "click", "option=Large");
  await wltk("wait", "widget", "text=size Large");
  await wltk("input", "click", "text=Row 50");
  await wltk("wait", "widget", "text=chose Row 50");
  expect(await wltk("text", "textbox=Name")).toBe("Ann\n");
});
