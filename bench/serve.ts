// serve beside sway, cage and Xvfb.

import { chownSync, mkdtempSync } from "node:fs";
import { serveDesktop, swayDesktop } from "../test/support/desktops";
import { cleanEnv, tempFolder, WLTK } from "../test/support/run";
import { ALL_ROUND_TRIPS, buildClient, timeRoundTrips } from "./clients";
import { command, interleave, interleaveWithCpu, median, type Work } from "./measure";
import { countWakeUps, cpuTime, memory } from "./process";
import { goal, printRow, report, reportWithCpu } from "./table";

const COMMITS = 1000;
const COMMIT_ROUNDS = 3;
const SETTLE_SECONDS = 23;
const IDLE_SECONDS = 10;
const NOBODY = 65534;
const FULL_HD = { config: "output * mode 1920x1080" };

export async function benchStartUp(): Promise<void> {
  const asRoot = process.getuid?.() === 0;
  using folder = tempFolder();
  using cageFolder = tempFolder();
  if (asRoot) chownSync(cageFolder.path, NOBODY, NOBODY);
  const demote = asRoot ? ["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups"] : [];
  const headless = { WLR_BACKENDS: "headless", WLR_RENDERER: "pixman", WLR_LIBINPUT_NO_DEVICES: "1" };
  const serve = (HOME: string): Work =>
    command([WLTK, "serve", "--", "wayland-info"], cleanEnv({ XDG_RUNTIME_DIR: folder.path, HOME }));
  const ours = serve(folder.path);
  const cageEnv = cleanEnv({ ...headless, XDG_RUNTIME_DIR: cageFolder.path });
  const cage = command([...demote, "cage", "--", "wayland-info"], cageEnv, "pipe");
  // xvfb-run returns while its Xvfb is still ending, which would slow whatever runs next. Xvfb inherits this lock.
  const locked = (argv: string[]): Work => command(["flock", folder.file("xvfb"), ...argv], cleanEnv(), "pipe");
  reportWithCpu("`serve -- wayland-info`, start to exit", "cage", await interleaveWithCpu(31, ours, cage), 1);
  const times = await interleave(15, ours, locked(["xvfb-run", "-a", "xdpyinfo"]), locked(["true"]));
  report("`serve -- wayland-info` again", "`xvfb-run -a xdpyinfo`", times.slice(0, 2), 0.5);
  const first = (): Promise<unknown> => serve(mkdtempSync(folder.file("home")))();
  report("the same, as a first run with an empty home folder", "a later run", await interleave(15, first, ours), 1.2);
}

export async function benchRoundTrips(): Promise<void> {
  await using serve = await serveDesktop();
  await using sway = await swayDesktop(FULL_HD);
  const servers = [serve.pid, sway.pid];
  const before = servers.map(cpuTime);
  const times = await timeRoundTrips({ env: serve.env }, { env: sway.env });
  report("a round trip from a C client to `serve`", "sway", times, 1.25, "µs");
  const cpu = servers.map((pid, side) => ((cpuTime(pid) - (before[side] as number)) * 1000) / ALL_ROUND_TRIPS);
  report("the server's CPU time for it (wltk spins)", "sway", cpu, null, "µs");
}

export async function benchCommits(): Promise<void> {
  using folder = tempFolder();
  const client = [await buildClient("commits", folder.path), String(COMMITS)];
  for (const [work, argv, target] of [
    ["server CPU for 1,000 commits of a 1080p window, unwatched (wltk draws nothing; sway draws each)", client, 0.5],
    ["the same, with every frame captured", [...client, "capture"], 1.25],
  ] as const) {
    const rounds: number[][] = [];
    for (let round = 0; round < COMMIT_ROUNDS; round++) rounds.push(await cpuTimesFor([...argv]));
    const times = [0, 1].map((side) => median(rounds.map((round) => round[side] as number)));
    report(work, "sway with pixman", times, target);
  }
}

/** The servers are new, so that compiling counts. Both run at once, since each waits for its 60 Hz most of the time. */
async function cpuTimesFor(client: string[]): Promise<number[]> {
  await using serve = await serveDesktop();
  await using sway = await swayDesktop(FULL_HD);
  const measure = async (desktop: typeof serve): Promise<number> => {
    await desktop.ok("globals");
    const before = cpuTime(desktop.pid);
    await command(client, cleanEnv(desktop.env))();
    return cpuTime(desktop.pid) - before;
  };
  return await Promise.all([serve, sway].map(measure));
}

export async function benchIdle(): Promise<void> {
  await using serve = await serveDesktop();
  await using sway = await swayDesktop(FULL_HD);
  await using wrapper = Bun.spawn([WLTK, "serve", "--", "foot"], { env: cleanEnv(), stderr: "ignore" });
  await Promise.all([serve.terminal("idle"), sway.terminal("idle")]);
  // The engine's helper threads end one by one, up to 20 s after any work.
  await Bun.sleep(SETTLE_SECONDS * 1000);
  const counters = [serve.pid, sway.pid].map(countWakeUps);
  await Bun.sleep(IDLE_SECONDS * 1000);
  const woken = counters.map((count) => count());
  const work = `\`serve\` with an idle foot: wake-ups in ${IDLE_SECONDS} s`;
  printRow(work, `${woken[0]}`, `sway, ${woken[1]}`, "", goal("none", woken[0] === 0));
  report("its resident memory", "sway", [memory(serve.pid), memory(sway.pid)], 1.5, "MB");
  const both = [memory(wrapper.pid), memory(sway.pid)];
  report("the same as `serve -- foot`, which spends memory to start sooner", "sway", both, 1.5, "MB");
}
