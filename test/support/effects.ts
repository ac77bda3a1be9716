import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { WlCompositor, WlShm, WlSubcompositor } from "../../protocols/wayland";
import { XdgWmBase } from "../../protocols/xdg-shell";
import { connect, ShmPool } from "../../src/lib/client/index";
import { startEffects } from "../../src/lib/effects/index";
import { Host, ManualClock } from "../../src/lib/host/index";
import { Image } from "../../src/lib/image/image";
import { ROOT, run, tempFolder } from "./run";

export const DESKTOP = [48, 56, 64, 255];

export function write(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}

export function writeScripted(folder, name, source = "", metadata = {}) {
  write(`${folder}/${name}/metadata.json`, JSON.stringify({ name, ...metadata }));
  write(`${folder}/${name}/contents/code/main.js`, source);
}

export async function compilePlugin(source, output, ...flags) {
  const { stderr, status } = await run([
    "cc",
    "-shared",
    "-fPIC",
    "-Wall",
    "-Werror",
    `-I${ROOT}/native`,
    ...flags,
    "-o",
    output,
    source,
  ]);
  if (status !== 0) throw new Error(stderr);
}

/** A 400x300 compositor on a manual clock that centres windows. `scripts` become packages, and load with `names`. */
export async function withEffects({ names = [], scripts = {}, config = "", folders = [], ...options } = {}) {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  for (const [name, script] of Object.entries(scripts)) writeScripted(folder.path, name, ...[script].flat());
  write(folder.file("config.toml"), config);
  const [clock, warnings] = [new ManualClock(), []];
  const host = stack.use(new Host({ clock, listen: false, outputs: [{ width: 400, height: 300 }], ...options }));
  const { compositor } = host;
  compositor.windows.on("add", (window) =>
    window.moveTo({ x: 200 - window.geometry.width / 2, y: 150 - window.geometry.height / 2 }),
  );
  const effects = await startEffects(
    compositor,
    {
      names: [...names, ...Object.keys(scripts)],
      folders: [folder.path, ...folders],
      config: folder.file("config.toml"),
    },
    (warning) => warnings.push(warning.replaceAll(`${folder.path}/`, "")),
  );
  // It stays open, so that every picture depends on damage being tracked rightly.
  const feed = stack.use(compositor.renderer.openDesktop());
  const owned = stack.move();
  return {
    compositor,
    effects,
    clock,
    warnings,
    feed,
    shot: () => Image.from(feed.read().pixels),
    open: (color, size) => openWindow(compositor, color, size),
    move: (x, y) => compositor.seat.input({ type: "motion", position: { x, y } }),
    /** Presses evdev codes together. */
    press(...keys) {
      for (const key of keys) compositor.seat.keyboard.device.key(key, true);
      for (const key of keys.reverse()) compositor.seat.keyboard.device.key(key, false);
    },
    configure(text) {
      write(folder.file("config.toml"), text);
      return effects.reload();
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/** A client with one window of one colour, which by default covers 150,100 100x100. */
async function openWindow(compositor, color = 0xffc86432, size = { width: 100, height: 100 }) {
  const connection = await connect({ fd: compositor.display.connect().take() });
  const { registry } = connection;
  const [pool, factory] = [new ShmPool(registry.bind(WlShm)), registry.bind(WlCompositor)];
  const surface = factory.createSurface();
  const xdgSurface = registry.bind(XdgWmBase).getXdgSurface(surface);
  const toplevel = xdgSurface.getToplevel();
  const paint = (target, argb, { width, height }) => {
    const buffer = pool.acquire({ width, height });
    new Uint32Array(buffer.data.buffer).fill(argb);
    target.attach(buffer.proxy, 0, 0);
    target.damage(0, 0, width, height);
    target.commit();
  };
  const sync = () => connection.roundtrip();
  const draw = (argb) => sync(paint(surface, argb, size));
  xdgSurface.on("configure", (serial) => xdgSurface.ackConfigure(serial));
  surface.commit();
  await sync();
  await draw(color);
  return {
    connection,
    surface,
    toplevel,
    sync,
    draw,
    region(x, y, width, height) {
      const region = factory.createRegion();
      region.add(x, y, width, height);
      return region;
    },
    addSubsurface(argb, rect) {
      const child = factory.createSurface();
      registry.bind(WlSubcompositor).getSubsurface(child, surface).setPosition(rect.x, rect.y);
      paint(child, argb, rect);
      surface.commit();
      return sync();
    },
  };
}
