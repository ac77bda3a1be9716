// What serve promises as a process: its sockets, its program's environment, signals, and that nothing is left behind.

import { describe, expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { childrenOf, isAlive, lineReader } from "../support/probe";
import { cleanEnv, run, tempFolder, until, WLTK, wltk } from "../support/run";

const MODES = [[[]], [["--socketpair"]]];

/** Starts serve, with its standard output to read a line at a time. */
function start(args, { env = {}, prefix = [] } = {}) {
  const child = Bun.spawn([...prefix, WLTK, "serve", ...args], { env: cleanEnv(env), stdin: "pipe" });
  return Object.assign(child, { nextLine: lineReader(child.stdout) });
}

const contentsOf = (folder) => readdirSync(folder.path, { recursive: true });

const sh = (script) => ["--", "sh", "-c", script];

test("what tunes the engine does not reach the program", async () => {
  const { stdout } = await wltk(["serve", "--", "env"]);
  expect(stdout).toContain("WAYLAND_DISPLAY=");
  expect(stdout).not.toMatch(/^(BUN_GC_TIMER_DISABLE|BUN_TMPDIR|WLTK_ENVIRON|WLTK_OPEN_FILES)=/m);
});

describe("the socket", () => {
  test("without a program, serve prints its display and runs until a signal", async () => {
    using folder = tempFolder();
    const env = { XDG_RUNTIME_DIR: folder.path };
    await using serve = start([], { env });
    const name = await serve.nextLine();
    expect(name).toBe("wltk-1");
    expect(statSync(folder.file(name)).mode & 0o777).toBe(0o600);
    expect((await run(["wayland-info"], { env: { ...env, WAYLAND_DISPLAY: name } })).stdout).toContain("xdg_wm_base");
    serve.kill("SIGINT");
    expect([await serve.exited, readdirSync(folder.path)]).toEqual([0, []]);
  });

  test("the printed display works where XDG_RUNTIME_DIR is unset", async () => {
    await using serve = start([]);
    const { status } = await run(["wayland-info"], { env: { WAYLAND_DISPLAY: await serve.nextLine() } });
    expect(status).toBe(0);
  });

  test.each(MODES)("XDG_RUNTIME_DIR may be unset, missing or too long: %j", async (mode) => {
    using folder = tempFolder();
    const long = folder.file("x".repeat(110));
    mkdirSync(long);
    for (const XDG_RUNTIME_DIR of [undefined, folder.file("absent"), long]) {
      const script = sh('test -w "$XDG_RUNTIME_DIR" && wayland-info');
      const { status, stdout } = await wltk(["serve", ...mode, ...script], {
        env: { XDG_RUNTIME_DIR, TMPDIR: folder.path },
      });
      expect([status, stdout.includes("wl_compositor")]).toEqual([0, true]);
      expect(contentsOf(folder)).toEqual(["x".repeat(110)]);
    }
  });

  test("twenty started at once do not collide", async () => {
    using folder = tempFolder();
    const script = sh('wayland-info >/dev/null && echo "$WAYLAND_DISPLAY" && read _');
    const all = Array.from({ length: 20 }, () => start(script, { env: { XDG_RUNTIME_DIR: folder.path } }));
    const names = await Promise.all(all.map((serve) => serve.nextLine()));
    for (const serve of all) serve.stdin.write("\n");
    expect(await Promise.all(all.map((serve) => serve.exited))).toEqual(Array(20).fill(0));
    expect([new Set(names).size, readdirSync(folder.path)]).toEqual([20, []]);
  });

  test("a live socket is refused, and a stale one does not block the next start", async () => {
    using folder = tempFolder();
    const args = ["--socket", folder.file("display")];
    await using first = start(args);
    await first.nextLine();
    const refused = await wltk(["serve", ...args, "--", "true"]);
    expect([refused.status, refused.stderr]).toEqual([125, expect.stringContaining("display is in use")]);
    first.kill("SIGKILL");
    await first.exited;
    expect(existsSync(folder.file("display"))).toBe(true);
    expect((await wltk(["serve", ...args, "--", "wayland-info"])).status).toBe(0);
    expect(readdirSync(folder.path)).toEqual([]);
  });
});

describe("the program's environment", () => {
  const DESKTOP = {
    DISPLAY: ":987",
    WAYLAND_DISPLAY: "desktop-0",
    WAYLAND_SOCKET: "987",
    SWAYSOCK: "/no/such",
    KEPT: "1",
  };
  const variablesUnder = async (mode, options) => {
    const { stdout } = await wltk(["serve", ...mode, "--", "env", "-0"], options);
    return Object.fromEntries(stdout.split("\0").map((line) => line.split("=")));
  };

  test.each(MODES)("has no way to the real desktop: %j", async (mode) => {
    const env = await variablesUnder(mode, { env: DESKTOP });
    expect(Object.keys(DESKTOP).filter((name) => env[name] === DESKTOP[name])).toEqual(["KEPT"]);
    expect([env.DISPLAY, "WAYLAND_SOCKET" in env]).toEqual([undefined, mode.length > 0]);
  });

  test("with --socketpair no socket is on disk, and a second connection does not fall back to wayland-0", async () => {
    using folder = tempFolder();
    const env = { XDG_RUNTIME_DIR: folder.path };
    await using desktop = start(["--socket", "wayland-0"], { env });
    await desktop.nextLine();
    const script = 'wayland-info >/dev/null && ls "$XDG_RUNTIME_DIR" && ! env -u WAYLAND_SOCKET wayland-info';
    const result = await wltk(["serve", "--socketpair", ...sh(script)], { env });
    expect(result).toMatchObject({ status: 0, stdout: "wayland-0\nwayland-0.lock\n" });
  });

  test("a .env or bunfig.toml in the current folder has no effect", async () => {
    using folder = tempFolder();
    writeFileSync(folder.file(".env"), "FROM_FILE=1\n");
    writeFileSync(folder.file("bunfig.toml"), 'preload = ["./preload.ts"]\n');
    writeFileSync(folder.file("preload.ts"), "process.exit(9);\n");
    const env = await variablesUnder([], { cwd: folder.path });
    expect([env.FROM_FILE, env.XDG_SESSION_TYPE]).toEqual([undefined, "wayland"]);
  });

  test("standard input, output and error are the program's alone", async () => {
    const result = await wltk(["serve", ...sh("cat; echo oops >&2")], { stdin: "hello" });
    expect(result).toMatchObject({ status: 0, stdout: "hello", stderr: "oops\n" });
  });
});

describe("the end", () => {
  test.each([
    [sh("exit 42"), 42],
    [sh("kill -KILL $$"), 137],
    [["--timeout", "100ms", "--", "sleep", "600"], 124],
    [["--socket", "absent/socket", "--", "true"], 125],
    [["--", "/etc/passwd"], 126],
    [["--", "wltk-no-such-program"], 127],
    [["--timeuot", "1", "--", "true"], 2],
  ])("%j exits with %d, and leaves no folder", async (args, expected) => {
    using folder = tempFolder();
    const { status, stderr } = await wltk(["serve", ...args], { env: { TMPDIR: folder.path }, cwd: folder.path });
    expect([status, contentsOf(folder)]).toEqual([expected, []]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test.each(["HUP", "INT", "QUIT", "TERM", "USR1", "USR2"])("SIG%s is passed on", async (signal) => {
    await using serve = start(sh(`trap "exit 7" ${signal}; wayland-info >/dev/null; echo ready; sleep 600 & wait`));
    await serve.nextLine();
    serve.kill(`SIG${signal}`);
    expect(await serve.exited).toBe(7);
  });

  test("under nohup, a hang-up ends neither serve nor its program", async () => {
    await using serve = start(sh("wayland-info >/dev/null; kill -HUP $PPID $$; wayland-info >/dev/null"), {
      prefix: ["nohup"],
    });
    expect(await serve.exited).toBe(0);
  });

  test.each(["exit", "SIGKILL"])("after %s, no process or folder is left", async (ending) => {
    using folder = tempFolder();
    const script = "(setsid sleep 600 & echo $!); wayland-info >/dev/null; echo $$; read _";
    await using serve = start(sh(script), { env: { TMPDIR: folder.path } });
    const pids = [await serve.nextLine(), await serve.nextLine(), ...childrenOf(serve.pid)];
    const leftovers = () => [...pids.filter(isAlive), ...contentsOf(folder)];
    expect(leftovers().length).toBeGreaterThan(pids.length);
    if (ending === "exit") serve.stdin.write("\n");
    else serve.kill("SIGKILL");
    await serve.exited;
    if (ending === "SIGKILL") await until(() => leftovers().length === 0);
    expect(leftovers()).toEqual([]);
  });
});

describe("on a terminal", () => {
  function terminal(argv) {
    let screen = "";
    const child = Bun.spawn(argv, {
      env: cleanEnv({ PS1: "prompt>", TERM: "dumb" }),
      terminal: { data: (_, bytes) => (screen += Buffer.from(bytes)) },
    });
    return {
      child,
      type: (keys) => child.terminal.write(keys),
      see: (pattern) => until(() => pattern.exec(screen), `${pattern} on the terminal`),
      async [Symbol.asyncDispose]() {
        child.terminal.close();
        await child.exited;
      },
    };
  }

  test("Ctrl+C reaches the program once, and kill -INT reaches it too", async () => {
    const program = `
      let [count, answers] = [0, 0];
      process.on("SIGINT", () => console.log("interrupt", ++count + "."));
      process.on("SIGUSR2", () => console.log("answer", ++answers + ":", count + "."));
      Bun.spawnSync(["wayland-info"]);
      console.log("serve is", process.ppid + ",", process.stdin.isTTY);
      setInterval(() => {}, 1000);`;
    await using session = terminal([WLTK, "serve", "--", process.execPath, "-e", program]);
    const serve = Number((await session.see(/serve is (\d+), \S*true/))[1]);
    // Stopped, serve acts on its own copy only after the program has had the terminal's, so the two cannot merge.
    process.kill(serve, "SIGSTOP");
    session.type("\x03");
    await session.see(/interrupt 1\./);
    process.kill(serve, "SIGCONT");
    // Signals that are pending together come in any order, so only the second answer counts.
    process.kill(serve, "SIGUSR2");
    await session.see(/answer 1:/);
    process.kill(serve, "SIGUSR2");
    expect((await session.see(/answer 2: (\d+)\./))[1]).toBe("1");
    process.kill(serve, "SIGINT");
    await session.see(/interrupt 2\./);
  });

  test("Ctrl+Z and fg stop and resume serve with its program", async () => {
    await using session = terminal(["bash", "--norc"]);
    session.type(`${WLTK} serve -- sh -c 'echo pid=$$.; read line; wayland-info >/dev/null && exit $line'\n`);
    const [, pid] = await session.see(/pid=(\d+)\./);
    session.type("\x1a");
    await session.see(/Stopped/);
    await until(() => readFileSync(`/proc/${pid}/stat`, "utf8").includes(") T "));
    session.type("fg; echo status=$?.\n");
    await until(() => readFileSync(`/proc/${pid}/stat`, "utf8").includes(") S "));
    session.type("9\n");
    expect((await session.see(/status=(\d+)\./))[1]).toBe("9");
  });
});
