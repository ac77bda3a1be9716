import { describe, expect, test } from "bun:test";
import { FORMS, workForm } from "../../accessibility/forms";
import { SCENARIOS, start } from "../../accessibility/scenarios";

describe("at scale 1", () => {
  test.each(["chromium", "firefox"])("%s", (name) => SCENARIOS[name]());
  test("a form in GTK 4", () => workForm(FORMS["GTK 4"]));
});

describe("at scale 2", () => {
  test.each(Object.keys(SCENARIOS))("%s", (name) => SCENARIOS[name]({ scale: 2 }));
});

describe("at scale 1.5", () => {
  test("chromium", () => SCENARIOS.chromium({ scale: 1.5 }));
  test.each(Object.keys(FORMS))("a form in %s", (toolkit) => workForm(FORMS[toolkit], { scale: 1.5 }));
});

describe("through Xwayland", () => {
  test.each(["calculator", "mousepad", "featherpad"])("%s", (name) => SCENARIOS[name]({ xwayland: true, scale: 2 }));
  test.each(["GTK 3", "Qt 6"])("a form in %s", (toolkit) => workForm(FORMS[toolkit], { xwayland: true }));

  test("the bus's name has an owner before any program asks, as Qt 6.4 needs", async () => {
    const ask = ["--dest=org.freedesktop.DBus", "/", "org.freedesktop.DBus.NameHasOwner", "string:org.a11y.Bus"];
    await using app = await start(["dbus-send", "--session", "--print-reply", ...ask], { xwayland: true });
    await app.exited;
    expect(app.stdout).toContain("boolean true");
  });

  test("Qt 5 offers its widgets when another program has used the bus before", async () => {
    const earlier = "dbus-send --session --print-reply --dest=org.a11y.Bus /org/a11y/bus org.a11y.Bus.GetAddress";
    await using app = await start(["sh", "-c", `${earlier} && exec featherpad --standalone`], { xwayland: true });
    await expect(app.getByRole("textbox").first()).toBeVisible();
  });
});
