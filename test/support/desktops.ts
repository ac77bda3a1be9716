import { readdirSync } from "node:fs";
import { Image } from "../../src/lib/image/image";
import { startProgram } from "../../src/lib/process/program";
import { cleanEnv, run, tempFolder, until, WLTK, wltk } from "./run";
import { startSway } from "./sway";

/** Starts `wltk serve` without a program. */
async function startServe(args) {
  const folder = tempFolder();
  const env = { XDG_RUNTIME_DIR: folder.path, WAYLAND_DISPLAY: "wayland-test" };
  const argv = [WLTK, "serve", "--socket", env.WAYLAND_DISPLAY, ...args];
  const child = Bun.spawn(argv, { env: cleanEnv(env), stdio: ["ignore", "ignore", "inherit"] });
  await until(() => readdirSync(folder.path).includes(env.WAYLAND_DISPLAY), "serve to listen");
  return {
    env,
    pid: child.pid,
    display: folder.file(env.WAYLAND_DISPLAY),
    async [Symbol.asyncDispose]() {
      child.kill("SIGCONT");
      child.kill();
      await child.exited;
      folder[Symbol.dispose]();
    },
  };
}

/** Adds ways to run programs on a compositor, which end with it. */
function equip(compositor) {
  const home = tempFolder();
  const programs = [];
  const env = { ...compositor.env, HOME: home.path, QT_QPA_PLATFORM: "wayland", QT_QUICK_BACKEND: "software" };
  const desktop = {
    ...compositor,
    file: home.file,
    run: (argv, options = {}) => run(argv, { ...options, env: { ...env, ...options.env } }),
    wltk: (args, options = {}) => wltk(args, { ...options, env: { ...env, ...options.env } }),
    /** Runs wltk with a time-out that suits a busy machine, and fails unless it succeeds. */
    async ok(command, ...args) {
      const result = await desktop.wltk([command, "--timeout", "60", ...args]);
      if (result.status !== 0) throw new Error(`wltk ${command} exited with ${result.status}: ${result.stderr}`);
      return result;
    },
    windows: async () => JSON.parse((await desktop.ok("windows", "--json")).stdout),
    shot: async (...args) => Image.decode((await desktop.ok("shot", "-", ...args)).bytes),
    /** The result's `output` grows as the program prints. */
    start(argv) {
      const chunks = [];
      const stdio = ["ignore", (bytes) => chunks.push(bytes), "ignore"];
      const program = startProgram(argv, { env: cleanEnv(env), stdio });
      programs.push(program);
      return Object.defineProperty(program, "output", { get: () => Buffer.concat(chunks).toString() });
    },
    /** Starts a program, and waits for its window. */
    async open(argv, selector) {
      const program = desktop.start(argv);
      await desktop.ok("wait", "window", selector);
      return program;
    },
    /** A terminal of one colour. */
    terminal: (title, color = "203040", command = "sleep 1000") =>
      desktop.open(["foot", "-T", title, "-o", `colors.background=${color}`, "sh", "-c", command], `title=${title}`),
    async [Symbol.asyncDispose]() {
      await Promise.all(programs.map((program) => program.stop(200)));
      await compositor[Symbol.asyncDispose]();
      home[Symbol.dispose]();
    },
  };
  return desktop;
}

export async function swayDesktop(options = {}) {
  return equip(await startSway(options));
}

export async function serveDesktop(...args) {
  return equip(await startServe(args));
}

/** For `describe.each`: what has to work on both. */
export const DESKTOPS = [
  ["sway", () => swayDesktop()],
  ["wltk serve", () => serveDesktop("--size", "1280x720")],
];
