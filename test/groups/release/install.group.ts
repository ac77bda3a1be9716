// The package, by every package manager, on a machine that has only Node or only Bun.

import { describe, expect, test } from "bun:test";
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { COMMANDS } from "../../../src/cli/commands";
import { expectToShootFoot, FOOT, succeed } from "../../support/installed";
import { cleanEnv, ROOT, run, tempFolder } from "../../support/run";

const TARBALL = `${process.env.WLTK_DIST}/wltk.tgz`;
const PNPM = ["node", `${ROOT}/.cache/release-tools/node_modules/pnpm/bin/pnpm.cjs`];
const RUNTIME = process.arch === "x64" ? "bun-linux-x64" : "bun-linux-aarch64";
const IS_ROOT = process.getuid() === 0;
const AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];
const TOOLS = "sh readlink base64 dirname sed uname foot sleep setpriv dbus-daemon".split(" ");

/** Each gives a command line, its variables, and where the command then is. */
const WAYS = {
  "npm, in a project": () => [["npm", "install", "--no-audit", TARBALL], {}, "node_modules/.bin"],
  "npm, globally": (path) => [["npm", "install", "--no-audit", "--global", "--prefix", path, TARBALL], {}, "bin"],
  "pnpm, in a project": (path) => [[...PNPM, "add", "--store-dir", `${path}/store`, TARBALL], {}, "node_modules/.bin"],
  "pnpm, globally": (path) => [
    [...PNPM, "add", "--global", "--store-dir", `${path}/store`, TARBALL],
    { PNPM_HOME: `${path}/bin`, PATH: `${path}/bin:${process.env.PATH}` },
    "bin",
  ],
  "bun, in a project": () => [[process.execPath, "add", TARBALL], {}, "node_modules/.bin"],
  "bun, globally": (path) => [
    [process.execPath, "add", "--global", TARBALL],
    { BUN_INSTALL_GLOBAL_DIR: `${path}/global`, BUN_INSTALL_BIN: `${path}/bin` },
    "bin",
  ],
};

/** Installs into a new folder. Its `env` has a PATH with neither Bun nor Node, and an empty home folder. */
async function install(way, ...flags) {
  const folder = tempFolder();
  chmodSync(folder.path, 0o777);
  writeFileSync(folder.file("package.json"), '{ "type": "module" }');
  const [argv, env, bin] = WAYS[way](folder.path);
  await succeed([...argv, ...flags], { cwd: folder.path, env });
  for (const name of ["path", "home"]) mkdirSync(folder.file(name));
  for (const name of TOOLS) if (Bun.which(name)) symlinkSync(Bun.which(name), folder.file(`path/${name}`));
  return { ...folder, wltk: folder.file(`${bin}/wltk`), env: { PATH: folder.file("path"), HOME: folder.file("home") } };
}

async function runsMachineCode(folder, { wltk = [folder.wltk], flags = [], program = ["sleep", "0"], env = {} } = {}) {
  const argv = [...wltk, "serve", "--verbose", ...flags, "--", ...program];
  const { status, stderr } = await run(argv, { env: { ...folder.env, ...env } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining("running on Bun") });
  return stderr.includes("as machine code");
}

test.each(Object.keys(WAYS))(
  "installed by %s, it runs machine code and takes a picture of foot, as this user and as another",
  async (way) => {
    using folder = await install(way);
    expect(await runsMachineCode(folder)).toBe(true);
    await expectToShootFoot([folder.wltk], folder, folder.env);
    if (!IS_ROOT) return;
    rmSync(folder.file("out.png"));
    await expectToShootFoot([...AS_NOBODY, folder.wltk], folder, folder.env);
  },
);

