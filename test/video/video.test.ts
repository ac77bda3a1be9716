import { describe, expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import sharp from "sharp";
import { WlShm } from "../../protocols/wayland";
import { fillPixels } from "../../src/lib/image/draw";
import { createPixels } from "../../src/lib/image/pixels";
import { launch } from "../../src/lib/testing/index";
import { loadCodec, VIDEO_TYPES } from "../../src/lib/video/encoder";
import { Reel } from "../../src/lib/video/reel";
import { serveDesktop, swayDesktop } from "../support/desktops";
import { childrenOf, isAlive, lineReader } from "../support/probe";
import { cleanEnv, ROOT, run, tempFolder, until, WLTK, wltk } from "../support/run";

const staged = (steps) => [process.execPath, `${ROOT}/test/support/staged-program.ts`, ...steps.split(" ")];
const COLORS = { red: [255, 0, 0], green: [0, 255, 0], blue: [0, 0, 255], black: [0, 0, 0], desktop: [48, 56, 64] };

/** A video's size, its length and each frame's start in milliseconds, and the names of the colours at a point. */
async function play(path) {
  // ffmpeg cannot read animated WebP.
  const { width, height, duration, times, samples } = await (path.endsWith(".webp") ? readWebp : readWithFfmpeg)(path);
  const colorsAt = (x, y) =>
    times.map((_, frame) => {
      const pixel = [...samples.subarray(((frame * height + y) * width + x) * 3).subarray(0, 3)];
      const isNear = (name) => COLORS[name].every((value, channel) => Math.abs(value - pixel[channel]) < 16);
      return Object.keys(COLORS).find(isNear) ?? pixel.join();
    });
  return {
    width,
    height,
    duration,
    times,
    colorsAt,
    storyAt: (x, y) => colorsAt(x, y).filter((name, index, all) => name !== all[index - 1]),
  };
}

async function readWithFfmpeg(path) {
  const entries = "format=duration:stream=width,height:packet=pts_time";
  const probe = await run(["ffprobe", "-v", "error", "-show_entries", entries, "-of", "json", path]);
  const decoded = await run([
    "ffmpeg",
    "-v",
    "error",
    "-i",
    path,
    ..."-fps_mode passthrough -enc_time_base 1:1000 -f rawvideo -pix_fmt rgb24 -".split(" "),
  ]);
  expect([probe.stderr, decoded.stderr]).toEqual(["", ""]);
  const { format, streams, packets } = JSON.parse(probe.stdout);
  const times = packets.map(({ pts_time }) => Math.round(pts_time * 1000));
  return { ...streams[0], duration: format.duration * 1000, times, samples: decoded.bytes };
}

async function readWebp(path) {
  const animation = sharp(await Bun.file(path).bytes(), { animated: true });
  const { width, height, pageHeight, delay } = await animation.metadata();
  const startOf = (frame) => delay.slice(0, frame).reduce((sum, length) => sum + length, 0);
  const samples = await animation.removeAlpha().raw().toBuffer();
  return {
    width,
    height: pageHeight ?? height,
    duration: startOf(delay.length),
    times: delay.map((_, frame) => startOf(frame)),
    samples,
  };
}

describe.each([...VIDEO_TYPES])("%s", (type) => {
  test("each frame has its picture and its time, also after a long pause", async () => {
    using folder = tempFolder();
    const [path, size] = [folder.file(`-a:b.${type}`), { width: 64, height: 48 }];
    const encoder = (await loadCodec(type)).open(path, size);
    for (const [time, name] of [
      [0, "red"],
      [250, "green"],
      [1000, "blue"],
    ]) {
      const frame = createPixels(size, WlShm.Format.xrgb8888);
      fillPixels(frame, [...COLORS[name], 255], { to: { x: 15, y: 15, width: 33, height: 25 } });
      await encoder.write(frame, time);
    }
    await encoder.finish(700_000);
    const video = await play(path);
    expect([video.times.slice(0, 3), video.storyAt(30, 28), video.storyAt(4, 4)]).toEqual([
      [0, 250, 1000],
      ["red", "green", "blue"],
      ["black"],
    ]);
    expect(Math.abs(video.duration - 700_000)).toBeLessThan(20);
  });

  test.concurrent("serve --record shows a program in real time, and plays after it has crashed", async () => {
    using folder = tempFolder();
    const path = folder.file(`out.${type}`);
    const program = staged("window:main fill:ff0000 sleep:500 fill:00ff00 sleep:1000 fill:0000ff sleep:500 crash");
    const start = performance.now();
    const result = await wltk(["serve", "--size", "401x301", "--record", path, "--", ...program]);
    const elapsed = performance.now() - start;
    expect(result).toMatchObject({ status: 137, stderr: "" });
    const video = await play(path);
    const startOf = (name) => video.times[video.colorsAt(160, 120).indexOf(name)];
    expect(video.storyAt(160, 120).slice(0, 4)).toEqual(["desktop", "red", "green", "blue"]);
    expect(video.times.length).toBeLessThan(8);
    expect(startOf("blue") - startOf("green")).toBeGreaterThan(900);
    expect(video.duration).toBeWithin(startOf("blue") + 400, elapsed);
  });
});

test.concurrent.each([
  ["SIGTERM", "mp4"],
  ["SIGKILL", "mp4"],
  ["SIGKILL", "gif"],
])("after %s to serve, the %s plays and no encoder is left", async (signal, type) => {
  using folder = tempFolder();
  const path = folder.file(`out.${type}`);
  const script = `"$@" & "${WLTK}" wait window main --timeout 60 && "${WLTK}" wait idle --for 1s --timeout 60; echo drawn; wait`;
  const argv = [
    WLTK,
    "serve",
    "--size",
    "400x300",
    "--record",
    path,
    "--",
    "sh",
    "-c",
    script,
    "sh",
    ...staged("window:main fill:00ff00"),
  ];
  await using serve = Bun.spawn(argv, { env: cleanEnv({ XDG_RUNTIME_DIR: folder.path }) });
  for (const nextLine = lineReader(serve.stdout); !["drawn", undefined].includes(await nextLine()); );
  await until(() => existsSync(path));
  const children = childrenOf(serve.pid);
  serve.kill(signal);
  await serve.exited;
  await until(() => !children.some(isAlive));
  expect((await play(path)).storyAt(160, 120)[0]).toBe("desktop");
});

test("a slow encoder loses frames, never the last, and memory stays bounded", async () => {
  const [size, written, gate] = [{ width: 2048, height: 2048 }, [], Promise.withResolvers()];
  const write = async (frame, time) => [await gate.promise, written.push([frame.data[0], time])];
  const reel = new Reel({ write, finish: async () => {}, abort() {} }, size, 10, () => {});
  const buffers = new Set();
  for (let frame = 0; frame < 100; frame++) {
    reel.add(frame * 20, (pixels) => buffers.add(pixels.data.fill(frame, 0, 1)));
    reel.close();
  }
  gate.resolve();
  await reel.finish(5000);
  expect([buffers.size, reel.lost, written.length, written.at(-1)]).toEqual([6, 94 * 20, 6, [99, 1980]]);
});

describe("with ffmpeg", () => {
  const withFfmpeg = (folder, script) => {
    mkdirSync(folder.file("bin"));
    writeFileSync(
      folder.file("bin/ffmpeg"),
      `#!/bin/sh\n[ "$1" = -encoders ] || { ${script}; }\nexec ${Bun.which("ffmpeg")} "$@"\n`,
      { mode: 0o755 },
    );
    return { cwd: folder.path, env: { PATH: `${folder.file("bin")}:${process.env.PATH}` } };
  };

  test("stuck, the program runs on, and the loss is told", async () => {
    using folder = tempFolder();
    const options = withFfmpeg(folder, "until [ -e ended ]; do sleep 0.05; done");
    const program = [
      "sh",
      "-c",
      '"$@"; touch ended',
      "sh",
      ...staged(`window:main ${"fill:ff0000 sleep:20 fill:00ff00 sleep:20 ".repeat(10)}exit`),
    ];
    const { status, stderr } = await wltk(
      ["serve", "--size", "2560x1440", "--record", "out.mp4", "--", ...program],
      options,
    );
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/could not keep up, so frames were dropped for [\d.]+ m?s of/),
    ]);
  });

  test("failing, its words are shown and the status is 125", async () => {
    using folder = tempFolder();
    const result = await wltk(
      ["serve", "--record", "out.webm", "--", "echo", "ran"],
      withFfmpeg(folder, "echo no room >&2; exit 1"),
    );
    expect(result).toMatchObject({
      status: 125,
      stdout: "ran\n",
      stderr: expect.stringContaining("ffmpeg cannot write out.webm: no room"),
    });
  });

  test("missing, its package is named before the program runs", async () => {
    using folder = tempFolder();
    symlinkSync(process.execPath, folder.file("bun"));
    const result = await wltk(["serve", "--record", "out.webm", "--", "/bin/echo", "ran"], {
      cwd: folder.path,
      env: { PATH: folder.path },
    });
    expect(result).toMatchObject({
      status: 125,
      stdout: "",
      stderr: expect.stringContaining("install ffmpeg (Debian"),
    });
    expect(readdirSync(folder.path)).toEqual(["bun"]);
  });
});

