import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "bun:test";
import { Atom, X11Window } from "../../src/lib/ffi/x11/window";
import { until, WLTK } from "../support/run";
import { xwaylandDesktop, xwaylandOf } from "../support/xwayland";

const [RED, BLUE] = [0xff0000, 0x336699];
const USER_POSITION = 1;

let desktop = null;
let client = null;
beforeAll(async () => {
  desktop = await xwaylandDesktop();
});
afterAll(() => desktop[Symbol.asyncDispose]());
beforeEach(() => {
  client = desktop.connect();
});
afterEach(async () => {
  client.destroy();
  await until(async () => (await desktop.windows()).length === 0);
});

/** Maps a window, where it says if it says, and waits for it to show. */
async function open(title, area = {}, prepare = (_window) => {}) {
  const window = client.create(title, area);
  if ("x" in area) window.setProperty(Atom.WM_NORMAL_HINTS, Atom.WM_SIZE_HINTS, [USER_POSITION]);
  await prepare(window);
  window.map();
  await desktop.window(title);
  return window;
}

async function colorAt(x, y) {
  const [r, g, b] = (await desktop.shot("-g", `${x},${y} 1x1`)).pixel(0, 0);
  return (r << 16) | (g << 8) | b;
}

const showsAt = (x, y, color) => until(async () => (await colorAt(x, y)) === color, `${color} at ${x},${y}`);

test("a window has its class as app id, and follows its title", async () => {
  const window = await open("first", {}, (made) => made.setProperty(Atom.WM_CLASS, Atom.STRING, "demo\0Demo\0"));
  expect(await desktop.windows()).toMatchObject([
    { appId: "Demo", x: 0, y: 0, width: 200, height: 100, states: ["activated"] },
  ]);
  window.setProperty(Atom.WM_NAME, Atom.STRING, Buffer.from("café", "latin1"));
  await desktop.window("café");
  const atoms = await client.atoms(["_NET_WM_NAME", "UTF8_STRING"]);
  window.setProperty(atoms._NET_WM_NAME, atoms.UTF8_STRING, "日本");
  await desktop.window("日本");
  window.setProperty(atoms._NET_WM_NAME, atoms.UTF8_STRING, Buffer.alloc(100_000, 0xff));
  await desktop.window("\ufffd".repeat(1280));
});

test("the compositor and the program each move and resize a window, and the other agrees", async () => {
  const window = await open("box", { x: 30, y: 40 });
  expect(await desktop.window("box")).toMatchObject({ x: 30, y: 40 });
  await desktop.ok("windows", "move", "box", "100,50");
  await desktop.ok("windows", "resize", "box", "320x240");
  expect(await window.getArea()).toEqual({ x: 100, y: 50, width: 320, height: 240 });
  expect(await desktop.window("box")).toMatchObject({ x: 100, y: 50, width: 320, height: 240 });

  window.configure({ x: -20, width: 150 });
  expect(await desktop.window("box", ({ width }) => width === 150)).toMatchObject({ x: -20, y: 50, height: 240 });
  expect(await window.getArea()).toEqual({ x: -20, y: 50, width: 150, height: 240 });
});

test("a resize keeps to the window's limits", async () => {
  const hints = [(1 << 4) | (1 << 5), 0, 0, 0, 0, 120, 60, 400, 300];
  const window = await open("box", {}, (made) => made.setProperty(Atom.WM_NORMAL_HINTS, Atom.WM_SIZE_HINTS, hints));
  await desktop.ok("windows", "resize", "box", "10x1000");
  expect(await window.getArea()).toMatchObject({ width: 120, height: 300 });
});

