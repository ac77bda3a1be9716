// A compositor on wltk/server. It lays windows out in columns, and a click gives one the keyboard. It has no screen of
// its own: look at it with `wltk shot` or grim, and drive it with `wltk input`, on the display that it prints.
// Usage: bun examples/compositor.ts [PROGRAM ARG...]     (foot by default)

import * as server from "wltk/server";

const SCREEN = { x: 0, y: 0, width: 1280, height: 720 };
const REFRESH = 60;
const GAP = 12;
const BACKGROUND: server.Color = [32, 48, 72, 255];

/** The mapped windows from left to right, each with the position of its column. */
const columns = new Map<server.Toplevel, server.Point>();
let focused: server.Toplevel | undefined;

/** Every surface that shows, from back to front. Drawing and hit-testing both walk this. */
function scene(): server.PlacedSurface[] {
  // A window's geometry leaves out its shadow, and so is what goes in the column.
  return [...columns].flatMap(([{ surface, geometry }, { x, y }]) =>
    surface.tree.flatten({ x: x - geometry.x, y: y - geometry.y }),
  );
}

// The library is the mechanism: each protocol is one object.
using display = new server.Display();
const surfaces = new server.SurfaceFactory(display);
const shell = new server.XdgShell(display);
const output = new server.Output(display, { name: "EXAMPLE-1", mode: { ...SCREEN, refresh: REFRESH } });
const seat = new server.Seat(display, {
  scene: {
    surfaceAt: ({ x, y }) =>
      scene().findLast(({ surface, position }) => surface.acceptsInputAt({ x: x - position.x, y: y - position.y }))
        ?.surface ?? null,
    originOf: (wanted) => scene().find(({ surface }) => surface === wanted)?.position ?? null,
    confine: (position) => position,
  },
});
new server.Shm(display);
new server.Subcompositor(display);
new server.XdgOutputs(display);
new server.XdgDecorations(display, () => "serverSide");
new server.DataDevices(seat);
new server.VirtualKeyboards(seat);
new server.VirtualPointers(seat, () => SCREEN);

// The rest is policy. First, where windows go and which has the keyboard.
function columnSize(count: number): server.Size {
  return { width: Math.max(1, Math.floor((SCREEN.width - GAP) / count) - GAP), height: SCREEN.height - 2 * GAP };
}

function arrange(focus: server.Toplevel | undefined): void {
  focused = focus;
  const size = columnSize(columns.size);
  for (const [index, toplevel] of [...columns.keys()].entries()) {
    columns.set(toplevel, { x: GAP + index * (size.width + GAP), y: GAP });
    toplevel.configure({ size, states: toplevel === focused ? ["maximized", "activated"] : ["maximized"] });
  }
  seat.keyboard.focus = focused?.surface ?? null;
  scheduleFrame();
}

shell.on("toplevel", (toplevel) => {
  toplevel.on("initialCommit", () => toplevel.configure({ size: columnSize(columns.size + 1), states: ["maximized"] }));
  toplevel.on("map", () => {
    columns.set(toplevel, SCREEN);
    output.enter(toplevel.surface);
    arrange(toplevel);
  });
  toplevel.on("unmap", () => {
    columns.delete(toplevel);
    arrange(focused === toplevel ? [...columns.keys()].at(-1) : focused);
  });
  // Wishes are refused, though a window has to get its answer; menus are left as an exercise.
  toplevel.on("request", () => toplevel.configure());
  toplevel.on("popup", (popup) => popup.dismiss());
});

seat.on("press", ({ surface }) => {
  const clicked = surface && server.Toplevel.of(surface.tree.root);
  if (clicked && clicked !== focused) arrange(clicked);
});

// Then, when and how to draw.
const screen = server.createPixels(SCREEN);
const watchers = new Set<() => void>();
let frames = 0;
let isScheduled = false;

function scheduleFrame(): void {
  if (!isScheduled) setTimeout(drawFrame, 1000 / REFRESH).unref();
  isScheduled = true;
}

function drawFrame(): void {
  isScheduled = false;
  frames++;
  server.fillPixels(screen, BACKGROUND);
  for (const { surface, position } of scene()) {
    const options = { to: { ...surface.size, ...position }, from: surface.bufferCrop, transform: surface.transform };
    surface.buffer?.read((pixels) => server.drawPixels(screen, pixels, { ...options, blend: true }));
    surface.sendFrameDone(seat.now());
  }
  seat.sceneChanged();
  for (const watcher of watchers) watcher();
}

surfaces.on("surface", (surface) => surface.on("treeChange", scheduleFrame));

/** What one screenshot tool sees of the screen. */
class ScreenFeed extends server.Destroyable implements server.Feed {
  readonly size = SCREEN;
  readonly format = screen.format;
  #lastFrame = -1;

  read(): { pixels: server.Pixels; damage: server.Region } {
    const damage = server.Region.of(this.#lastFrame === frames ? [] : [SCREEN]);
    this.#lastFrame = frames;
    return { pixels: screen, damage };
  }

  onChange(listener: () => void): server.Unsubscribe {
    const unsubscribe = (): void => void watchers.delete(listener);
    watchers.add(listener);
    this.onDestroy(unsubscribe);
    return unsubscribe;
  }
}

new server.Screencopy(display, {
  open: () => new ScreenFeed(),
  now: seat.now,
  openCursor() {
    throw new Error("only ImageCopyCapture asks for the cursor");
  },
});

// Last, a socket and a program. The compositor ends with it.
drawFrame();
const listener = display.listen();
console.log(listener.name);
const argv = process.argv.length > 2 ? process.argv.slice(2) : ["foot"];
const env = { ...process.env, ...listener.env, WAYLAND_SOCKET: undefined, DISPLAY: undefined };
process.exitCode = await Bun.spawn(argv, { env, stdio: ["ignore", "inherit", "inherit"] }).exited;
