import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import type { App, Window } from "wltk/testing";
import { searchOf } from "../../src/lib/accessibility/locator";
import { descendantsOf } from "../../src/lib/accessibility/widget";
import { project } from "../support/project";
import { run, tempFolder } from "../support/run";
import { FORMS } from "./forms";
import { FIXTURES, start } from "./scenarios";

const QUIET = { report: "never" };
const artifacts = tempFolder();
afterAll(() => artifacts[Symbol.dispose]());
const open = (argv, options = {}) => start(argv, { ...QUIET, artifacts: artifacts.path, ...options });

/** The message of a step that must fail. */
const failure = (step) =>
  Promise.try(step).then(
    () => expect.unreachable("it did not fail"),
    (error) => Bun.stripANSI(error.message),
  );

/** The same for a wait that must run out. It is given more time until it has had a look, however busy the machine. */
async function refusal(step, timeout = 150) {
  const message = await failure(() => step({ timeout }));
  return /^timed out[^\n]* waiting (?:[^:\n]|: ")*\n|hangs/.test(message) && timeout < 20_000
    ? refusal(step, 3 * timeout)
    : message;
}

describe("in one program", () => {
  let app: App;
  let window: Window;
  beforeAll(async () => {
    app = await open([...FORMS["GTK 3"], "12"]);
    window = await app.window();
    await window.move({ x: 40, y: 30 });
  });
  afterAll(() => app.close());
  const button = (name) => window.getByRole("button", { name });

  test("locators narrow, count and pick", async () => {
    const cells = window.getByRole("table").getByRole("cell");
    await expect(cells).toHaveCount(12);
    expect(await cells.filter({ hasText: "row 1" }).count()).toBe(3);
    expect(await cells.filter({ hasNotText: /1/ }).last().text()).toBe("Row 9");
    expect(await Promise.all((await cells.all()).slice(0, 2).map((cell) => cell.text()))).toEqual(["Row 0", "Row 1"]);
    expect(
      await window
        .getByRole("table")
        .filter({ has: app.getByText("Row 3") })
        .count(),
    ).toBe(1);
    expect(
      await window
        .getByRole("table")
        .filter({ hasNot: app.getByText("Row 3") })
        .count(),
    ).toBe(0);
    expect(await window.getByRole("button", { disabled: true }).text()).toBe("Launch");
    expect(await window.getByRole("cell", { name: "row 1", exact: true }).isVisible()).toBe(false);
    expect(await window.getByTestId("status").text()).toBe("ready");
    expect(await window.getByText("nobody").count()).toBe(0);
  });

  test("text, value, states and bounds are read, and the bounds are where a click lands", async () => {
    expect(await window.getByLabel("Name").value()).toBe("nobody");
    expect(await button("Launch").states()).toEqual(["disabled"]);
    expect(await window.getByRole("table").text()).toStartWith("Rows\nRow 0\nRow 1\n");
    const { x, y, width, height } = await window.getByLabel("Gift wrap").bounds();
    await window.click({ x: x + 1, y: y + 1 });
    await expect(window.getByLabel("Gift wrap")).toBeChecked();
    await window.click({ x: x + width - 2, y: y + height - 2 });
    await expect(window.getByLabel("Gift wrap")).not.toBeChecked();
    expect(await window.getByLabel("Gift wrap").screenshot()).toMatchObject({ width, height });
  });

  test("keys, a drag and a double click reach their widget", async () => {
    const name = window.getByLabel("Name");
    await name.fill("one two");
    await name.dblclick({ position: { x: 15, y: 15 } });
    await name.type("six");
    await expect(name).toHaveValue("six two");
    await name.click({ position: { x: 120, y: 15 } });
    await name.click({ position: { x: 120, y: 15 } });
    await name.type("!");
    await expect(name).toHaveValue("six two!");
    await name.dragTo(name, { sourcePosition: { x: 140, y: 15 }, targetPosition: { x: 3, y: 15 } });
    await name.press("x");
    await expect(name).toHaveValue("x");
  });

  test("several matches are listed, and none brings the nearest names and the tree", async () => {
    expect(await failure(() => window.getByRole("textbox").click())).toMatch(
      /matches 2 widgets.*\n {2}textbox "Name".*\n {2}textbox "Code"/,
    );
    const message = await refusal((options) => button("Greed").click(options));
    expect(message).toMatch(/nearest:\n {2}button "Greet".*\nthe tree:\n {2}window "Form"/);
  });

  test("each assertion fails when it should, and says what is the case", async () => {
    const cases = [
      [(options) => expect(button("Greet")).toBeHidden(options), "it matches 1"],
      [(options) => expect(button("Nothing")).toBeVisible(options), "nothing that is shown matches"],
      [(options) => expect(button("Greet")).toHaveText("Gree", options), 'it shows "Greet"'],
      [(options) => expect(button("Greet")).not.toContainText("ree", options), 'it shows "Greet"'],
      [(options) => expect(button("Nothing")).not.toHaveText("x", options), "nothing that is shown matches"],
      [(options) => expect(window.getByLabel("Size")).toHaveValue("Large", options), 'it has "Small"'],
      [(options) => expect(window.getByLabel("Gift wrap")).toBeChecked(options), "it is not checked"],
      [(options) => expect(button("Launch")).toBeEnabled(options), "it is not enabled"],
      [(options) => expect(button("Launch")).toBeFocused(options), "it is not focused"],
      [(options) => expect(window.getByRole("textbox")).toHaveCount(3, options), "it matches 2"],
      [
        (options) => expect(window).toMatchTreeSnapshot('button "Ask"\nbutton "Greet"', options),
        'nothing matches button "Greet"',
      ],
      [(options) => button("Launch").click(options), "it is disabled"],
    ];
    for (const [step, reason] of cases) expect(await refusal(step)).toContain(reason);
  });

  test("a field that does not take the whole text is no success", async () => {
    const message = await refusal((options) => window.getByLabel("Code").fill("12345", options), 1000);
    expect(message).toContain('after the typing it holds "123"');
  });

  test("a block is retried until it passes, and a time-out quotes its failure", async () => {
    let attempts = 0;
    expect(await app.retry(() => expect(++attempts).toBe(3) ?? "done")).toBe("done");
    const message = await failure(() => app.retry(() => expect("apples").toBe("pears"), { timeout: 100 }));
    expect(message).toMatch(/waiting for a block to pass; its last failure:\n[\s\S]*pears/);
  });

  test("mistakes are named at once", async () => {
    const cases = [
      [() => window.getByRole("push button"), "did you mean button?"],
      [() => window.getByRole("button", "Greet"), "takes options such as { name: ... }"],
      [() => window.getByRole("button", { nme: "Greet" }), "did you mean name?"],
      [() => window.getByText(7), "a string or a RegExp"],
      [() => button("Greet").fill("x"), "no field to type in"],
      [() => window.getByLabel("Name").fill("a\nb"), "a field of one line"],
      [() => expect(window.getByLabel("Name")).not.toBeChecked(), "no check box"],
      [() => expect(button("Greet")).not.toHaveValue("x"), "a button has no value"],
      [() => expect(window).toBeVisible(), "takes a locator"],
      [() => expect(window).toMatchTreeSnapshot(" "), "would match any tree"],
      [() => expect(window).toMatchTreeSnapshot("button Greet"), "not a line of an outline"],
    ];
    for (const [step, reason] of cases) expect(await failure(step)).toContain(reason);
  });

  test("a popup has its own locators, and what it covers is not clicked", async () => {
    await window.getByLabel("Size").click();
    const popup = await window.popup();
    await expect(popup.getByRole("option")).toHaveCount(3);
    expect(await refusal((options) => window.getByLabel("Count").click(options))).toMatch(/popup \d+ covers it/);
    await popup.getByRole("option", { name: "Medium" }).click();
    await expect(window.getByLabel("Size")).toHaveValue("Medium");
    await expect(popup.getByRole("option")).toBeHidden();
    expect(await failure(() => popup.getByRole("option").click())).toContain("has closed");
  });

  test("a modal dialog keeps clicks from its window", async () => {
    await button("Ask").click();
    await app.window("Question");
    expect(await refusal((options) => button("Greet").click(options))).toContain('the modal window 2 "Question"');
    await app.getByRole("button", { name: "Yes" }).click();
    await expect(app.getByRole("dialog")).toBeHidden();
  });

  test("a program that hangs, and one that dies, is named as the cause", async () => {
    process.kill(app.pid, "SIGSTOP");
    expect(await failure(() => expect(button("Nothing")).toBeHidden({ timeout: 1000 }))).toContain(
      `(pid ${app.pid}) hangs`,
    );
    const waiting = failure(() => button("Nothing").click());
    process.kill(app.pid, "SIGKILL");
    expect(await waiting).toContain("was killed by SIGKILL");
    expect(await failure(() => expect(app.getByRole("button")).toBeHidden())).toContain("was killed by SIGKILL");
  });
});

test("two windows that look alike are told apart, and one that is larger than the screen is moved", async () => {
  await using app = await open([...FORMS["Qt 6"], "1"], { size: "600x250" });
  const first = await app.window();
  const second = await app.launch([...FORMS["Qt 6"], "1"], { env: { QT_QPA_PLATFORM: "wayland" } });
  await app.window(`pid=${second.pid}`);
  await first.getByLabel("Name").fill("first");
  await first.getByRole("button", { name: "More" }).hover();
  await first.getByRole("button", { name: "Greet" }).click();
  await app.waitFor(() => app.stdout === "Hello, first\n");
  await expect(app.getByLabel("Name")).toHaveCount(2);
  expect(second.stdout).toBe("");
});

test("beside a long list, finding a button reads only the first rows, but a row is compared with all", async () => {
  await using app = await open([...FORMS["GTK 3"], "400"]);
  const greet = app.getByRole("button", { name: "Greet" });
  await greet.waitFor();
  expect(descendantsOf((await greet[searchOf].look("one")).tree).length).toBeLessThan(100);
  expect(await failure(() => app.getByRole("cell", { name: "Row 2" }).click())).toContain("matches 111 widgets");
});

test("a window with no tree is not taken to have no widgets, and its pixels can be clicked", async () => {
  const script = String.raw`stty raw -echo; printf '\e[?1000h\e[?1006h\e[5;20Hpress here\r\n'; head -c 10 >"$0"`;
  using folder = tempFolder();
  await using app = await open(["foot", "sh", "-c", script, folder.file("click")]);
  const window = await app.window();
  expect(await refusal((options) => expect(window.getByText("press")).toBeHidden(options))).toContain(
    "no widget tree for window 1",
  );
  await window.getByText("here", { ocr: true }).click();
  await app.exited;
  expect(readFileSync(folder.file("click"), "utf8")).toMatch(/\[<0;2[78];5M$/);
});

test("a tree is kept in a file, compared with it, and rewritten on request", async () => {
  using folder = project();
  const script = `import { expect } from "bun:test";
    import { launch } from "wltk/testing";
    await using app = await launch(process.argv.slice(2), { timeout: 60_000, report: "never" });
    const table = app.getByRole("table");
    const start = performance.now();
    await table.waitFor();
    await expect(table).toMatchTreeSnapshot({ name: "rows", timeout: 1000 + 2 * (performance.now() - start) });`;
  writeFileSync(folder.file("tree.ts"), script);
  const compare = (rows, env = {}) =>
    run([process.execPath, "tree.ts", ...FORMS["GTK 3"], rows], { cwd: folder.path, env: { CI: "", ...env } });
  const baseline = folder.file("__snapshots__/rows.txt");
  expect((await compare("1")).stderr).toContain("wrote a new baseline");
  expect(readFileSync(baseline, "utf8")).toBe('table\n  columnheader "Rows"\n  cell "Row 0"\n');
  writeFileSync(baseline, `\ufeff${readFileSync(baseline, "utf8").replaceAll("\n", "\r\n")}`);
  expect((await compare("2")).stderr).toMatch(/differs from line 4.*\n\+ {3}cell "Row 1"\n/);
  expect((await compare("2", { WLTK_UPDATE: "1" })).status).toBe(0);
  expect(readFileSync(baseline, "utf8")).toEndWith('"Row 1"\n');
});

test("without dbus-daemon or Tesseract a session still works, and a locator names the package", async () => {
  using folder = project();
  for (const name of ["foot", "sh", "cat"]) symlinkSync(Bun.which(name), folder.file(name));
  const script = `import { launch } from "wltk/testing";
    await using app = await launch(["foot", "cat"], { timeout: 60_000, report: "never" });
    const window = await app.window();
    for (const ocr of [false, true]) await window.getByText("x", { ocr }).click().catch((error) => console.log(error.message));`;
  writeFileSync(folder.file("bare.ts"), script);
  const { stdout, status } = await run([process.execPath, "bare.ts"], { cwd: folder.path, env: { PATH: folder.path } });
  expect(stdout).toMatch(/install dbus-daemon \(Debian[\s\S]*install tesseract-ocr \(Debian/);
  expect(status).toBe(0);
});

test("a drop-down list that is taller than the screen has its options, and the last can be picked", async () => {
  await using app = await open([`${FIXTURES}/qt-long-combo.py`], { size: "1280x720" });
  await (await app.window()).move({ x: 130, y: 70 });
  const combo = app.getByRole("combobox");
  await combo.click();
  await expect(app.getByRole("option", { name: "Choice 3", exact: true })).toBeVisible();
  await app.getByRole("option", { name: "Choice 3", exact: true }).click();
  await combo.selectOption("Choice 40");
  await combo.selectOption(/^The last/);
  await app.waitFor(() => app.stdout.includes("The last"));
  expect(app.stdout).toMatch(/^Choice 3\nChoice 40\nThe last.*\n$/);
});