test("states go both ways, and a window that fills the screen is refused a size", async () => {
  const window = await open("box");
  await desktop.ok("windows", "maximize", "box");
  expect(await window.getArea()).toEqual({ x: 0, y: 0, width: 1280, height: 720 });
  expect(await client.atomsIn(window, "_NET_WM_STATE")).toContain("_NET_WM_STATE_MAXIMIZED_VERT");
  window.configure({ width: 10 });
  const answer = await until(() => client.events.find(({ synthetic }) => synthetic));
  expect(answer).toMatchObject({ type: "configure", area: { x: 0, y: 0, width: 1280, height: 720 } });

  await desktop.ok("windows", "restore", "box");
  expect(await window.getArea()).toMatchObject({ width: 200, height: 100 });
  await client.tell(window, "_NET_WM_STATE", 2, "_NET_WM_STATE_FULLSCREEN");
  await desktop.window("box", ({ states, width }) => states.includes("fullscreen") && width === 1280);
  await client.tell(window, "WM_CHANGE_STATE", 3);
  await desktop.window("box", ({ states }) => states.includes("minimized"));
  await client.tell(window, "_NET_ACTIVE_WINDOW");
  await desktop.window("box", ({ states }) => states.includes("activated") && !states.includes("minimized"));
});

test("a window can start fullscreen", async () => {
  const atoms = await client.atoms(["_NET_WM_STATE", "_NET_WM_STATE_FULLSCREEN"]);
  await open("box", {}, (made) => made.setProperty(atoms._NET_WM_STATE, Atom.ATOM, [atoms._NET_WM_STATE_FULLSCREEN]));
  expect((await desktop.window("box", ({ width }) => width === 1280)).states).toContain("fullscreen");
});

test("keys go to the focused window, and clicks to the top one, where they were aimed", async () => {
  const lower = await open("lower", { x: 100, y: 100 });
  const upper = await open("upper", { x: 150, y: 120 });
  await desktop.ok("input", "key", "a", "move", "900,600", "click", "160,130");
  expect(await client.take("keyPress")).toMatchObject({ window: upper.id });
  expect(await client.take("buttonPress")).toMatchObject({ window: upper.id, position: { x: 10, y: 10 } });
  await desktop.ok("input", "-w", "lower", "key", "a", "click", "61,31");
  expect(await client.take("keyPress")).toMatchObject({ window: lower.id });
  expect(await client.take("buttonPress")).toMatchObject({ window: lower.id, position: { x: 61, y: 31 } });

  const root = new X11Window(client, client.setup.root);
  const read = async (name) => [...(await root.getProperty(await client.atom(name))).words];
  expect(await read("_NET_ACTIVE_WINDOW")).toEqual([lower.id]);
  expect(await read("_NET_CLIENT_LIST")).toEqual([lower.id, upper.id]);
  await using _foot = await desktop.terminal("native");
  await until(async () => (await read("_NET_ACTIVE_WINDOW"))[0] === 0);
});

test("a dialog opens over the middle of its parent, and stays above it", async () => {
  const parent = await open("parent", { x: 100, y: 100, width: 400, height: 300 });
  const dialog = await open("dialog", {}, (made) => made.setProperty(Atom.WM_TRANSIENT_FOR, Atom.WINDOW, [parent.id]));
  expect(await desktop.window("dialog")).toMatchObject({ x: 200, y: 200 });
  await desktop.ok("input", "-w", "parent", "click", "105,105");
  expect(await client.take("buttonPress")).toMatchObject({ window: dialog.id, position: { x: 5, y: 5 } });
});

test("an override-redirect window is where it says, on top, and is not listed", async () => {
  const parent = await open("parent", { x: 100, y: 100 });
  const menu = client.create("menu", { x: 250, y: 150 }, { overrideRedirect: 1, backgroundPixel: RED });
  menu.setProperty(Atom.WM_TRANSIENT_FOR, Atom.WINDOW, [parent.id]);
  menu.map();
  await showsAt(250, 150, RED);
  expect(await colorAt(249, 150)).toBe(BLUE);
  expect(await desktop.windows()).toHaveLength(1);
  await desktop.ok("input", "-w", "parent", "click", "155,55");
  expect(await client.take("buttonPress")).toMatchObject({ window: menu.id, position: { x: 5, y: 5 } });

  menu.configure({ x: 120 });
  await showsAt(120, 150, RED);
  await desktop.ok("windows", "move", "parent", "90,100");
  expect([await colorAt(119, 150), await colorAt(120, 150)]).toEqual([BLUE, RED]);
  menu.unmap();
  await showsAt(120, 150, BLUE);
});

