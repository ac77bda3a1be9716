import { expect, test } from "bun:test";
import { processStatus } from "../../src/lib/process/procfs";
import { cleanEnv, run, until, WLTK, wltk } from "../support/run";

const QUESTION = "to the end? ";

/** `wltk trace` on a terminal of its own. */
function onTerminal(...args) {
  let screen = "";
  const child = Bun.spawn([WLTK, "trace", ...args], {
    env: cleanEnv({ NO_COLOR: "1", DEBUGINFOD_URLS: "" }),
    terminal: { cols: 300, data: (_, bytes) => (screen += Buffer.from(bytes)) },
  });
  /** Resolves with what has been shown since the last call, up to the text. */
  const upTo = async (text) => {
    await until(() => screen.includes(text), text);
    const end = screen.indexOf(text) + text.length;
    const shown = screen.slice(0, end);
    screen = screen.slice(end);
    return shown;
  };
  const type = (keys) => child.terminal.write(keys);
  return { upTo, type, exited: child.exited, [Symbol.dispose]: () => child.kill() };
}

const pidIn = (shown) => Number(/\(pid (\d+)\) is stopped/.exec(shown)[1]);
const untilStopped = (pid) => until(() => processStatus(pid).state === "T");

test("it stops foot at a request, steps by what is shown, and goes on to the next match", async () => {
  using trace = onTerminal(
    ...["-f", "xdg_*", "--break", "xdg_surface.get_toplevel", "--break", "xdg_toplevel.configure"],
    ...["--", "foot", "sh", "-c", "sleep 0.5; exit 7"],
  );
  const first = await trace.upTo(QUESTION);
  expect(first).toMatch(/break: .* -> xdg_surface#\w+\.get_toplevel.*\s+foot \(pid \d+\) is stopped, past the call/);
  await untilStopped(pidIn(first));

  trace.type("x\n");
  expect(await trace.upTo(QUESTION)).toContain('"x" is none of the choices');
  trace.type("s\n");
  expect(await trace.upTo(QUESTION)).toMatch(/break: .* -> xdg_toplevel#\w+\.set_/);
  trace.type("c\n");
  const event = await trace.upTo(QUESTION);
  expect(event).toMatch(/break: .* <- xdg_toplevel#\w+\.configure.*\s+.* has not received this event/);
  expect(event).not.toContain("ack_configure");
  trace.type("r\n");
  await trace.upTo("ack_configure");
  expect(await trace.exited).toBe(7);
});

test("a debugger finds the program stopped, and it goes on afterwards", async () => {
  using trace = onTerminal("-o", "/dev/null", "--break", "wl_seat.name", "--", "wayland-info", "-i", "wl_seat");
  await trace.upTo(QUESTION);
  trace.type("d\n");
  await trace.upTo("(gdb) ");
  trace.type("backtrace\n");
  await trace.upTo("wl_display_roundtrip");
  trace.type("detach\nquit\n");
  await trace.upTo("name: seat0");
  expect(await trace.exited).toBe(0);
});

test("Ctrl-C and a time-out end a program that is stopped", async () => {
  using interrupted = onTerminal("--break", ".get_registry", "--", "wayland-info");
  await untilStopped(pidIn(await interrupted.upTo(QUESTION)));
  interrupted.type("\x03");
  expect(await interrupted.exited).toBe(130);

  using late = onTerminal("--timeout", "1", "--break", ".get_registry", "--", "sh", "-c", "wayland-info; sleep 600");
  expect(await late.exited).toBe(124);
});

test("without a terminal the answers come from standard input, and at its end the program runs on", async () => {
  const argv = [
    "setsid",
    "-w",
    WLTK,
    "trace",
    "-o",
    "/dev/null",
    "--break",
    "wl_registry.global",
    "--",
    "wayland-info",
  ];
  const { status, stdout, stderr } = await run(argv, { stdin: "c\ncontinue\n" });
  expect(stderr.match(/^break: /gm)).toHaveLength(3);
  expect(stderr).toContain("no more input");
  expect([status, stdout]).toEqual([0, (await wltk(["trace", "-o", "/dev/null", "--", "wayland-info"])).stdout]);
});
