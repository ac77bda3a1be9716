// A click, the next frame and its PNG through wltk/testing, beside xdotool and import on Xvfb.
// Run it with: bun bench/testing.ts

import { launch } from "wltk/testing";
import { startProgram } from "../src/lib/process/program.ts";
import { cleanEnv, run, tempFolder, until } from "../test/support/run.ts";
import { command, interleave, report } from "./measure.ts";

const ROUNDS = 41;
const SIZE = "1280x720";
/** Each click on its one check box makes GTK draw. */
const PROGRAM = ["zenity", "--text-info", "--title=bench", "--checkbox=Agreed", "--width=800", "--height=600"];
/** From the bottom, since only one of the two windows has a title bar. */
const checkBoxOf = (height: number) => ({ x: 40, y: height - 60 });
/** Clicks any closer would be double clicks, or fall into the last one's animation. */
const PAUSE_MILLISECONDS = 450;

using folder = tempFolder();

await using app = await launch(PROGRAM, { size: SIZE });
const window = await app.window("bench");

let display = "";
await using _xvfb = startProgram(["Xvfb", "-displayfd", "3", "-nolisten", "tcp", "-screen", "0", `${SIZE}x24`], {
  stdio: ["ignore", "ignore", "ignore", (bytes) => (display += Buffer.from(bytes))],
});
await until(() => display.endsWith("\n"));
const x11 = cleanEnv({ DISPLAY: `:${display.trim()}`, GDK_BACKEND: "x11" });
await using _twin = startProgram(PROGRAM, { env: x11, stdio: ["ignore", "ignore", "ignore"] });
const id = (await run(["xdotool", "search", "--sync", "--onlyvisible", "--name", "bench"], { env: x11 })).stdout.trim();

async function ours(): Promise<void> {
  await window.click(checkBoxOf(window.geometry.height));
  await window.nextFrame();
  await (await window.screenshot()).save(folder.file("ours.png"));
}

/** X11 offers no way to await a frame, so the peer is spared that. */
async function theirs(): Promise<void> {
  const { x, y } = checkBoxOf(600);
  // By default xdotool sleeps for 100 ms after a click.
  const click = ["mousemove", "--window", id, `${x}`, `${y}`, "click", "--delay", "0", "1"];
  await command(["xdotool", ...click], x11)();
  await command(["import", "-window", id, folder.file("theirs.png")], x11)();
}

const pause = (): Promise<void> => Bun.sleep(PAUSE_MILLISECONDS / 2);
const [ourTime = 0, , theirTime = 0] = await interleave(ROUNDS, ours, pause, theirs, pause);
report("click, next frame and PNG through `wltk/testing`", "xdotool and import on Xvfb", [ourTime, theirTime], 0.2);
