// A step of a GUI test through wltk/testing, beside the same step on Xvfb. Both drive the same Qt program.

import { startProgram } from "../src/lib/process/program";
import { Image, launch } from "../src/lib/testing/index";
import { cleanEnv, run, tempFolder, until } from "../test/support/run";
import { startXvfb } from "../test/support/xvfb";
import { command, interleave } from "./measure";
import { report } from "./table";

const ROUNDS = 41;
const PROGRAM = ["/usr/lib/qt6/bin/qml", `${import.meta.dir}/toggle.qml`];
const QT = { QT_QUICK_BACKEND: "software", QT_WAYLAND_DISABLE_WINDOWDECORATION: "1" };

/** Clicks, and saves a picture of the result. */
type Step = (file: string) => Promise<unknown>;

export async function benchTesting(): Promise<void> {
  using folder = tempFolder();
  await using programs = new AsyncDisposableStack();
  const [ours, theirs] = [await onWltk(programs), await onXvfb(programs, folder.path)];
  const saved: string[] = [];
  const nextFile = (): string => {
    const file = folder.file(`${saved.length}.png`);
    saved.push(file);
    return file;
  };
  const times = await interleave(
    ROUNDS,
    () => ours(nextFile()),
    () => theirs(folder.file("theirs.png")),
  );
  await assertAlternating(saved);
  report(
    "click, next frame and PNG through `wltk/testing` (calls against process launches)",
    "xdotool and import on Xvfb",
    times,
    0.2,
  );
}

async function onWltk(programs: AsyncDisposableStack): Promise<Step> {
  const app = programs.use(await launch(PROGRAM, { env: { ...QT, QT_QPA_PLATFORM: "wayland" } }));
  const window = await app.window("toggle");
  await window.idle();
  return async (file) => {
    await window.click();
    await window.nextFrame();
    await (await window.screenshot()).save(file);
  };
}

/** X11 has no way to wait for a frame, so the peer is spared that, and xdotool's pause after a click too. */
async function onXvfb(programs: AsyncDisposableStack, folder: string): Promise<Step> {
  const { env } = programs.use(await startXvfb());
  const qt = { ...env, ...QT, QT_QPA_PLATFORM: "xcb", XDG_RUNTIME_DIR: folder };
  programs.use(startProgram(PROGRAM, { env: cleanEnv(qt), stdio: ["ignore", "ignore", "ignore"] }));
  const search = ["xdotool", "search", "--onlyvisible", "--name", "^toggle$"];
  const id = await until(async () => (await run(search, { env })).stdout.trim(), "a window on Xvfb");
  return async (file) => {
    await command(
      ["xdotool", "mousemove", "--window", id, "400", "300", "click", "--delay", "0", "1"],
      cleanEnv(env),
    )();
    await command(["import", "-silent", "-window", id, file], cleanEnv(env))();
  };
}

/** A picture that was taken too soon would be quick, and wrong. */
async function assertAlternating(files: string[]): Promise<void> {
  const colors = await Promise.all(files.map(async (file) => (await Image.load(file)).pixel(10, 10).join()));
  const stale = colors.findIndex((color, index) => color === colors[index - 1]);
  if (stale >= 0) throw new Error(`${files[stale]} does not show its click`);
}
