import { expect, test } from "bun:test";
import { appendFileSync, chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { swayDesktop } from "../support/desktops";
import { ROOT } from "../support/run";

/** A copy of wltk whose sources may be changed, with a cache of its own. */
function install(desktop) {
  for (const part of ["src", "protocols", "native", "package.json"]) {
    cpSync(`${ROOT}/${part}`, desktop.file(`wltk/${part}`), { recursive: true });
  }
  symlinkSync(`${ROOT}/node_modules`, desktop.file("wltk/node_modules"));
  const cache = desktop.file("cache");
  mkdirSync(cache, { mode: 0o700 });
  return {
    cache,
    run: (args, env = {}) =>
      desktop.run([desktop.file("wltk/src/cli.ts"), ...args], { cwd: cache, env: { XDG_CACHE_HOME: cache, ...env } }),
    bundle: (name) => [...new Bun.Glob(`**/${name}.js`).scanSync({ cwd: cache, absolute: true })][0],
  };
}

test("a bundle is used until a source changes, and only from a private folder", async () => {
  await using desktop = await swayDesktop();
  const { run, bundle, cache } = install(desktop);
  const { stdout } = await run(["globals"]);
  writeFileSync(bundle("globals"), readFileSync(bundle("globals"), "utf8").replaceAll('"VERSION"', '"BUNDLED"'));
  expect((await run(["globals"])).stdout).toBe(stdout.replace("VERSION", "BUNDLED"));
  expect((await run(["globals"], { WLTK_DEBUG: "1" })).stdout).toBe(stdout);

  chmodSync(cache, 0o777);
  expect((await run(["globals"])).stdout).toBe(stdout);
  chmodSync(cache, 0o700);

  appendFileSync(desktop.file("wltk/src/lib/base/text.ts"), '\nconsole.log("changed");\n');
  for (const _ of ["from source", "from the new bundle"])
    expect((await run(["globals"])).stdout).toBe(`changed\n${stdout}`);
});

test("a damaged bundle, or no place for one, does no harm", async () => {
  await using desktop = await swayDesktop();
  const { run, bundle } = install(desktop);
  const expected = await run(["globals"]);
  for (const contents of ["", "(function("]) {
    writeFileSync(bundle("globals"), contents);
    expect(await run(["globals"])).toEqual(expected);
  }
  for (const XDG_CACHE_HOME of ["", "/proc", "/dev/null/folder"]) {
    expect(await run(["globals"], { XDG_CACHE_HOME, HOME: "" })).toEqual(expected);
  }
});

test("a bundle finds the C modules, sharp and the help", async () => {
  await using desktop = await swayDesktop();
  const { run, bundle } = install(desktop);
  await run(["shot", "-"]);
  expect(bundle("shot")).toBeDefined();
  expect((await run(["shot", "-t", "webp", "-"])).stdout).toContain("WEBP");
  expect((await run(["shot", "--help"])).stdout).toContain("--compare");
  expect((await run(["shot", "--compar"])).status).toBe(2);
});

test.each([
  ["serve", ["serve", "--", "wayland-info"]],
  ["shot-program", ["shot", "-", "--timeout", "60", "--", "foot"]],
])("%s runs a compositor from its bundle", async (variant, args) => {
  await using desktop = await swayDesktop();
  const { run, bundle } = install(desktop);
  expect((await run(args)).status).toBe(0);
  expect(bundle(variant)).toBeDefined();
  expect((await run(args)).status).toBe(0);
  expect((await run([args[0], "--", "no-such-program"])).status).toBe(127);
});
