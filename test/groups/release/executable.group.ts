// The single executables.

import { expect, test } from "bun:test";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { serveDesktop } from "../../support/desktops";
import { expectFootIn, expectToShootFoot, FOOT, succeed } from "../../support/installed";
import { cleanEnv, ROOT, run, tempFolder, wltk } from "../../support/run";
import { startXvfb } from "../../support/xvfb";

const DIST = process.env.WLTK_DIST;
const EXECUTABLE = `${DIST}/wltk-linux-${process.arch}`;

test("it takes and compares a picture of foot in a minimal Debian 13", async () => {
  using folder = tempFolder();
  const root = ["--root", "minimal", "--without-bun", "--share", DIST, "--share", folder.path];
  const inRoot = [`${ROOT}/scripts/debian13`, ...root, "--", EXECUTABLE];
  await expectToShootFoot(inRoot, folder);
  const compare = ["shot", "--compare", folder.file("out.png"), "--size", "800x600", "--timeout", "100"];
  await succeed([...inRoot, ...compare, "--", ...FOOT]);
});

test("it has every command, effect and protocol of the package", async () => {
  for (const args of [["completions", "bash"], ["effects"], ["serve", "--offer", "all", "--", "wayland-info"]]) {
    expect(await succeed([EXECUTABLE, ...args])).toBe((await wltk(args)).stdout);
  }
  const traced = await run([EXECUTABLE, "trace", "--", "wayland-info"]);
  expect(traced).toMatchObject({ status: 0, stderr: expect.stringContaining("zxdg_output_v1") });
});

test("it runs scripted effects and X11 programs in a window of an X server", async () => {
  using folder = tempFolder();
  await using xvfb = await startXvfb();
  const shot = `"$0" wait window xterm --timeout 100 && "$0" shot ${folder.file("out.png")}`;
  const flags = ["--x11-display", xvfb.env.DISPLAY, "--effect", "fade", "--xwayland"];
  const result = await run([
    EXECUTABLE,
    "serve",
    ...flags,
    "--",
    "sh",
    "-c",
    `xterm -T xterm 2>/dev/null & ${shot}`,
    EXECUTABLE,
  ]);
  expect(result).toMatchObject({ status: 0, stderr: "" });
});

test("it serves MCP, and takes a picture through it", async () => {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ command: EXECUTABLE, args: ["mcp"], env: cleanEnv() }));
  await using _ = { [Symbol.asyncDispose]: () => client.close() };
  expect((await client.callTool({ name: "start", arguments: { command: FOOT } })).content[0].text).toContain("foot");
  expect((await client.callTool({ name: "screenshot", arguments: {} })).content[0].mimeType).toBe("image/png");
});

test("it ignores the current folder's files", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file(".env"), "FROM_FILE=1\n");
  writeFileSync(folder.file("bunfig.toml"), 'preload = ["./absent.ts"]\n');
  expect(await succeed([EXECUTABLE, "serve", "--", "sh", "-c", 'echo "<$FROM_FILE>"'], { cwd: folder.path })).toBe(
    "<>\n",
  );
});

test("it says where to install sharp for JPEG, and finds it there", async () => {
  using folder = tempFolder();
  const argv = [EXECUTABLE, "serve", "--", EXECUTABLE, "shot", folder.file("out.jpg")];
  const options = { cwd: ROOT, env: { XDG_DATA_HOME: folder.path } };
  expect(await run(argv, options)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`npm install --prefix ${folder.path}/wltk sharp`),
  });
  mkdirSync(folder.file("wltk"));
  symlinkSync(`${ROOT}/node_modules`, folder.file("wltk/node_modules"));
  await succeed(argv, options);
  expect((await Bun.file(folder.file("out.jpg")).bytes()).toHex()).toStartWith("ffd8");
});

test("the arm64 one runs globals and shot", async () => {
  const emulator = process.arch === "arm64" ? [] : ["qemu-aarch64", "-L", `${ROOT}/.cache/arm64-root`];
  const arm = [...emulator, `${DIST}/wltk-linux-arm64`];
  await using desktop = await serveDesktop("--size", "800x600");
  await desktop.open(FOOT, "foot");
  await desktop.ok("wait", "idle");
  const options = { env: desktop.env };
  expect(await succeed([...arm, "globals", "--timeout", "100"], options)).toBe(
    await succeed([EXECUTABLE, "globals"], options),
  );
  await succeed([...arm, "shot", "--timeout", "100", desktop.file("out.png")], options);
  await expectFootIn(desktop.file("out.png"));
});
