// serve --record beside sway with wf-recorder: H.264 at the same settings, of a 1080p window that changes at 60 Hz.

import { existsSync } from "node:fs";
import { swayDesktop } from "../test/support/desktops";
import { cleanEnv, run, tempFolder, until, WLTK } from "../test/support/run";
import { buildClient } from "./clients";
import { command, median } from "./measure";
import { cpuTime } from "./process";
import { report } from "./table";

const FRAMES = 600;
const ROUNDS = 3;
const SETTINGS = "-c libx264 -x yuv420p -p preset=ultrafast -p tune=zerolatency -p crf=20".split(" ");

/** Milliseconds of CPU time for the compositor, the recorder and the program, and the frames that the file has. */
interface Result {
  cpu: number;
  frames: number;
}

export async function benchVideo(): Promise<void> {
  using folder = tempFolder();
  const client = [await buildClient("commits", folder.path), String(FRAMES)];
  const rounds: Result[][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push([await withServe(client, folder.file("wltk.mp4")), await withSway(client)]);
  }
  const sides = (figure: (result: Result) => number): number[] =>
    [0, 1].map((side) => median(rounds.map((round) => figure(round[side] as Result))));
  const peer = "sway and wf-recorder";
  report(
    `CPU to record ${FRAMES} frames of a 1080p window at 60 Hz`,
    peer,
    sides(({ cpu }) => cpu),
    1,
  );
  // A side that falls behind encodes fewer frames.
  report(
    "the same, for each frame in the file",
    peer,
    sides(({ cpu, frames }) => cpu / frames),
    1,
  );
}

async function withServe(client: string[], path: string): Promise<Result> {
  const cpu = await command([WLTK, "serve", "--quiet", "--record", path, "--", ...client], cleanEnv())();
  return { cpu: Number(cpu), frames: await countFrames(path) };
}

async function withSway(client: string[]): Promise<Result> {
  await using sway = await swayDesktop({ config: "output * mode 1920x1080" });
  const [path, env, before] = [sway.file("peer.mp4"), cleanEnv(sway.env), cpuTime(sway.pid)];
  await using recorder = Bun.spawn(["wf-recorder", ...SETTINGS, "-f", path], {
    env,
    stdio: ["ignore", "ignore", "ignore"],
  });
  await until(() => existsSync(path), "wf-recorder to start");
  const own = Number(await command(client, env)());
  recorder.kill("SIGINT");
  // It looks at the signal only after its next frame.
  await command([client[0] as string, "2"], env)();
  await recorder.exited;
  const cpu = own + cpuTime(sway.pid) - before + Number(recorder.resourceUsage()?.cpuTime.total) / 1000;
  return { cpu, frames: await countFrames(path) };
}

async function countFrames(path: string): Promise<number> {
  const { stdout } = await run(["ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0", path]);
  return Number(stdout);
}
