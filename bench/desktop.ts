// globals, shot and input beside their peers, on sway.

import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import sharp from "sharp";
import { serveDesktop, swayDesktop } from "../test/support/desktops";
import { cleanEnv, until, WLTK } from "../test/support/run";
import { command, interleave, interleaveWithCpu } from "./measure";
import { report, reportWithCpu } from "./table";

const ROUNDS = 15;

type Sway = Awaited<ReturnType<typeof swayDesktop>>;

async function compareShots(sway: Sway, scene: string, timeTarget: number, sizeTarget: number): Promise<void> {
  await sway.ok("wait", "idle");
  const files = [sway.file("wltk.png"), sway.file("grim.png")] as const;
  const env = cleanEnv(sway.env);
  const times = await interleave(ROUNDS, command([WLTK, "shot", files[0]], env), command(["grim", files[1]], env));
  report(`\`shot\` to PNG, ${scene}`, "grim", times, timeTarget);
  report(
    "its file",
    "grim",
    files.map((file) => statSync(file).size / 1000),
    sizeTarget,
    "kB",
  );
}

export async function benchShots(): Promise<void> {
  await using sway = await swayDesktop();
  await sway.terminal("listing", "111111", "ls -l --color=always /usr/bin | head -300; sleep 1000");
  await sway.open(["gtk3-demo"], "gtk3-demo");
  for (const [mode, target] of [
    ["1920x1080", 0.45],
    ["3840x2160", 0.25],
  ] as const) {
    await sway.message(`output * mode ${mode}`);
    await compareShots(sway, `a ${mode} desktop`, target, 1.1);
  }
}

/** Soft shapes under fine grain, which compress as a camera's picture does. */
export async function benchPhotograph(): Promise<void> {
  await using sway = await swayDesktop({ config: "output * mode 1920x1080" });
  const noise = (width: number, height: number, sigma: number) =>
    sharp({
      create: { width, height, channels: 3, background: "gray", noise: { type: "gaussian", mean: 128, sigma } },
    }).png();
  await sharp(await noise(96, 54, 60).toBuffer())
    .resize(1920, 1080)
    .composite([{ input: await noise(1920, 1080, 3).toBuffer(), blend: "overlay" }])
    .toFile(sway.file("photograph.png"));
  const before = await sway.shot();
  sway.start(["swaybg", "-i", sway.file("photograph.png")]);
  await until(async () => Buffer.compare((await sway.shot()).data, before.data) !== 0);
  await compareShots(sway, "a 1920x1080 photograph", 0.8, 1.3);
}

/** The least that a Bun program can take: compiled to machine code, it connects and makes one round trip. */
async function bareClient(file: string): Promise<string[]> {
  await Bun.$`${process.execPath} compile --no-compile-runtime ${import.meta.dir}/bare-client.ts --outfile ${file}`.quiet();
  return [process.execPath, "--aot-program-file", file];
}

export async function benchGlobals(): Promise<void> {
  await using sway = await swayDesktop();
  const works = [[WLTK, "globals"], await bareClient(sway.file("bare"))].map((argv) =>
    command(argv, cleanEnv(sway.env)),
  );
  reportWithCpu("`globals`", "a bare Bun client", await interleaveWithCpu(3 * ROUNDS, ...works), 1.7);
}

export async function benchClick(): Promise<void> {
  await using serve = await serveDesktop();
  await serve.terminal("clicked");
  const programs = [[WLTK, "input", "click", "960,540"], await bareClient(serve.file("bare"))];
  const works = programs.map((argv) => command(argv, cleanEnv(serve.env)));
  reportWithCpu(
    "`input click` in a running `serve`",
    "a bare Bun client",
    await interleaveWithCpu(3 * ROUNDS, ...works),
    2,
  );
}

export async function benchTyping(): Promise<void> {
  await using sway = await swayDesktop();
  const [env, typed] = [cleanEnv(sway.env), sway.file("typed")];
  await sway.terminal("typed", "111111", `stty -icanon -echo; exec cat >> ${typed}`);
  await until(() => existsSync(typed));
  const text = "The quick brown fox jumps over the lazy dog, née Renard. ".repeat(20).slice(0, 1000);
  const ours = async (): Promise<void> => {
    writeFileSync(typed, "");
    await command([WLTK, "input", "type", text], env)();
    await until(() => readFileSync(typed, "utf8") === text, "all of the text");
  };
  report(
    "`input type`, 1,000 characters into foot (most of wtype's time is its own pauses)",
    "wtype",
    await interleave(3, ours, command(["wtype", text], env)),
    0.25,
  );
}