describe("machine code", () => {
  test("gives way to the bytecode for effects, for Bun's options, on request, and under another Bun", async () => {
    using folder = await install("npm, in a project");
    writeFileSync(folder.file("effects.toml"), "");
    for (const flags of [["--effect", "fade"], [`--config=${folder.file("effects.toml")}`], ["--effects-dir", "/"]]) {
      expect(await runsMachineCode(folder, { flags })).toBe(false);
    }
    expect(await runsMachineCode(folder, { program: ["sh", "-c", ":", "--config", "--effect"] })).toBe(true);
    for (const env of [{ WLTK_NO_MACHINE_CODE: "1" }, { BUN_OPTIONS: "--smol" }]) {
      expect(await runsMachineCode(folder, { env })).toBe(false);
    }
    const manifest = Bun.file(folder.file(`node_modules/@oven/${RUNTIME}/package.json`));
    await manifest.write(JSON.stringify({ ...(await manifest.json()), version: "9.9.9" }, null, 2));
    expect(await runsMachineCode(folder)).toBe(false);
  });

  test("gives way to the bytecode under a stack limit too small for it", async () => {
    using folder = await install("bun, in a project");
    const limited = (kB) => ["sh", "-c", `ulimit -Ss ${kB} && exec "$0" "$@"`, folder.wltk];
    for (const kB of [256, 512, 2048]) await expectToShootFoot(limited(kB), folder, folder.env);
    for (const kB of [2048, "$(ulimit -Hs)"]) expect(await runsMachineCode(folder, { wltk: limited(kB) })).toBe(true);
  });

  test.each(["pnpm, in a project", "bun, globally"])("installed by %s, finds sharp for JPEG", async (way) => {
    using folder = await install(way);
    await succeed([folder.wltk, "serve", "--", folder.wltk, "shot", folder.file("out.jpg")], { env: folder.env });
    expect((await Bun.file(folder.file("out.jpg")).bytes()).toHex()).toStartWith("ffd8");
  });
});

test("the package holds no path of the checkout that built it", async () => {
  expect((await run(["sh", "-c", 'tar -xzOf "$0" | grep -acF "$1/src"', TARBALL, ROOT])).stdout).toBe("0\n");
});

describe("without the Bun that comes with it", () => {
  test("it says so, and then runs on the one on PATH, whatever version made the bytecode", async () => {
    using folder = await install("bun, in a project", "--omit=optional");
    expect(existsSync(folder.file("node_modules/@oven"))).toBe(false);
    expect(await run([folder.wltk, "--version"], { env: folder.env })).toMatchObject({
      status: 125,
      stderr: expect.stringContaining("Bun is missing"),
    });
    symlinkSync(process.execPath, folder.file("path/bun"));
    // A new file, since the installed one is a link into Bun's cache.
    const bytecode = folder.file("node_modules/wltk/build/shot.js.jsc");
    const foreign = (await Bun.file(bytecode).bytes()).fill(1, 0, 16);
    rmSync(bytecode);
    writeFileSync(bytecode, foreign);
    await expectToShootFoot([folder.wltk], folder, folder.env);
  });
});

test("a first run writes nothing, and the current folder's files have no effect", async () => {
  using folder = await install("bun, in a project");
  writeFileSync(folder.file(".env"), "FROM_FILE=1\n");
  writeFileSync(folder.file("bunfig.toml"), 'preload = ["./absent.ts"]\n');
  mkdirSync(folder.file("tmp"));
  const options = { cwd: folder.path, env: { ...folder.env, TMPDIR: folder.file("tmp") } };
  expect(await succeed([folder.wltk, "serve", "--", "sh", "-c", 'sleep 0.3; echo "<$FROM_FILE>"'], options)).toBe(
    "<>\n",
  );
  expect([...readdirSync(folder.file("home")), ...readdirSync(folder.file("tmp"))]).toEqual([]);
});

test("scripts/install ends with the bundled command, also when it is run again", async () => {
  using folder = tempFolder();
  const env = {
    BUN_INSTALL_GLOBAL_DIR: folder.file("global"),
    BUN_INSTALL_BIN: folder.file("bin"),
    WLTK_DIST: folder.path,
  };
  for (const _ of ["first", "again"]) await succeed([`${ROOT}/scripts/install`], { env });
  expect(existsSync(folder.file("global/node_modules/wltk/build/shot.js.jsc"))).toBe(true);
  await expectToShootFoot([folder.file("bin/wltk")], folder);
});

test("every bundled command starts, and mcp answers", async () => {
  using folder = await install("bun, in a project");
  for (const name of Object.keys(COMMANDS))
    expect(await succeed([folder.wltk, name, "--help"])).toContain(`wltk ${name}`);
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ command: folder.wltk, args: ["mcp"], env: cleanEnv() }));
  await using _ = { [Symbol.asyncDispose]: () => client.close() };
  expect((await client.callTool({ name: "start", arguments: { command: FOOT } })).content[0].text).toContain("foot");
});
