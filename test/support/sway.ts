import { chownSync, readdirSync, writeFileSync } from "node:fs";
import { cleanEnv, run, tempFolder, until } from "./run";

const NOBODY = 65534;

/** Starts headless sway, as nobody if this is root. `config` is added to a configuration without borders. */
export async function startSway({ outputs = 1, config = "" } = {}) {
  const folder = tempFolder();
  const asRoot = process.getuid() === 0;
  if (asRoot) chownSync(folder.path, NOBODY, NOBODY);
  writeFileSync(folder.file("config"), `xwayland disable\ndefault_border none\n${config}\n`, { mode: 0o644 });
  const demote = asRoot ? ["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups"] : [];
  const child = Bun.spawn([...demote, "sway", "-c", folder.file("config")], {
    env: cleanEnv({
      HOME: folder.path,
      XDG_RUNTIME_DIR: folder.path,
      WLR_BACKENDS: "headless",
      WLR_RENDERER: "pixman",
      WLR_HEADLESS_OUTPUTS: String(outputs),
      WLR_LIBINPUT_NO_DEVICES: "1",
    }),
    stdio: ["ignore", "ignore", "ignore"],
  });
  const socket = (pattern) =>
    until(() => {
      if (child.exitCode !== null) throw new Error(`sway exited with ${child.exitCode}`);
      return readdirSync(folder.path).find((name) => pattern.test(name));
    });
  const env = {
    XDG_RUNTIME_DIR: folder.path,
    WAYLAND_DISPLAY: await socket(/^wayland-\d+$/),
    SWAYSOCK: folder.file(await socket(/^sway-ipc/)),
  };
  const message = async (...args) => {
    const { status, stdout, stderr } = await run(["swaymsg", "-r", ...args], { env });
    if (status !== 0) throw new Error(`swaymsg ${args.join(" ")}: ${stdout}${stderr}`);
    return JSON.parse(stdout);
  };
  await until(() => message("-t", "get_version").catch(() => false), "sway to answer");
  return {
    env,
    pid: child.pid,
    display: folder.file(env.WAYLAND_DISPLAY),
    message,
    async [Symbol.asyncDispose]() {
      child.kill("SIGCONT");
      child.kill();
      await child.exited;
      folder[Symbol.dispose]();
    },
  };
}
