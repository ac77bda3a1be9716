import { mkdtempSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const ROOT = join(import.meta.dir, "../..");
/** The benchmark sets the variable, to measure an installed package. */
export const WLTK = process.env.WLTK_COMMAND ?? join(ROOT, "src/cli.ts");

/** The environment of the tests without any way to the desktop that they run on. */
export function cleanEnv(extra = {}) {
  const { WAYLAND_DISPLAY, WAYLAND_SOCKET, WAYLAND_DEBUG, DISPLAY, XDG_RUNTIME_DIR, ...env } = process.env;
  return {
    ...env,
    LANG: "C.UTF-8",
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    NO_AT_BRIDGE: "1",
    GTK_A11Y: "none",
    ...extra,
  };
}

/** Runs a program to its end. `env` is added to a clean environment. */
export async function run(argv, { env = {}, stdin = "", cwd = undefined } = {}) {
  const child = Bun.spawn(argv, { env: cleanEnv(env), cwd, stdin: Buffer.from(stdin), stdout: "pipe", stderr: "pipe" });
  const [bytes, stderr, status] = await Promise.all([
    new Response(child.stdout).arrayBuffer(),
    child.stderr.text(),
    child.exited,
  ]);
  return { status, stdout: Buffer.from(bytes).toString(), bytes: new Uint8Array(bytes), stderr };
}

export function wltk(args, options = {}) {
  return run([WLTK, ...args], options);
}

/** A folder that goes away with `using`. */
export function tempFolder() {
  const path = mkdtempSync(join(tmpdir(), "wltk-test-"));
  return {
    path,
    file: (name) => join(path, name),
    [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }),
  };
}

/** Resolves with the first truthy result of `probe`. */
export async function until(probe, awaited = String(probe), timeout = 30_000) {
  const deadline = performance.now() + timeout;
  for (;;) {
    const result = await probe();
    if (result) return result;
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${awaited}`);
    await Bun.sleep(5);
  }
}

/** Returns a function that lists what this process has opened since, and not closed. */
export function watchFds() {
  // A count would also fall whenever the garbage collector closes what an earlier test has left.
  const list = () =>
    readdirSync("/proc/self/fd").flatMap((fd) => {
      try {
        return `${fd}: ${readlinkSync(`/proc/self/fd/${fd}`)}`;
      } catch {
        return [];
      }
    });
  const before = list();
  return () => list().filter((entry) => !before.includes(entry));
}

export function countFds(pid: number | "self" = "self") {
  return readdirSync(`/proc/${pid}/fd`).length;
}
