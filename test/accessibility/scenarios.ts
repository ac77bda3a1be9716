// What a user would test in real programs, with no coordinate, pause or idle. scripts/repeat-widgets runs them by the hundred.

import { expect } from "bun:test";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { launch } from "wltk/testing";
import { ROOT, tempFolder } from "../support/run";

export const FIXTURES = `${ROOT}/test/fixtures/widgets`;

/** Browsers try the network at every start. */
const OFFLINE = ["unshare", "--net", ...(process.getuid() === 0 ? [] : ["--map-current-user"])];

/** 1280x900 logical pixels at any scale, with a time-out that suits a busy machine. */
export function start(argv, { scale = 1, env = {}, ...options } = {}) {
  const own = {
    LANG: "C.UTF-8",
    LC_ALL: "C.UTF-8",
    GSK_RENDERER: "cairo",
    QT_QPA_PLATFORM: options.xwayland ? "xcb" : "wayland",
  };
  const size = { width: 1280 * scale, height: 900 * scale };
  return launch(argv, {
    size,
    scale,
    tempHome: true,
    timeout: 60_000,
    env: { ...own, ...(options.xwayland && { GDK_BACKEND: "x11" }), ...env },
    ...options,
  });
}

export const SCENARIOS = {
  async calculator(options) {
    await using app = await start(["gnome-calculator"], options);
    const window = await app.window();
    for (const name of ["7", "×", "6", "="]) await window.getByRole("button", { name, exact: true }).click();
    await expect(window.getByText("42")).toBeVisible();
    await expect(window.getByRole("textbox").first()).toHaveValue("42");
  },

  async mousepad(options) {
    using folder = tempFolder();
    await using app = await start(["mousepad"], options);
    const window = await app.window();
    await window.getByRole("textbox").fill("Zoë\nwas here");
    for (const name of ["Document", "Line Ending", "DOS / Windows"])
      await window.getByRole("menuitem", { name }).click();
    await window.getByRole("menuitem", { name: "File", exact: true }).click();
    await window.getByRole("menuitem", { name: "Save As" }).click();
    const dialog = app.getByRole("dialog", { name: "Save As" });
    await dialog.getByLabel("Name").fill(folder.file("note.txt"));
    await dialog.getByRole("button", { name: "Save" }).click();
    await expect(app.getByRole("window", { name: /^\/.*note\.txt/ })).toBeVisible();
    expect(readFileSync(folder.file("note.txt"), "utf8").trimEnd()).toBe("Zoë\r\nwas here");
  },

  async featherpad(options) {
    using folder = tempFolder();
    await using app = await start(["featherpad", "--standalone"], options);
    const window = await app.window();
    await window.getByRole("textbox").first().fill("Zoë was here");
    await window.getByRole("menuitem", { name: "Edit" }).click();
    await window.getByRole("menuitem", { name: "Select All" }).click();
    for (const name of ["Options", "Encoding", "Unicode"]) await window.getByRole("menuitem", { name }).click();
    await window.getByRole("menuitem", { name: "UTF-8" }).click();
    await window.getByRole("menuitem", { name: "File" }).click();
    await window.getByRole("menuitem", { name: "Save As" }).click();
    const dialog = app.getByRole("dialog", { name: "Save as" });
    await dialog.getByRole("textbox").fill(folder.file("note.txt"));
    await dialog.getByRole("button", { name: "Save" }).click();
    await expect(window.getByRole("tab", { name: "note.txt" })).toBeVisible();
    expect(readFileSync(folder.file("note.txt"), "utf8").trimEnd()).toBe("Zoë was here");
  },

  async chromium(options) {
    using folder = tempFolder();
    const flags = [
      "--no-sandbox",
      "--no-first-run",
      "--disable-gpu",
      "--password-store=basic",
      `--user-data-dir=${folder.path}`,
    ];
    const platform = `--ozone-platform=${options?.xwayland ? "x11" : "wayland"}`;
    await using app = await start(
      [...OFFLINE, "chromium", platform, ...flags, `file://${FIXTURES}/form.html`],
      options,
    );
    await fillOrder(app);
  },

  async firefox(options) {
    using folder = tempFolder();
    const settings = {
      "browser.aboutwelcome.enabled": false,
      "browser.preonboarding.enabled": false,
      "browser.shell.checkDefaultBrowser": false,
      "browser.startup.homepage_override.mstone": "ignore",
      "datareporting.policy.dataSubmissionEnabled": false,
      "signon.rememberSignons": false,
    };
    mkdirSync(folder.file("profile"));
    const lines = Object.entries(settings).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
    writeFileSync(folder.file("profile/user.js"), lines.join(""));
    const argv = ["firefox-esr", "--no-remote", "--profile", folder.file("profile"), `file://${FIXTURES}/form.html`];
    await using app = await start([...OFFLINE, ...argv], options);
    await fillOrder(app);
  },

  async row(options) {
    await using app = await start([`${FIXTURES}/gtk-form.py`, "3", "300"], options);
    await app.getByRole("cell", { name: "Row 234" }).click();
    await expect(app.getByText("chose")).toHaveText("chose Row 234");
  },

  async foot(options) {
    await using app = await start(["foot", "sh", "-c", 'read fruit; echo fresh "$fruit"apple today; read _'], options);
    const window = await app.window();
    await window.type("pine\n");
    await expect(window.getByText("pineapple", { ocr: true })).toBeVisible();
  },
};

async function fillOrder(app) {
  const page = app.getByRole("document", { name: "Order form" });
  await page.getByLabel("Customer").fill("Zoë");
  await page.getByLabel("Password").fill("sesame");
  await page.getByLabel("Size").selectOption("Large");
  await page.getByLabel("Gift wrap").check();
  await page.getByRole("radio", { name: "Courier" }).check();
  await page.getByLabel("Notes").fill("Ring twice");
  await expect(page.getByRole("button", { name: "Recall" })).toBeDisabled();
  await expect(page.getByText("great care")).toHaveText("Read the terms with great care.");
  await page.getByTestId("send").click();
  await expect(page.getByRole("status")).toHaveText("Sent Zoë / sesame / Large / gift / courier / Ring twice");
}
