import { expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createSocketPair } from "../../src/lib/ffi/socket";
import { withoutDesktop } from "../../src/lib/process/environment";
import { explainFailure } from "../../src/lib/process/executable";
import { startProgram } from "../../src/lib/process/program";
import { failureOf, isAlive, lineReader } from "../support/probe";
import { cleanEnv, countFds, ROOT, tempFolder, until, watchFds } from "../support/run";

/** Prints the id of a process that has left its parent, session and environment, and ignores SIGTERM. */
const DAEMON = `(env -i setsid sh -c 'trap "" TERM; echo $$; exec sleep 600' &)`;

function shell(script, options = {}) {
  let output = "";
  const collect = (bytes) => (output += Buffer.from(bytes));
  const program = startProgram(["sh", "-c", script], { stdio: ["ignore", collect, collect], ...options });
  return Object.assign(program, { output: () => output, firstLine: () => until(() => /^.+(?=\n)/.exec(output)?.[0]) });
}

test("gives the status, or 128+N, after all the output", async () => {
  await using failing = shell("head -c 300000 /dev/zero; echo end >&2; exit 7");
  expect(await failing.exited).toBe(7);
  expect([failing.output().length, failing.output().slice(-4)]).toEqual([300_004, "end\n"]);
  await using killed = shell("exec sleep 600");
  killed.kill("SIGUSR1");
  expect(await killed.exited).toBe(138);
  killed.kill();
});

test("says why a program cannot start, and keeps nothing", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("plain"), "");
  writeFileSync(folder.file("script"), "#!./absent\n", { mode: 0o755 });
  // The first private folder starts the watchdog, which stays.
  const [first, firstPeer] = createSocketPair();
  await shell("true", { socket: first }).stop();
  firstPeer.close();
  const newFds = watchFds();
  for (const [name, options, code, reason] of [
    ["wltk-no-such-program", {}, "program-not-found", "no such program"],
    ["./absent", {}, "program-not-found", "no such program"],
    ["plain", { env: { PATH: folder.path } }, "program-cannot-run", "it is not executable"],
    ["./script", { cwd: folder.path }, "program-cannot-run", "its interpreter is missing"],
    [folder.path, {}, "program-cannot-run", "it is a folder"],
    ["true", { cwd: folder.file("absent") }, "program-cannot-run", `there is no folder ${folder.file("absent")}`],
  ]) {
    const [socket, peer] = createSocketPair();
    peer.close();
    const error = await failureOf(() =>
      startProgram([name], { ...options, socket, stdio: ["ignore", "ignore", () => {}] }),
    );
    expect([error.code, error.message]).toEqual([code, `cannot run ${name}: ${reason}`]);
  }
  expect(newFds()).toEqual([]);
});

test("names the file of wltk's own that keeps a program from starting", async () => {
  const cause = await failureOf(() => readFileSync("/absent/keeper.c"));
  expect(explainFailure(cause, "true").message).toMatch(/^cannot run true: .*\/absent\/keeper\.c/);
});

test("a socket becomes WAYLAND_SOCKET, beside a display that does not exist", async () => {
  const [socket, peer] = createSocketPair();
  await using program = shell('echo "$WAYLAND_DISPLAY $A <$HOME>"; printf hello >&$WAYLAND_SOCKET', {
    socket,
    env: { A: "a", HOME: undefined },
  });
  await program.exited;
  expect(program.output()).toBe("wltk-no-socket a <>\n");
  expect(await Bun.file(peer.number).text()).toBe("hello");
  peer.close();
});

