import { expect, test } from "bun:test";
import { cleanEnv, until, WLTK, wltk } from "../support/run";

const LINE = "[1000.000]  -> wl_display@1.get_registry(new id wl_registry@2)\n";
const load = (...flags) => wltk(["trace", "--load", "-", ...flags], { stdin: `${LINE}noise\n` });

test("--quiet hides warnings, and leaves results and errors", async () => {
  const [plain, quiet] = await Promise.all([load(), load("--quiet")]);
  expect(plain.stderr).toContain("wltk: standard input: 1 line was not understood");
  expect(quiet).toMatchObject({ status: 0, stderr: "", stdout: plain.stdout });
  expect(await wltk(["--quiet", "globals", "--display", "/dev/null/none"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("/dev/null/none"),
  });
});

test("--verbose says more, on standard error alone", async () => {
  const { stdout, stderr } = await wltk(["serve", "--verbose", "--", "echo", "hello"]);
  expect(stdout).toBe("hello\n");
  expect(stderr).toMatch(/^wltk: programs get .*WAYLAND_DISPLAY=/m);
  expect((await wltk(["serve", "--verbose", "--quiet"])).status).toBe(2);
});

test("long work shows its progress on a terminal, and erases it", async () => {
  let screen = "";
  const script = 'trap : INT; yes "$1" | "$0" trace --load - --stats';
  const child = Bun.spawn(["sh", "-c", script, WLTK, LINE.trim()], {
    env: cleanEnv({ TERM: "xterm" }),
    terminal: { cols: 200, rows: 50, data: (_, bytes) => (screen += Buffer.from(bytes)) },
  });
  await until(() => /wltk: reading standard input: \d+ MiB/.test(screen));
  child.terminal.write("\x03");
  await until(() => screen.includes(" messages, "));
  await child.exited;
  child.terminal.close();
  expect(screen.split("\r\x1b[K").at(-1)).toMatch(/^\d+ messages, /);
});
