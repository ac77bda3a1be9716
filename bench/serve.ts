// serve beside sway, cage and Xvfb. Run it with: bun bench/serve.ts

import { chownSync, mkdirSync } from "node:fs";
import { serveDesktop, swayDesktop } from "../test/support/desktops.ts";
import { cleanEnv, tempFolder, WLTK } from "../test/support/run.ts";
import { buildClient } from "./clients.ts";
import { command, interleave, report } from "./measure.ts";
import { cpuTime, memory, wakeUps } from "./process.ts";

const ROUND_TRIPS = 30_000;
const COMMITS = 1000;
const IDLE_SECONDS = 10;
const NOBODY = 65534;

using folder = tempFolder();

async function benchStartUp(): Promise<void> {
  const asRoot = process.getuid?.() === 0;
  using cageFolder = tempFolder();
  if (asRoot) chownSync(cageFolder.path, NOBODY, NOBODY);
  const demote = asRoot ? ["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups"] : [];
  const headless = { WLR_BACKENDS: "headless", WLR_RENDERER: "pixman", WLR_LIBINPUT_NO_DEVICES: "1" };
  const quiet = (argv: string[]): string[] => ["sh", "-c", 'exec "$@" 2>/dev/null', "sh", ...argv];
  mkdirSync(folder.file("run"));
  const [ours = 0, cage = 0, xvfb = 0] = await interleave(
    21,
    command(quiet([WLTK, "serve", "--", "wayland-info"]), cleanEnv({ XDG_RUNTIME_DIR: folder.file("run") })),
    command(
      quiet([...demote, "cage", "--", "wayland-info"]),
      cleanEnv({ ...headless, XDG_RUNTIME_DIR: cageFolder.path }),
    ),
    command(quiet(["xvfb-run", "-a", "xdpyinfo"]), cleanEnv()),
  );
  report("`serve -- wayland-info`, start to exit", "cage", [ours, cage], 1.25);
  report("the same", "`xvfb-run -a xdpyinfo`", [ours, xvfb], 0.5);
}

async function benchClients(): Promise<void> {
  await using serve = await serveDesktop();
  await using sway = await swayDesktop({ config: "output * mode 1920x1080" });
  const desktops = [serve, sway];
  const onEach = (argv: string[]) => desktops.map(({ env }) => command(argv, cleanEnv(env)));

  const times = await interleave(7, ...onEach([await buildClient("round-trips", folder.path), String(ROUND_TRIPS)]));
  report(
    "a round trip from a C client to `serve`",
    "sway",
    times.map((time) => (time * 1000) / ROUND_TRIPS),
    1.25,
    "µs",
  );

  const commits = [await buildClient("commits", folder.path), String(COMMITS)];
  for (const [work, argv, target] of [
    ["server CPU for 1,000 commits of a 1080p window, unwatched", commits, 0.5],
    ["the same, with every frame captured", [...commits, "capture"], 1.25],
  ] as const) {
    const used: number[] = [];
    for (const { env, pid } of desktops) {
      const before = cpuTime(pid);
      await command([...argv], cleanEnv(env))();
      used.push(cpuTime(pid) - before);
    }
    report(work, "sway with pixman", used, target);
  }
}

async function benchIdle(): Promise<void> {
  await using serve = await serveDesktop();
  await using sway = await swayDesktop({ config: "output * mode 1920x1080" });
  await Promise.all([serve.terminal("idle"), sway.terminal("idle")]);
  // The engine tidies up for a while after any work.
  await Bun.sleep(IDLE_SECONDS * 1000);
  const before = [wakeUps(serve.pid), wakeUps(sway.pid)] as const;
  await Bun.sleep(IDLE_SECONDS * 1000);
  const woken = [wakeUps(serve.pid) - before[0], wakeUps(sway.pid) - before[1]];
  const resident = [memory(serve.pid), memory(sway.pid)].map(Math.round) as [number, number];
  console.log(
    `| \`serve\` with an idle foot: wake-ups in ${IDLE_SECONDS} s | ${woken[0]} | sway, ${woken[1]} | | none${woken[0] ? ", missed" : ""} |`,
  );
  console.log(
    `| its resident memory | ${resident[0]} MB | sway, ${resident[1]} MB | ${(resident[0] / resident[1]).toFixed(2)}x | 90 MB${resident[0] > 90 ? ", missed" : ""} |`,
  );
}

for (const bench of [benchStartUp, benchClients, benchIdle]) await bench();
