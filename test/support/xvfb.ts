import { lineReader } from "./probe";
import { cleanEnv } from "./run";

/** Starts Xvfb on a free display, without a window manager. */
export async function startXvfb({ depth = 24, args = [] } = {}) {
  const argv = [
    "Xvfb",
    "-displayfd",
    "1",
    "-noreset",
    "-nolisten",
    "tcp",
    "-screen",
    "0",
    `1280x720x${depth}`,
    ...args,
  ];
  const child = Bun.spawn(argv, { env: cleanEnv(), stdio: ["ignore", "pipe", "ignore"] });
  const number = await lineReader(child.stdout)();
  if (!number) throw new Error(`Xvfb exited with ${await child.exited}`);
  return {
    env: { DISPLAY: `:${number}` },
    pid: child.pid,
    async [Symbol.asyncDispose]() {
      child.kill("SIGCONT");
      child.kill();
      await child.exited;
    },
  };
}