test("a tooltip that comes while a button is held is Qt's drag icon, and the pointer passes through it", async () => {
  const atoms = await client.atoms(["_NET_WM_WINDOW_TYPE", "_NET_WM_WINDOW_TYPE_TOOLTIP"]);
  await open("parent", { x: 100, y: 100 });
  {
    await using _input = desktop.start([WLTK, "input", "move", "110,110", "down", "sleep", "60"]);
    await client.take("buttonPress");
    const icon = client.create("icon", { x: 500, y: 400 }, { overrideRedirect: 1, backgroundPixel: RED });
    icon.setProperty(atoms._NET_WM_WINDOW_TYPE, Atom.ATOM, [atoms._NET_WM_WINDOW_TYPE_TOOLTIP]);
    icon.map();
    await showsAt(500, 400, RED);
  }
  await desktop.ok("input", "click", "505,405", "click", "115,115");
  expect(await client.take("buttonPress")).toMatchObject({ position: { x: 15, y: 15 } });
});

test("an override-redirect window on its own gets the keyboard", async () => {
  const launcher = client.create("launcher", {}, { overrideRedirect: 1, backgroundPixel: RED });
  launcher.map();
  await showsAt(0, 0, RED);
  await desktop.ok("input", "key", "a");
  expect(await client.take("keyPress")).toMatchObject({ window: launcher.id });
});

test("a program starts a move with the button that it holds", async () => {
  const window = await open("box", { x: 100, y: 100 });
  const wiggle = Array(300).fill(["sleep", "50ms", "moveby", "1,0"]).flat();
  await using _input = desktop.start([WLTK, "input", "move", "110,110", "down", ...wiggle]);
  await client.take("buttonPress");
  await client.tell(window, "_NET_WM_MOVERESIZE", 110, 110, 8, 1);
  await desktop.window("box", ({ x }) => x !== 100);
});

test("closing asks a program that can be asked, and disconnects one that cannot", async () => {
  const atoms = await client.atoms(["WM_PROTOCOLS", "WM_DELETE_WINDOW"]);
  await open("polite", {}, (made) => made.setProperty(atoms.WM_PROTOCOLS, Atom.ATOM, [atoms.WM_DELETE_WINDOW]));
  await desktop.ok("windows", "close", "polite");
  expect((await client.take("clientMessage")).data[0]).toBe(atoms.WM_DELETE_WINDOW);
  await open("deaf");
  await desktop.ok("windows", "close", "deaf");
  await until(() => client.destroyed);
});

test("windows that come and go in a burst leave the ones that are mapped, each with its own picture", async () => {
  const windows = Array.from({ length: 12 }, (_, index) => client.create(`w${index}`, {}, { backgroundPixel: index }));
  for (let round = 0; round < 10; round++) {
    for (const window of windows) window.map();
    await until(() => client.events.filter(({ type }) => type === "map").length === windows.length * (round + 1));
    for (const window of windows) window.unmap();
  }
  for (const window of windows) window.map();
  for (const window of windows.slice(3)) window.destroy();
  await until(async () => String((await desktop.windows()).map(({ title }) => title).sort()) === "w0,w1,w2");
  for (const index of [0, 1, 2]) {
    await until(async () => (await desktop.shot("-w", `title=w${index}`)).pixel(0, 0)[2] === index);
  }
});

test("a window too large for a buffer costs no program its X server", async () => {
  await open("healthy");
  const wide = await open("wide", { width: 30_000, height: 2 });
  wide.configure({ width: 20_000, height: 3 });
  expect(await desktop.window("wide", ({ height }) => height === 3)).toMatchObject({ width: 16_384 });
  await desktop.window("healthy");
});

test("a frozen X server blocks neither a connection to it nor the compositor, and misses nothing", async () => {
  const window = await open("box");
  const xwayland = xwaylandOf(desktop.pid);
  process.kill(xwayland, "SIGSTOP");
  try {
    // Far more than a socket holds.
    for (let count = 1; count <= 500; count++) window.setProperty(Atom.CARDINAL, Atom.STRING, `${count}`.padEnd(8000));
    await using _foot = await desktop.terminal("native");
  } finally {
    process.kill(xwayland, "SIGCONT");
  }
  expect(Number((await window.getProperty(Atom.CARDINAL)).bytes.toString())).toBe(500);
});
