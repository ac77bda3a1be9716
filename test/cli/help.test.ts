import { describe, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { version } from "../../package.json";
import { COMMANDS, loadCommand } from "../../src/cli/commands";
import { run, tempFolder, until, WLTK, wltk } from "../support/run";

const NAMES = Object.keys(COMMANDS);

test("--version, and the list of commands", async () => {
  expect(await wltk(["--version"])).toMatchObject({ status: 0, stdout: `wltk ${version}\n` });
  const { status, stdout } = await wltk(["--help"]);
  expect(status).toBe(0);
  for (const name of NAMES) expect(stdout).toMatch(new RegExp(`${name} +${COMMANDS[name].summary}`));
});

test.each(NAMES)("the help of %s has every flag and its examples, without colour in a pipe", async (name) => {
  const { flags, examples } = loadCommand(name).spec;
  const { status, stdout } = await wltk([name, "--help"], { env: { CI: undefined, TERM: "xterm" } });
  expect([status, examples.length > 0]).toEqual([0, true]);
  for (const text of [...Object.keys(flags).map((flag) => `--${flag}`), ...examples]) expect(stdout).toContain(text);
  expect(stdout).not.toContain("\x1b");
});

test("wrong usage is one line and status 2", async () => {
  expect(await wltk(["sacn"])).toMatchObject({
    status: 2,
    stderr: 'wltk: unknown command "sacn"; did you mean scan?\n',
  });
  expect((await wltk(["screenshot"])).stderr).toBe('wltk: unknown command "screenshot"; did you mean shot?\n');
  expect((await wltk(["--verison"])).stderr).toBe("wltk: unknown flag --verison; did you mean --version?\n");
  expect(await wltk(["completions", "csh"])).toMatchObject({ status: 2, stdout: "" });
});

test("a closed pipe ends quietly, and a full disk does not", async () => {
  const closed = await run(["bash", "-c", 'exec > >(:); wait $!; "$0" --help', WLTK]);
  expect(closed).toMatchObject({ status: 0, stderr: "" });
  const full = await run(["sh", "-c", '"$0" --help > /dev/full', WLTK]);
  expect(full).toMatchObject({ status: 1, stderr: "wltk: cannot write the output: no space left on device\n" });
});

describe("completions", () => {
  const SHELLS = {
    bash: { argv: ["bash", "--norc"], setUp: "source ./script" },
    zsh: { argv: ["zsh", "-f"], setUp: "autoload compinit; compinit -uD; source ./script" },
    fish: { argv: ["fish", "--no-config"], setUp: "source ./script" },
  };
  const CASES = [
    ["glo", "globals"],
    ["serve --socketp", "serve --socketpair"],
    ["trace --format js", "trace --format json"],
    ["trace --format=js", "trace --format=json"],
    ["scan proto", "scan protocol.xml"],
    ["serve --shot proto", "serve --shot protocol.xml"],
    ["input doublec", "input doubleclick"],
    ["serve -- wayland-inf", "serve -- wayland-info"],
    ["serve -- cat proto", "serve -- cat protocol.xml"],
  ];

  test.each(Object.keys(SHELLS))("%s completes commands, flags, values, files and programs", async (name) => {
    using folder = tempFolder();
    writeFileSync(folder.file("script"), (await wltk(["completions", name])).stdout);
    writeFileSync(folder.file("protocol.xml"), "");
    writeFileSync(folder.file("wltk"), '#!/bin/sh\necho "ran <$*>"\n', { mode: 0o755 });
    let screen = "";
    const shell = Bun.spawn(SHELLS[name].argv, {
      cwd: folder.path,
      env: { PATH: `${folder.path}:/usr/bin:/bin`, HOME: folder.path, TERM: "xterm", LANG: "C.UTF-8" },
      terminal: { cols: 200, rows: 50, data: (_, bytes) => (screen += Buffer.from(bytes)) },
    });
    const enter = (keys) => {
      screen = "";
      shell.terminal.write(`${keys}\r`);
      return until(() => /ran <(.*)>/.exec(screen)?.[1], keys);
    };
    try {
      await enter(`${SHELLS[name].setUp}; wltk ready`);
      for (const [typed, completed] of CASES) expect(await enter(`wltk ${typed}\t`)).toBe(completed);
    } finally {
      shell.kill("SIGKILL");
      await shell.exited;
      shell.terminal.close();
    }
  });
});
