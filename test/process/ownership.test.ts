// wltk ends every process that it started and no other, whatever its host does. Each case has pids of its own.

import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { isAlive, lineReader } from "../support/probe";
import { cleanEnv, ROOT, run, tempFolder, until, WLTK } from "../support/run";

const UNSHARE = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"];
const IMPORTS = `import { Host } from "${ROOT}/src/lib/host/index"; import { isAlive } from "${ROOT}/test/support/probe";`;
/** Leaves its parent, its session, its variables and its limits. */
const DAEMON = "(ulimit -x 7; env -i setsid sleep 600 >/dev/null 2>&1 & echo $!)";
const ALIVE = 'alive() { case $(cut -d" " -f3 /proc/$1/stat 2>/dev/null) in ""|Z) echo gone;; *) echo alive;; esac; }';

async function shell(script, { ownProc = true, env = {} } = {}) {
  const argv = [...UNSHARE, ...(ownProc ? ["--mount-proc"] : []), "bash", "-c", `${ALIVE}\n${script}\nexit`];
  const { stdout, stderr } = await run(argv, { env: { WLTK, BUN: process.execPath, DAEMON, ...env } });
  return stdout.trim() || stderr;
}

const script = (source) => shell('"$BUN" -e "$SOURCE"', { env: { SOURCE: IMPORTS + source } });

test("closing one session spares another's program, though Math.random is mocked", async () => {
  const output = await script(`
    Math.random = () => 0.5;
    const [one, other] = [new Host(), new Host()];
    const programs = [one.run(["sleep", "600"]), other.run(["sleep", "600"])];
    await one[Symbol.asyncDispose]();
    console.log(programs.map(({ pid }) => isAlive(pid)).join());
    await other[Symbol.asyncDispose]();`);
  expect(output).toBe("false,true");
});

test("the children of a Worker are spared, and the host is no subreaper", async () => {
  using folder = tempFolder();
  const worker = `postMessage("spawning"); postMessage(Array.from({ length: 100 }, () => Bun.spawn(["sleep", "600"]).pid));`;
  writeFileSync(folder.file("worker.js"), worker);
  const output = await script(`
    const [worker, host, messages] = [new Worker("${folder.file("worker.js")}"), new Host(), []];
    worker.onmessage = ({ data }) => messages.push(data);
    while (messages.length < 2) {
      if (messages.length === 1) host.run(["true"]);
      await Bun.sleep(0);
    }
    const orphan = Number(Bun.spawnSync(["sh", "-c", process.env.DAEMON]).stdout);
    const parent = (await Bun.file("/proc/" + orphan + "/stat").text()).split(" ")[3];
    await host[Symbol.asyncDispose]();
    console.log(messages[1].filter(isAlive).length + " " + parent);
    process.exit();`);
  expect(output).toBe("100 1");
});

test.each([
  ["a finite limit on locks", 'ulimit -x 1024; "$WLTK" serve -- sh -c "$DAEMON"'],
  ["a wltk within a wltk", '"$WLTK" serve -- "$WLTK" trace -o /dev/null -- sh -c "$DAEMON"'],
])("a daemon is ended, under %s", async (_, command) => {
  const env = { DAEMON: `exec bash -c '${DAEMON}'` };
  expect(await shell(`pid=$(${command}); echo "\${pid:+started} $(alive "$pid")"`, { env })).toBe("started gone");
});

test("what the shell started before it became wltk is spared", async () => {
  const command = `sh -c 'sleep 600 >/dev/null & echo $!; exec "$WLTK" serve -- true'`;
  expect(await shell(`alive "$(${command})"`)).toBe("alive");
});

test.each(["TERM", "KILL"])("with the /proc of an outer namespace, SIG%s ends ours and no other", async (signal) => {
  // The inner numbers of the bystanders are the outer ones of wltk's processes.
  const inner = `
    for count in $(seq 40); do sleep 600 >/dev/null & bystanders="$bystanders $!"; done
    coproc { exec "$WLTK" serve -- bash -c "$DAEMON"'; exec sleep 600'; }
    read -r daemon <&"\${COPROC[0]}"
    kill -${signal} $COPROC_PID
    while kill -0 $daemon 2>/dev/null; do sleep 0.02; done
    kill -0 $bystanders && jobs -r | grep -c 'sleep 600 >'`;
  const outer = 'unshare --pid --fork bash -c "$INNER"';
  expect(await shell(outer, { env: { INNER: inner } })).toBe("40");
});

test("descendants get SIGTERM before SIGKILL, also with the /proc of an outer namespace", async () => {
  const polite = `mkfifo ready; (trap 'echo asked; exit' TERM; echo >ready; while :; do sleep 0.05; done) 2>/dev/null & read _ <ready`;
  using folder = tempFolder();
  const env = { FOLDER: folder.path, POLITE: polite };
  expect(await shell('cd "$FOLDER"; "$WLTK" serve -- sh -c "$POLITE"', { ownProc: false, env })).toBe("asked");
});

test("as process 1, serve reaps orphans", async () => {
  const program = `pid=$(sh -c 'true & echo $!'); while [ -e /proc/$pid ]; do sleep 0.02; done; echo reaped`;
  // The subshell is a child of process 1 that wltk did not start.
  const stranger = `(until [ -e "$FOLDER/go" ]; do sleep 0.02; done) & export STRANGER=$!`;
  const wait = `touch "$FOLDER/go"; while [ -e /proc/$STRANGER ]; do sleep 0.02; done; echo reaped`;
  using folder = tempFolder();
  const env = { FOLDER: folder.path, PROGRAM: `${program}; sleep 0.2; ${wait}` };
  expect(await shell(`${stranger}; exec "$WLTK" serve --timeout 30 -- sh -c "$PROGRAM"`, { env })).toBe(
    "reaped\nreaped",
  );
});

test("if its keeper is killed, so is the program, and serve ends", async () => {
  await using serve = Bun.spawn(
    [WLTK, "serve", "--", "sh", "-c", "wayland-info >/dev/null; echo $PPID $$; exec sleep 600"],
    { env: cleanEnv() },
  );
  const [keeper, program] = (await lineReader(serve.stdout)()).split(" ").map(Number);
  process.kill(keeper, "SIGKILL");
  expect(await serve.exited).toBe(137);
  await until(() => !isAlive(program));
});