test("the login's bus counts as the desktop, and a bus made for the occasion does not", () => {
  const bus = (env) => withoutDesktop(env).DBUS_SESSION_BUS_ADDRESS;
  using folder = tempFolder();
  expect(bus({ XDG_RUNTIME_DIR: folder.path })).toBeUndefined();
  writeFileSync(folder.file("bus"), "");
  expect(bus({ XDG_RUNTIME_DIR: folder.path })).toBe("disabled:");
  expect(bus({ DBUS_SESSION_BUS_ADDRESS: "unix:path=/run/user/1000/bus" })).toBe("disabled:");
  expect(bus({ DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus-x,guid=1" })).toBe("unix:path=/tmp/dbus-x,guid=1");
});

test("stop ends a program's daemons, and neither another program's nor the host's children", async () => {
  await using bystander = Bun.spawn(["sleep", "600"]);
  const [one, other] = [shell(DAEMON), shell(`${DAEMON}; exec sleep 600`)];
  const daemons = [await one.firstLine(), await other.firstLine()];
  await one.exited;
  await one.stop(20);
  expect([...daemons, other.pid, bystander.pid].map(isAlive)).toEqual([false, true, true, true]);
  await other.stop(20);
  expect([isAlive(daemons[1]), await other.exited, isAlive(bystander.pid)]).toEqual([false, 143, true]);
});

test("stop lets a program clean up, even a stopped one, and kills one that will not end", async () => {
  const polite = shell('trap "sleep 0.1 && echo bye; exit 0" TERM; sleep 600 & echo ready; wait');
  const stubborn = shell('trap "" TERM; echo ready; exec sleep 600');
  await Promise.all([polite.firstLine(), stubborn.firstLine()]);
  polite.kill("SIGSTOP");
  await Promise.all([polite.stop(30_000), stubborn.stop(20)]);
  expect([await polite.exited, polite.output(), await stubborn.exited]).toEqual([0, "ready\nbye\n", 137]);
});

test("stop asks the program before its children, however late the keeper runs", async () => {
  await using program = shell('trap "echo bye; exit 0" TERM; sh -c "echo $PPID; exec sleep 600" & wait');
  const keeper = Number(await program.firstLine());
  process.kill(keeper, "SIGSTOP");
  const stopped = program.stop(30_000);
  // Other programs come and go meanwhile.
  await shell("exec sleep 600").stop();
  process.kill(keeper, "SIGCONT");
  await stopped;
  expect(program.output()).toBe(`${keeper}\nbye\n`);
});

test("a released program's daemons run on", async () => {
  const program = shell(DAEMON);
  const daemon = Number(await program.firstLine());
  program.release();
  await program.stop(0);
  expect(isAlive(daemon)).toBe(true);
  process.kill(daemon, "SIGKILL");
});

test("the host keeps its own limits and descriptors", async () => {
  await shell("true").stop();
  const [limits, fds] = [readFileSync("/proc/self/limits", "utf8"), countFds()];
  for (let count = 0; count < 20; count++) await shell("exec sleep 600").stop();
  expect(readFileSync("/proc/self/limits", "utf8")).toBe(limits);
  await until(() => countFds() <= fds);
});

test.each(["process.exit(1)", "process.kill(process.pid, 'SIGKILL')", "process.kill(0, 'SIGKILL')"])(
  "nothing outlives a host that ends by %s",
  async (ending) => {
    using folder = tempFolder();
    const script = `
      import { startProgram } from "./src/lib/process/program";
      import { createSocketPair } from "./src/lib/ffi/socket";
      startProgram(["sh", "-c", process.env.SCRIPT], { socket: createSocketPair()[0], stdio: ["ignore", "inherit", "inherit"] });
      for await (const _ of console) ${ending};`;
    const awkward = folder.file("it's $x");
    require("node:fs").mkdirSync(awkward);
    await using host = Bun.spawn([process.execPath, "-e", script], {
      cwd: ROOT,
      env: cleanEnv({ TMPDIR: awkward, SCRIPT: `echo "$XDG_RUNTIME_DIR"; echo $$; ${DAEMON}; exec sleep 600` }),
      stdin: "pipe",
      detached: true,
    });
    const nextLine = lineReader(host.stdout);
    const [runtime, ...pids] = [await nextLine(), await nextLine(), await nextLine()];
    expect([runtime.startsWith(awkward), existsSync(runtime), ...pids.map(isAlive)]).toEqual([true, true, true, true]);
    host.stdin.write("\n");
    await until(() => !pids.some(isAlive) && !existsSync(runtime));
  },
);
