// globals, shot and input beside their peers, on sway.

import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import sharp from "sharp";
import { swayDesktop } from "../test/support/desktops";
import { cleanEnv, until, WLTK } from "../test/support/run";
import { command, interleave } from "./measure";
import { report } from "./table";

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
    ["1920x1080", 0.8],
    ["3840x2160", 0.5],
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

export async function benchGlobals(): Promise<void> {
  await using sway = await swayDesktop();
  const [env, empty] = [cleanEnv(sway.env), sway.file("empty.ts")];
  writeFileSync(empty, "");
  const times = await interleave(3 * ROUNDS, command([WLTK, "globals"], env), command(["bun", empty], env));
  report("`globals`", "`bun` on an empty file", times, 3.5);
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
    "`input type`, 1,000 characters into foot",
    "wtype",
    await interleave(3, ours, command(["wtype", text], env)),
    0.25,
  );
}
