import { expect, test } from "bun:test";
import { existsSync, fstatSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createMemoryFile } from "../../src/lib/ffi/fd";
import { connectSocket } from "../../src/lib/ffi/socket";
import { Listener } from "../../src/lib/process/listener";
import { processStatus } from "../../src/lib/process/procfs";
import { cleanEnv, run, tempFolder, until, WLTK, wltk } from "../support/run";
import { startSway } from "../support/sway";
import { timed, WINDOW } from "../trace/logs";
import { encode, Peer, raw } from "../trace/wire";

const LOG = timed(`${WINDOW}\n-> xdg_toplevel#8.set_title("secret")\n-> xdg_surface#7.ack_configure(1)`);
const REGISTRY = encode("wl_display#1.get_registry", 2);
const load = (flags, stdin = LOG) => wltk(["trace", "--load", "-", ...flags], { stdin });

/** Starts a trace, and waits for the first line on its standard output. */
async function start(args, env) {
  const child = Bun.spawn([WLTK, "trace", ...args], {
    env: cleanEnv(env),
    stdin: "pipe",
    stdout: "pipe",
    stderr: "pipe",
  });
  const line = new TextDecoder().decode((await child.stdout.getReader().read()).value).trim();
  const end = async (signal = undefined) => {
    if (signal) child.kill(signal);
    return { status: await child.exited, stderr: await child.stderr.text() };
  };
  return { line, end, [Symbol.dispose]: () => child.kill() };
}

/** A trace that listens, between a hand-driven client and compositor. */
async function betweenPeers() {
  const stack = new DisposableStack();
  const folder = stack.use(tempFolder());
  const listener = stack.use(new Listener({ env: { XDG_RUNTIME_DIR: folder.path } }));
  const accepted = [];
  listener.on("connection", (socket) => accepted.push(stack.use(new Peer(socket))));
  const trace = stack.use(await start(["--socket", "traced"], listener.env));
  expect(trace.line).toBe("WAYLAND_DISPLAY=traced");
  const client = stack.use(new Peer(connectSocket(folder.file("traced"))));
  const compositor = await until(() => accepted[0]);
  const pass = async (from, to, messages, fds = []) => {
    from.send(Buffer.concat(messages), fds);
    expect(await to.take(Buffer.concat(messages).length)).toEqual(Buffer.concat(messages));
  };
  return { client, compositor, trace, pass, [Symbol.dispose]: () => stack.dispose() };
}

test("with no program it traces whoever connects, also in a protocol with no XML that passes fds", async () => {
  using session = await betweenPeers();
  const { client, compositor, trace, pass } = session;
  using file = createMemoryFile("file", 1);
  await pass(client, compositor, [REGISTRY, encode("wl_registry#2.bind", 1, "my_thing", 1, 3), raw(3, 1, 4)], [file]);
  await pass(compositor, client, [raw(4, 0, 0xabcd)], [file, file]);
  const inode = ({ number }) => fstatSync(number).ino;
  expect([...compositor.fds, ...client.fds].map(inode)).toEqual(Array(3).fill(inode(file)));
  const { status, stderr } = await trace.end("SIGINT");
  expect(status).toBe(0);
  expect(stderr).toContain(`, pid ${process.pid}\n`);
  expect(stderr).toContain("1 -> my_thing#3.[opcode 1](data=<04000000>)\n");
  expect(stderr).toContain("1 <- [unknown]#4.[opcode 0](data=<cdab0000>)\n");
});

test("with no compositor it uses the built-in one, and leaves standard output to the program", async () => {
  const { status, stdout, stderr } = await wltk(["trace", "--", "wayland-info"]);
  expect(status).toBe(0);
  expect(stdout).toStartWith("interface: ");
  expect(stderr).toContain("format(format=argb8888)");
});

