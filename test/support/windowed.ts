// Desktops for `serve --windowed` to open its window on, each worked with its own tools.

import { readdirSync } from "node:fs";
import { sharedLibrary } from "../../src/lib/ffi/library";
import { X11Connection } from "../../src/lib/ffi/x11/connection";
import { X11Window } from "../../src/lib/ffi/x11/window";
import { Image } from "../../src/lib/image/image";
import { serveDesktop, swayDesktop } from "./desktops";
import { cleanEnv, run, tempFolder, until, WLTK, wltk } from "./run";
import { startXvfb } from "./xvfb";

const xfixes = sharedLibrary(
  "libxcb-xfixes.so.0",
  {},
  {
    xcb_xfixes_query_version: [["ptr", "u32", "u32"], "u32"],
    xcb_xfixes_get_cursor_image: [["ptr"], "u32"],
  },
);

async function succeed(argv, env) {
  const result = await run(argv, { env });
  if (result.status !== 0) throw new Error(`${argv.join(" ")} exited with ${result.status}: ${result.stderr}`);
  return result;
}

/** What sway and `wltk serve` have in common. A window opens at their top left corner. */
function waylandHost(desktop) {
  const input = (...actions) => desktop.ok("input", ...actions);
  const shot = async (...args) => Image.decode((await succeed(["grim", ...args, "-"], desktop.env)).bytes);
  return {
    ...desktop,
    shot,
    awaitWindow: () => desktop.ok("wait", "window", "app_id=wltk"),
    type: (text) => succeed(["wtype", text], desktop.env),
    moveTo: (x, y) => input("move", `${x},${y}`),
    click: () => input("click", "right"),
    scrollDown: () => input("scroll", "0,1"),
    altDrag: (from, to) => input("keydown", "alt", "drag", from, to, "keyup", "alt"),
    hold: (key) => desktop.start([WLTK, "input", "--timeout", "10m", "keydown", key, "sleep", "5m"]),
    blur: () => desktop.terminal("other"),
    close: () => desktop.ok("windows", "close", "app_id=wltk"),
    /** Whether the guest's cursor is shown with its hotspot at a point. */
    async showsCursor(x, y) {
      const image = await shot("-c");
      const isGreen = (dx, dy) => image.pixel(x + dx, y + dy).join() === "0,255,0,255";
      return isGreen(-2, -3) && isGreen(7, 6) && !isGreen(8, 7);
    },
  };
}

export async function swayHost(config = "") {
  const desktop = await swayDesktop({ config: `focus_follows_mouse no\n${config}` });
  // Headless sway has devices only while some client does, and events are lost while the backend binds new ones.
  // This command plugs both in at once, and never gets as far as using them.
  desktop.start([WLTK, "input", "--timeout", "10m", "sleep", "5m", "moveby", "0,0", "key", "shift"]);
  await until(async () => (await desktop.message("-t", "get_seats"))[0].capabilities === 3, "sway's devices");
  await desktop.ok("input", "moveby", "0,5000");
  const resize = (width, height) =>
    desktop.message(`[app_id=wltk] floating enable, resize set ${width} ${height}, move position 0 0`);
  return { ...waylandHost(desktop), resize };
}

export async function serveHost(size = "1280x720") {
  const desktop = await serveDesktop("--size", size);
  const resize = (width, height) => desktop.ok("windows", "resize", "app_id=wltk", `${width}x${height}`);
  return { ...waylandHost(desktop), resize };
}

export async function xvfbHost(options = {}) {
  const xvfb = await startXvfb(options);
  const { env } = xvfb;
  const xdotool = async (...args) => (await succeed(["xdotool", ...args.map(String)], env)).stdout.trim();
  const find = async () =>
    (await run(["xdotool", "search", "--onlyvisible", "--class", "wltk"], { env })).stdout.trim();
  return {
    ...xvfb,
    xdotool,
    find,
    shot: async () => Image.decode((await succeed(["import", "-window", "root", "png24:-"], env)).bytes),
    awaitWindow: async () => xdotool("windowfocus", "--sync", (await until(find)).split("\n")[0]),
    type: (text) => xdotool("type", text.replaceAll("\n", "\r")),
    moveTo: (x, y) => xdotool("mousemove", x, y),
    click: () => xdotool("click", 3),
    scrollDown: () => xdotool("click", 5),
    altDrag: (from, to) =>
      xdotool(...`mousemove ${from} keydown alt mousedown 1 mousemove ${to} mouseup 1 keyup alt`.split(/[ ,]/)),
    hold: (key) => xdotool("keydown", key),
    resize: async (width, height) => xdotool("windowsize", await find(), width, height),
    async blur() {
      using connection = new X11Connection(env.DISPLAY);
      const other = X11Window.create(connection, { x: 1200, y: 700, width: 10, height: 10 });
      other.map();
      await connection.roundtrip();
      await xdotool("windowfocus", "--sync", other.id);
    },
    /** As a window manager asks. */
    async close() {
      using connection = new X11Connection(env.DISPLAY);
      const { WM_PROTOCOLS, WM_DELETE_WINDOW } = await connection.atoms(["WM_PROTOCOLS", "WM_DELETE_WINDOW"]);
      new X11Window(connection, Number(await find())).sendMessage(WM_PROTOCOLS, [WM_DELETE_WINDOW]);
      await connection.roundtrip();
    },
    async showsCursor() {
      using connection = new X11Connection(env.DISPLAY);
      await connection.ask((c) => xfixes.xcb_xfixes_query_version(c, 4, 0));
      const reply = await connection.ask((c) => xfixes.xcb_xfixes_get_cursor_image(c));
      const [width, height, x, y] = [12, 14, 16, 18].map((offset) => reply.readUInt16LE(offset));
      return [width, height, x, y, reply.readUInt32LE(32)].join() === [10, 10, 2, 3, 0xff00ff00].join();
    },
  };
}

/** Runs `wltk serve` with a host's variables, and waits for its window. */
export async function serveOn(host, ...args) {
  const folder = tempFolder();
  const display = folder.file("inner");
  const child = Bun.spawn([WLTK, "serve", "--socket", display, ...args], {
    env: cleanEnv({ ...host.env, HOME: folder.path }),
    stdio: ["ignore", "ignore", "pipe"],
  });
  const stderr = child.stderr.text();
  await until(async () => {
    if (child.exitCode !== null) throw new Error(`serve exited with ${child.exitCode}: ${await stderr}`);
    return readdirSync(folder.path).includes("inner");
  });
  await host.awaitWindow();
  const env = { WAYLAND_DISPLAY: display };
  const ok = (command, ...rest) => succeed([WLTK, command, "--timeout", "60", ...rest], env);
  return {
    env,
    ok,
    display,
    pid: child.pid,
    ended: async () => ({ status: await child.exited, stderr: await stderr, left: readdirSync(folder.path) }),
    outputs: async () => JSON.parse((await wltk(["globals", "--json"], { env })).stdout).outputs,
    windows: async () => JSON.parse((await ok("windows", "--json")).stdout),
    shot: async () => Image.decode((await ok("shot", "-")).bytes),
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.exited;
      folder[Symbol.dispose]();
    },
  };
}
