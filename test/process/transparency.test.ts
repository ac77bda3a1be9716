// A program inherits under serve, trace and shot what it would under env.

import { describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { ROOT, run, tempFolder, wltk } from "../support/run";

/** What has to be the same. Its arguments are the file to write, and words to show. */
const PROBE = `#!/bin/sh
out=$1; shift
{
  printf '%s|' "$@" "$(cat)" "$(cat <&7)" "$(umask)"
  tr '\\0' '\\n' </proc/$$/environ | grep -av '^\\(WAYLAND_DISPLAY\\|XDG_RUNTIME_DIR\\|XDG_SESSION_TYPE\\|_\\)=' | LC_ALL=C sort
  cat /proc/$$/limits
  grep '^Sig[BI]' /proc/self/status
  ls /proc/self/fd
} >"$out"
`;
const SETTING = `
  ulimit -Sn 512; ulimit -Sx 99; ulimit -Ss 4096; umask 027; trap '' USR1 HUP
  echo input | env 'odd.name=1' RAW=$'a\\xff\\xfeb' EMPTY= TZ=UTC "$@" $'\\xff' $'\\xfe' '' -- --help 3</dev/null 7<<<seven 63</dev/null`;

describe.each([
  ["serve", ["serve"]],
  ["trace", ["trace"]],
  ["shot", ["shot", "unwritten.png"]],
])("under %s", (_, command) => {
  test("a program gets the same descriptors, bytes, limits, signals and variables as under env", async () => {
    using folder = tempFolder();
    writeFileSync(folder.file("probe"), PROBE, { mode: 0o755 });
    const under = async (wrapper, out) => {
      await run(["bash", "-c", SETTING, "bash", ...wrapper, "./probe", out], { cwd: folder.path });
      return readFileSync(folder.file(out), "latin1");
    };
    const expected = await under(["env"], "expected");
    expect(expected).toStartWith("\xff|\xfe||--|--help|input|seven|0027|");
    expect(await under([`${ROOT}/bin/wltk`, ...command, "--"], "actual")).toBe(expected);
  });
});

test("process substitution works without the launcher too", async () => {
  const script = `"${ROOT}/src/cli.ts" serve --socketpair -- sh -c 'cat "$1" - <&3; wayland-info | grep -c wl_shm' sh <(echo hello) 3<<<three`;
  expect(await run(["bash", "-c", script])).toMatchObject({ status: 0, stdout: "hello\nthree\n1\n" });
});

test("a descriptor that leads to the desktop is not passed on", async () => {
  const script = `WAYLAND_SOCKET=7 "${ROOT}/bin/wltk" serve -- ls /proc/self/fd 7</dev/null 8</dev/null`;
  const fds = (await run(["bash", "-c", script])).stdout.split("\n");
  expect([fds.includes("7"), fds.includes("8")]).toEqual([false, true]);
});

test("a script without a first line runs, by its path or from PATH", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("bare"), 'echo "$1"; exit 3\n', { mode: 0o755 });
  const options = { cwd: folder.path, env: { PATH: `${process.env.PATH}:` } };
  for (const name of ["./bare", "bare"]) {
    expect(await wltk(["serve", "--", name, "ran"], options)).toMatchObject({ status: 3, stdout: "ran\n" });
  }
});

test("without XDG_RUNTIME_DIR the display is a bare name, from which foot can name its own socket", async () => {
  const script = `echo "$WAYLAND_DISPLAY"; foot --server --print-pid=3 3>&1 >/dev/null | { read -r pid && footclient true && echo served; kill $pid; }`;
  expect((await wltk(["serve", "--", "sh", "-c", script])).stdout).toBe("wltk-1\nserved\n");
});
