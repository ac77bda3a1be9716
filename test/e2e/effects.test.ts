import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { boundingRect } from "../../src/lib/base/geometry";
import { Host } from "../../src/lib/host/index";
import { Image } from "../../src/lib/image/image";
import { launch } from "../../src/lib/testing/index";
import { write, writeScripted } from "../support/effects";
import { cleanEnv, ROOT, run, tempFolder, until, WLTK, wltk } from "../support/run";

/** `wltk serve`, with foot in it, which saves what is typed. */
async function serveFoot(folder, ...flags) {
  const socket = folder.file("socket");
  const foot = [
    "foot",
    "--config=/dev/null",
    "-w",
    "300x200",
    "sh",
    "-c",
    `stty raw; exec cat > ${folder.file("typed")}`,
  ];
  const serve = Bun.spawn([WLTK, "serve", "--socket", socket, "--size", "400x300", ...flags, "--", ...foot], {
    env: cleanEnv(),
    stderr: Bun.file(folder.file("log")),
  });
  const client = async (...args) => {
    const { stderr, status, bytes } = await wltk(args, { env: { WAYLAND_DISPLAY: socket } });
    expect([stderr, status]).toEqual(["", 0]);
    return bytes;
  };
  await until(() => existsSync(folder.file("typed")));
  await client("wait", "window", "foot");
  return {
    serve,
    client,
    shot: async (...args) => Image.decode(await client("shot", "-", ...args)),
    log: () => readFileSync(folder.file("log"), "utf8"),
    typed: () => readFileSync(folder.file("typed"), "utf8"),
    [Symbol.asyncDispose]: () => serve.kill() ?? serve.exited,
  };
}

test("showpaint marks only the cell where a character was typed in foot, and the cursor's next", async () => {
  using folder = tempFolder();
  write(folder.file("config.toml"), "[plugins]\nshowpaintEnabled = true");
  await using t = await serveFoot(folder, "--config", folder.file("config.toml"));
  for (const text of ["abc", "x"]) await t.client("input", "type", text).then(() => t.client("wait", "idle"));
  const marked = await t.shot();
  write(folder.file("config.toml"), "");
  t.serve.kill("SIGHUP");
  const differing = await until(async () => {
    const plain = await t.shot();
    const indices = [...plain.words.keys()].filter((index) => plain.words[index] !== marked.words[index]);
    return indices.length > 0 && indices;
  });
  const mark = boundingRect(differing.map((i) => ({ x: i % 400, y: Math.floor(i / 400), width: 1, height: 1 })));
  // The window has 2 pixels of padding, and the mark starts three cells in.
  const cell = mark.width / 2;
  expect(cell).toBeLessThan(12);
  expect(mark).toEqual({ x: 2 + 3 * cell, y: 2, width: 2 * cell, height: mark.height });
  expect(mark.height).toBeWithin(cell, 3 * cell);
});

test("a shortcut and an edge fire from wltk input, and the shortcut's key does not reach the program", async () => {
  using folder = tempFolder();
  const script = `
    registerShortcut("go", "ctrl+shift+g", () => console.log("shortcut"));
    registerShortcut("plain", "q", () => console.log("plain"));
    registerScreenEdge("right", () => console.log("edge"));`;
  writeScripted(folder.path, "keys", script);
  await using t = await serveFoot(folder, "--effects-dir", folder.path, "--effect", "keys");
  await t.client("input", "type", "aq", "key", "ctrl+shift+g", "move", "200,150", "move", "399,150", "type", "z");
  await until(() => t.typed().endsWith("z"));
  expect(t.typed()).toBe("az");
  expect(t.log().match(/(?<=effect keys: ).*/g)).toEqual(["plain", "shortcut", "edge"]);
});

test("SIGHUP applies the config, a broken one changes nothing, and failing scripts take nothing along", async () => {
  using folder = tempFolder();
  const config = folder.file("config.toml");
  write(config, "");
  writeScripted(folder.path, "late", 'registerShortcut("a", "F1", async () => {\n  await 1;\n  null.x;\n});', {
    enabledByDefault: true,
  });
  writeScripted(folder.path, "endless", 'registerShortcut("b", "F2", () => {\n  for (;;);\n});', {
    enabledByDefault: true,
  });
  await using t = await serveFoot(folder, "--config", config, "--effects-dir", folder.path);
  write(config, "[plugins]\ninvertEnabled = true");
  t.serve.kill("SIGHUP");
  await until(async () => (await t.shot()).pixel(399, 299)[0] === 207);
  write(config, "[plugins");
  t.serve.kill("SIGHUP");
  await until(() => t.log().includes("config.toml: line 1"));
  await t.client("input", "key", "F1", "key", "F2", "type", "z");
  await until(() => t.typed() === "z");
  expect(t.log()).toMatch(/effect late was unloaded: .*main.js:3: TypeError/);
  expect(t.log()).toMatch(/effect endless was unloaded: .*main.js:2: it was still running/);
  expect((await t.shot()).pixel(399, 299)[0]).toBe(207);
  expect((await t.shot("-w", "foot")).pixel(200, 150)).toEqual((await t.shot()).pixel(200, 150));
});

