import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { lineReader } from "../support/probe";
import { cleanEnv, tempFolder, WLTK, wltk } from "../support/run";
import { FORMS } from "./forms";

const PATIENT = ["--timeout", "60"];

describe("from outside wltk serve --accessibility", () => {
  const folder = tempFolder();
  const env = { XDG_RUNTIME_DIR: folder.path, WAYLAND_DISPLAY: "widgets" };
  const command = (...args) => wltk([args[0], ...PATIENT, ...args.slice(1)], { env });
  let server: Bun.Subprocess;
  beforeAll(async () => {
    const programs = `echo ready; foot sh -c 'echo harvest finished; cat' & exec "$@"`;
    const argv = [
      WLTK,
      "serve",
      "--accessibility",
      "--temp-home",
      "--socket",
      "widgets",
      "--",
      "sh",
      "-c",
      programs,
      "sh",
    ];
    server = Bun.spawn([...argv, ...FORMS["GTK 3"], "40"], {
      env: cleanEnv({ XDG_RUNTIME_DIR: folder.path }),
      stderr: "ignore",
    });
    await lineReader(server.stdout)();
    await command("wait", "window", "foot");
    expect(await command("wait", "widget", "button=Greet", "-w", "Form")).toMatchObject({ status: 0, stdout: "" });
  });
  afterAll(async () => {
    using _folder = folder;
    server.kill();
    await server.exited;
    expect(readdirSync(folder.path)).toEqual([]);
  });

  test("tree gives positions that input counts in the same way", async () => {
    const [box] = JSON.parse((await command("tree", "-w", "Form", "checkbox=", "--json")).stdout);
    expect(box).toMatchObject({ role: "checkbox", name: "Gift wrap", text: "Gift wrap", states: [], children: [] });
    const corner = `${box.x + 1},${box.y + 1}`;
    await command("input", "-w", "Form", "click", corner);
    await command("wait", "text", "gift true", "-w", "Form");
    expect((await command("tree", "-w", "Form", "--at", corner)).stdout).toMatch(
      /^window "Form" {2}at 0,0 .*\n {2}checkbox "Gift wrap" \[checked, focused\] {2}at [^\n]*\n$/,
    );
  });

  test("input fills and clicks widgets, and text reads them", async () => {
    expect(await command("input", "fill", "textbox=Name", "Zoë", "click", "button=Greet")).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect((await command("text", "text=/^Hello/")).stdout).toBe("Hello, Zoë\n");
    await command(
      "input",
      "click",
      "table= >> cell=Row 33",
      "click",
      "button=Ask",
      "click",
      "dialog= >> button= >> nth=-1",
    );
    expect((await command("wait", "widget", "dialog=", "--gone")).status).toBe(0);
    expect((await command("text", "-w", "Form")).stdout).toMatch(/^Name\nZoë$[\s\S]*^answered yes$/m);
  });

  test("a window with no tree is read by its pixels", async () => {
    expect((await command("wait", "text", "harvest finished")).status).toBe(0);
    expect((await command("text", "--ocr", "-w", "foot")).stdout).toStartWith("harvest finished\n");
    expect((await command("tree")).stderr).toContain("there is no widget tree for window");
  });

  test("what is not so fails", async () => {
    const briefly = (...args) => wltk([...args, "--timeout", "0.5"], { env });
    const failures = [
      ["widget", "button=Greet", "--gone"],
      ["widget", "button=Gree"],
      ["widget", "button=", "--gone", "-w", "foot"],
      ["text", "drought"],
    ];
    for (const args of failures)
      expect(await briefly("wait", ...args)).toMatchObject({ status: 1, stderr: expect.stringContaining("timed out") });
  });
});

test("tree shows what a program has, in one line, and leaves the user's settings alone", async () => {
  using home = tempFolder();
  const { stdout, status } = await wltk(["tree", ...PATIENT, "button=Ask", "--", ...FORMS["Qt 6"]], {
    env: { HOME: home.path },
  });
  expect(stdout).toMatch(/^button "Ask".* {2}at \d+,\d+ \d+x\d+\n$/);
  expect(status).toBe(0);
  expect(readdirSync(home.path, { recursive: true }).filter((path) => /dconf|config/.test(path))).toEqual([]);
});

test("mistakes are named before anything is connected to", async () => {
  const mistakes = [
    [["tree", "Save"], "write ROLE=NAME"],
    [["text", "buton=Save"], "did you mean button?"],
    [["tree", "button=Save", "As"], "quote a name"],
    [["tree", "--size", "800x600"], "only with a program"],
    [["wait", "widget", "button=/(/"], "/(/"],
    [["wait", "text", "x", "--gone"], "--gone goes with wait widget"],
    [["wait", "text", ""], "an empty text"],
  ];
  for (const [args, reason] of mistakes)
    expect(await wltk(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});

test("serve without --accessibility says so", async () => {
  const { stderr } = await wltk(["serve", "--", WLTK, "tree"]);
  expect(stderr).toContain("add --accessibility");
});
