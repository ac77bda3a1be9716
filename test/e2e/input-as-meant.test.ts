// Input arrives as it was meant, or fails.

import { expect, test } from "bun:test";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { serveDesktop } from "../support/desktops";
import { ROOT, until, WLTK, wltk } from "../support/run";
import { SAMPLES } from "../support/samples";

const span = (first, count) => Array.from({ length: count }, (_, i) => String.fromCodePoint(first + i)).join("");

/** Runs a shell script in a serve with Xwayland, and gives what it printed. */
async function underX11(script, env = {}) {
  const { status, stdout, stderr } = await wltk(["serve", "--xwayland", "--", "sh", "-ec", script], {
    env: { ...env, WLTK, LC_ALL: "C.UTF-8" },
  });
  expect([status, status && stderr]).toEqual([0, 0]);
  return stdout;
}

test("a click follows a motion to its very point, also onto a new window", async () => {
  await using desktop = await serveDesktop();
  const wev = await desktop.open(["stdbuf", "-oL", "wev", "-f", "wl_pointer"], "wev");
  await desktop.ok("input", "-w", "wev", "click", "30,40");
  await until(() => wev.output.includes("released"));
  expect(wev.output.replaceAll(/.*frame\n/g, "")).toMatch(/motion: .* 30\.0+, 40\.0+\n.*button: .*pressed/);
});

test("a busy X11 program gets each key with the meaning that it was sent with, across runs", async () => {
  const script = `wish ${ROOT}/test/fixtures/entries/busy.tcl &
    $WLTK wait --timeout 60 window TkApp; $WLTK wait --timeout 60 idle --for 100ms
    $WLTK input --timeout 60 key F1 type héllö
    $WLTK input --timeout 60 key F1 type "ñ$TEXT" key ß
    $WLTK input --timeout 60 key enter
    wait`;
  expect(await underX11(script, { TEXT: span(0x4e00, 1200) })).toBe(`héllöñ${span(0x4e00, 1200)}ß\n`);
});

test("in xterm, a modifier with any character gives what a keyboard with that key would", async () => {
  const script = `cd $XDG_RUNTIME_DIR; xterm -T term -e sh -c 'head -n 1 > typed' &
    $WLTK wait --timeout 60 window title=term
    $WLTK input --timeout 60 key ctrl+ü key shift+é keydown ctrl type öñ keyup ctrl key enter
    wait; cat typed`;
  expect(await underX11(script)).toBe("üÉöñ\n");
});

test("in Chromium, it is not the shortcut of a digit or a letter", async () => {
  await using desktop = await serveDesktop("--size", "640x480");
  const page = desktop.file("keys.html");
  writeFileSync(
    page,
    `<title>ready</title><script>onkeydown = ({ key, keyCode }) => key.length === 1 && (document.title += " " + key + keyCode)</script>`,
  );
  await desktop.open(
    SAMPLES.Chromium(desktop).map((word) => word.replace(/file:.*/, `file://${page}`)),
    "title=ready",
  );
  await desktop.ok("input", "key", "ctrl+ü", "key", "ctrl+ö", "key", "ctrl+é");
  const title = await until(async () => /^ready (\S+ \S+ \S+)/.exec((await desktop.windows())[0].title)?.[1]);
  // 226 is the key left of Z, which no browser has a shortcut on.
  expect(title).toBe("ü226 ö226 é226");
});

test("a text may start with a dash", async () => {
  await using desktop = await serveDesktop();
  const file = desktop.file("typed");
  await desktop.terminal("reader", "000000", `head -n 1 > ${file}`);
  await desktop.ok("input", "type", "-rf ", "type", "--force", "-w", "reader", "type", "-world\n");
  expect(await until(() => existsSync(file) && readFileSync(file, "utf8"))).toBe("-rf --force-world\n");
});

test("with -w, a click that another window would get is refused", async () => {
  await using desktop = await serveDesktop();
  await desktop.terminal("near");
  await desktop.terminal("far");
  await desktop.ok("windows", "resize", "near", "300x200");
  for (const actions of ["click 600,50", "move 600,50 click", "move 600,50 down", "scroll 0,1"])
    expect(await desktop.wltk(["input", "-w", "near", ...actions.split(" ")])).toMatchObject({
      status: 1,
      stderr: 'wltk: 600,50 is outside window 1 "near" (foot), which is 300x200; window 2 "far" (foot) is there\n',
    });
});

test("a nested sway is sent no key that it would misread", async () => {
  await using desktop = await serveDesktop("--size", "640x480");
  // sway refuses to run as root.
  const demote = process.getuid() === 0 ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : [];
  for (const path of [desktop.env.XDG_RUNTIME_DIR, desktop.display]) chmodSync(path, 0o777);
  await desktop.open([...demote, "env", "WLR_RENDERER=pixman", "sway", "-c", "/dev/null"], "app_id=wlroots");
  const { status, stderr } = await desktop.wltk(["input", "type", "héllo"]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("keeps its own keymap, and would misread eacute")]);
  await desktop.ok("input", "type", "hello");
});