test("effects show in windowed mode, and animate there", async () => {
  await using outer = await Host.start({ outputs: [{ width: 400, height: 300 }] });
  using feed = outer.compositor.renderer.openDesktop();
  const foot = ["foot", "--config=/dev/null", "--log-level=error", "-o", "colors.background=204060", "cat"];
  const flags = ["--windowed", "--size", "400x300", "--effect", "invert", "--effect", "fade"];
  outer.run([WLTK, "serve", ...flags, "--", ...foot]);
  const seen = () => Image.from(feed.read().pixels).pixel(200, 150);
  // One channel can reach its last value before the fade has ended.
  const inverted = [0xdf, 0xbf, 0x9f, 255];
  await until(() => Bun.deepEquals(seen(), inverted));
  expect(seen()).toEqual(inverted);
});

test("in a test session, foot fades by the manual clock", async () => {
  const foot = ["foot", "--config=/dev/null", "-o", "colors.background=ffffff", "cat"];
  await using app = await launch(foot, { clock: "manual", effects: { names: ["fade"] } });
  await app.window("foot");
  await app.clock.step(100);
  expect((await app.screenshot()).pixel(200, 150)).toEqual([152, 156, 160, 255]);
});

test("wltk effects lists every kind of place, with the nearest first", async () => {
  using folder = tempFolder();
  writeScripted(folder.file("own"), "fade", "", { description: "mine" });
  writeScripted(folder.file("home/wltk/effects"), "a", "", { description: "home", enabledByDefault: true });
  for (const name of ["a", "b"]) writeScripted(folder.file("system/wltk/effects"), name);
  write(folder.file("own/broken/metadata.json"), "{");
  write(folder.file("config.toml"), "[plugins]\nzoomEnabled = true");
  const env = { XDG_DATA_HOME: folder.file("home"), XDG_DATA_DIRS: `/nowhere:${folder.file("system")}` };
  const args = ["effects", "--effects-dir", folder.file("own"), "--config", folder.file("config.toml")];
  const rows = JSON.parse((await wltk([...args, "--json"], { env })).stdout);
  expect(rows.map(({ name }) => name).join(" ")).toBe(
    "showpaint showfps outline showclicks invert colorblind zoom blur contrast broken fade a b slide",
  );
  expect([rows[6], ...rows.slice(9, 12)]).toMatchObject([
    { kind: "builtin", supported: true, enabled: true, settings: { factor: 2 } },
    { supported: false, problem: expect.stringContaining("metadata.json: line 1") },
    { kind: "scripted", description: "mine", enabled: false },
    { description: "home", enabled: true },
  ]);
  expect((await wltk(args, { env })).stdout).toMatch(/^invert +builtin +off +Invert/m);
});

test.each([
  [["--effect", "invret"], 'unknown effect "invret"; did you mean invert?'],
  [["--config", "/nowhere.toml"], "cannot read /nowhere.toml: no such file"],
  [["--effects-dir", "/nowhere"], "there is no such folder"],
])("serve %j fails before its program starts", async (flags, message) => {
  const { status, stdout, stderr } = await wltk(["serve", ...flags, "--", "echo", "started"]);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
});

test("with no effect asked for, no effect code is loaded", async () => {
  const countLoaded = async (...flags) => {
    using folder = tempFolder();
    const count = "Object.keys(require.cache).filter((path) => /lib.effects|acorn/.test(path)).length";
    write(folder.file("count.ts"), `process.on("exit", () => console.log(${count}));`);
    const argv = [process.execPath, "--preload", folder.file("count.ts"), `${ROOT}/src/cli.ts`, "serve", ...flags];
    return Number((await run([...argv, "--", "true"], { env: { WLTK_DEBUG: "1" } })).stdout || Number.NaN);
  };
  expect(await countLoaded()).toBe(0);
  expect(await countLoaded("--effect", "invert")).toBeGreaterThan(0);
});