test.each([
  [7, ["--", "sh", "-c", "exit 7"]],
  [143, ["--", "sh", "-c", "kill $$"]],
  [124, ["--timeout", "100ms", "--", "sleep", "100"]],
  [125, ["--display", "/proc/absent/wayland-0", "--", "true"]],
  [125, ["-o", "/proc/absent/trace", "--", "true"]],
  [125, ["-o", "/dev/full", "--", "wayland-info"]],
  [127, ["--", "no-such-program"]],
  [2, ["--max-version", "wl_seat", "--", "true"]],
  [2, ["--load", "log", "--", "true"]],
  [1, ["--load", "/proc/absent/log"]],
  [1, ["--protocol", "/proc/absent.xml", "--load", "-"]],
])("it exits with %d for %j", async (status, args) => {
  expect((await wltk(["trace", ...args])).status).toBe(status);
});

test("a compositor that freezes ends in the time-out, and one that dies in an error", async () => {
  await using sway = await startSway();
  using listening = await start([], sway.env);
  using running = await start(["-o", "-", "-f", ".ack_configure", "--", "foot", "cat"], sway.env);
  process.kill(sway.pid, "SIGSTOP");
  expect((await wltk(["trace", "--timeout", "300ms", "--", "wayland-info"], { env: sway.env })).status).toBe(124);
  process.kill(sway.pid, "SIGKILL");
  expect(await listening.end()).toEqual({ status: 1, stderr: expect.stringContaining("the compositor has gone") });
  expect((await running.end()).stderr).toContain("the compositor has closed connection 1 (foot");
});

test("after SIGKILL its program does not linger, and its socket can be used again", async () => {
  using folder = tempFolder();
  const env = { XDG_RUNTIME_DIR: folder.path };
  using trace = await start(["--socket", "traced", "--", "sh", "-c", "echo $$; exec sleep 100"], env);
  expect(statSync(folder.file("traced")).mode & 0o077).toBe(0);
  await trace.end("SIGKILL");
  await until(() => (processStatus(Number(trace.line))?.state ?? "Z") === "Z");
  expect((await wltk(["trace", "--socket", "traced", "--", "wayland-info"], { env })).status).toBe(0);
  expect(readdirSync(folder.path)).toEqual([]);
});

test("a trace file is its owner's alone, and a failed start leaves it as it was", async () => {
  using folder = tempFolder();
  const [old, fresh] = [folder.file("old"), folder.file("new")];
  writeFileSync(old, LOG.repeat(9), { mode: 0o644 });
  expect((await wltk(["trace", "--load", old, "-o", old])).status).toBe(2);
  for (const path of [old, fresh]) expect((await load(["-o", path], "nothing")).status).toBe(1);
  expect([readFileSync(old, "utf8"), existsSync(fresh)]).toEqual([LOG.repeat(9), false]);
  for (const path of [old, fresh]) {
    await load(["-o", path, "--redact"]);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readFileSync(path, "utf8")).toBe((await load([])).stdout.replace("secret", "[redacted]"));
  }
});

test("--load filters, counts what it does not understand, and refuses a file with no message", async () => {
  expect(await load(["-f", ".get_toplevel, wl_pointr"], `hello\n${LOG}`)).toMatchObject({
    status: 0,
    stdout: "   0.006000 1 -> xdg_surface#7.get_toplevel(id=new xdg_toplevel#8)\n",
    stderr: expect.stringMatching(/did you mean wl_pointer\?\n.*1 line was not understood/),
  });
  expect(await load([], "hello")).toMatchObject({ status: 1, stderr: expect.stringContaining("holds no message") });
});

test("reports take the place of the messages, as text or JSON, and a finding fails --load", async () => {
  const text = await load(["--lint", "--stats"]);
  expect(text).toMatchObject({ status: 1, stdout: expect.stringMatching(/^line 13: unknown-serial.*13 messages/s) });
  const { stdout } = await load(["--lint", "--stats", "--format", "json"]);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { rule: "unknown-serial", position: 13, at: { message: "ack_configure" } },
    { stats: { messages: 13, connections: [{ peakShm: 40000 }] } },
  ]);
});

test("--load streams, and ends quietly on a closed pipe", async () => {
  const script = `yes '[1.000]  -> wl_surface#3.commit()' 2>/dev/null | "$0" trace --load - | head -1`;
  expect(await run(["sh", "-c", script, WLTK])).toMatchObject({
    stdout: "   0.000000 1 -> wl_surface#3.commit()\n",
    stderr: "",
  });
});