test.each([
  ["record", 2, "name the file"],
  ["record a.avi", 2, "ends in .webm, .mp4, .webp, .gif"],
  ["record a.gif -o A -w b", 2, "exclude each other"],
  ["record /proc/absent/a.gif", 1, "cannot write /proc/absent/a.gif"],
  ["serve --record-pointer", 2, "goes with --record"],
])("%s is refused", async (args, status, message) => {
  expect(await wltk(args.split(" "))).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

describe("wltk record", () => {
  test("puts sway's outputs side by side, for as long as it is told", async () => {
    const config =
      "output * mode 320x240\noutput HEADLESS-1 pos 0 0 bg #ff0000 solid_color\noutput HEADLESS-2 pos 320 0 transform 90 bg #0000ff solid_color";
    await using sway = await swayDesktop({ outputs: 2, config });
    await until(async () => {
      const shot = await sway.shot();
      return shot.pixel(100, 100)[0] === 255 && shot.pixel(400, 100)[2] === 255;
    });
    await sway.ok("record", sway.file("out.webm"), "--for", "1s");
    const video = await play(sway.file("out.webm"));
    expect([
      video.width,
      video.height,
      video.storyAt(100, 100),
      video.storyAt(400, 300),
      video.storyAt(100, 300),
    ]).toEqual([560, 320, ["red"], ["blue"], ["black"]]);
    expect(video.duration).toBeWithin(990, 5000);
  });

  test("follows a window until it closes", async () => {
    await using desktop = await serveDesktop("--size", "640x480");
    const program = await desktop.open(staged("window:main fill:00ff00"), "main");
    const recording = desktop.ok("record", desktop.file("out.gif"), "-w", "main");
    await until(() => Bun.file(desktop.file("out.gif")).size > 0);
    program.kill();
    await recording;
    const video = await play(desktop.file("out.gif"));
    expect([video.width, video.height, video.storyAt(160, 120)[0]]).toEqual([320, 240, "green"]);
  });

  test("follows a change of mode, and says so if the compositor goes", async () => {
    await using desktop = await serveDesktop("--size", "640x480");
    await desktop.open(staged("window:main fill:00ff00"), "main");
    const path = desktop.file("out.webp");
    const recording = desktop.wltk(["record", path]);
    const sizeAfter = (before) => until(() => Bun.file(path).size > before && Bun.file(path).size);
    const first = await sizeAfter(0);
    await desktop.run(["wlr-randr", "--output", "HEADLESS-1", "--custom-mode", "400x300"]);
    await sizeAfter(first);
    process.kill(desktop.pid, "SIGKILL");
    expect(await recording).toMatchObject({ status: 1, stderr: expect.stringContaining("compositor") });
    expect((await play(path)).storyAt(500, 400).slice(0, 2)).toEqual(["desktop", "black"]);
  });
});

describe("in a test", () => {
  const videosIn = (folder) =>
    readdirSync(folder.path, { recursive: true }).filter((name) => name.endsWith("video.webm"));

  test("the video keeps the manual clock's time, and shows a click", async () => {
    using folder = tempFolder();
    {
      const options = { size: "400x300", clock: "manual", record: "always", artifacts: folder.path, timeout: 60_000 };
      await using app = await launch(staged("window:main fill:0000ff fill:00ff00"), options);
      const window = await app.window();
      await window.click({ x: 100, y: 100 });
      await app.clock.step(2000);
      await app.clock.step(3000);
    }
    const video = await play(folder.file(videosIn(folder)[0]));
    expect([video.times, video.storyAt(200, 200)]).toEqual([
      [0, 2000, 5000],
      ["blue", "green"],
    ]);
    expect(video.colorsAt(84, 100).map((name) => name in COLORS && name !== "red")).toEqual([false, true, true]);
  });

  test("on-failure keeps a video of a failure alone", async () => {
    using folder = tempFolder();
    for (const fails of [false, true]) {
      expect(videosIn(folder)).toEqual([]);
      await using app = await launch(staged("window:main fill:00ff00"), {
        size: "400x300",
        record: "on-failure",
        artifacts: folder.path,
        timeout: 60_000,
      });
      await app.window();
      if (fails) await expect(app.window("absent", { timeout: 50 })).rejects.toThrow();
    }
    expect((await play(folder.file(videosIn(folder)[0]))).storyAt(160, 120)).toContain("green");
  });
});
