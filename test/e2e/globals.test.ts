import { describe, expect, test } from "bun:test";
import { DESKTOPS, swayDesktop } from "../support/desktops";
import { until, WLTK } from "../support/run";

const json = async (desktop, ...args) => JSON.parse((await desktop.ok("globals", "--json", ...args)).stdout);

describe.each(DESKTOPS)("on %s", (_, startDesktop) => {
  test("globals lists exactly what wayland-info lists", async () => {
    await using desktop = await startDesktop();
    desktop.start([WLTK, "input", "key", "shift", "sleep", "5m"]);
    const ours = await until(async () => {
      const listed = await json(desktop);
      return listed.seats[0].repeat && listed;
    });
    const { stdout } = await desktop.run(["wayland-info"]);
    const theirs = stdout.matchAll(/^interface: '(\w+)', +version: +(\d+), name: +(\d+)/gm);
    expect(ours.globals).toEqual(
      Array.from(theirs, ([, name, version, id]) => ({ name: +id, interface: name, version: +version })),
    );
    expect(ours.shmFormats).toHaveLength(stdout.match(/ = '.{4}'/g).length);
    expect(ours.shmFormats).toContain("xrgb2101010");
    expect(stdout).toContain(`(${ours.presentationClock})`);
    const { rate, delay } = ours.seats[0].repeat;
    expect(stdout).toMatch(new RegExp(`repeat rate: ${rate}\\s+keyboard repeat delay: ${delay}\\n`));
  });
});

test("an output has its logical geometry, true scale and transform", async () => {
  await using desktop = await swayDesktop({ config: "output * pos -100 20 scale 1.5 transform flipped-180" });
  expect((await json(desktop)).outputs).toMatchObject([
    { name: "HEADLESS-1", x: -100, y: 20, width: 853, height: 480, scale: 1.5, transform: "flipped-180" },
  ]);
  const { stdout } = await desktop.ok("globals", "wl_output");
  for (const line of [/geometry +-100,20 853x480/, /scale +1\.5 /, /mode +1280x720 at 60 Hz, current/])
    expect(stdout).toMatch(line);
});

test("patterns filter", async () => {
  await using desktop = await swayDesktop();
  const { globals, outputs, seats } = await json(desktop, "SEAT", "wl_s?m", "*_viewporter");
  expect(globals.map((global) => global.interface).sort()).toEqual(["wl_seat", "wl_shm", "wp_viewporter"]);
  expect([outputs.length, seats.length]).toEqual([0, 1]);
});

test("--require names what is missing or too old", async () => {
  await using desktop = await swayDesktop();
  expect(await desktop.wltk(["globals", "--require", "wl_shm,wl_seat:7"])).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "",
  });
  const { status, stderr } = await desktop.wltk([
    "globals",
    "--require",
    "wl_subcompositor:99,wl_seet",
    "--require",
    "wl_output",
  ]);
  expect([status, stderr]).toEqual([
    1,
    "wltk: wl_subcompositor is too old: version 1, not 99\nwltk: wl_seet is missing; did you mean wl_seat?\n",
  ]);
  expect((await desktop.wltk(["globals", "--require", "wl_shm:new"])).status).toBe(2);
});

test("--watch follows globals that come and change", async () => {
  await using desktop = await swayDesktop();
  const text = desktop.start([WLTK, "globals", "--watch", "wl_output"]);
  const lines = desktop.start([WLTK, "globals", "--watch", "--json", "wl_output"]);
  await until(() => text.output && lines.output);
  await desktop.message("create_output");
  await until(() => /^\+ wl_output, version 4, name \d+\n +name +HEADLESS-2/m.test(text.output));
  await desktop.message("output HEADLESS-2 scale 2");
  await until(() => /^~ wl_output[^~]*scale +2\n/m.test(text.output));
  await until(() => JSON.parse(lines.output.trim().split("\n").at(-1)).outputs[1]?.scale === 2);
});
