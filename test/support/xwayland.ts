import { readdirSync, readFileSync } from "node:fs";
import { X11Connection } from "../../src/lib/ffi/x11/connection";
import { EventMask } from "../../src/lib/ffi/x11/events";
import { Atom, X11Window } from "../../src/lib/ffi/x11/window";
import { serveDesktop } from "./desktops";
import { until } from "./run";

function readOrEmpty(path) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The display that a process holds the lock file of. */
export function displayOf(pid) {
  const lock = readdirSync("/tmp").find((name) => /^\.X\d+-lock$/.test(name) && +readOrEmpty(`/tmp/${name}`) === pid);
  return lock && `:${/\d+/.exec(lock)[0]}`;
}

/** The Xwayland among a process's descendants. */
export function xwaylandOf(pid) {
  const parentOf = (child) => Number(/\) . (\d+) /.exec(readOrEmpty(`/proc/${child}/stat`))?.[1] ?? 0);
  const descends = (child) => child !== 0 && (parentOf(child) === pid || descends(parentOf(child)));
  return Number(
    readdirSync("/proc").find((name) => readOrEmpty(`/proc/${name}/comm`) === "Xwayland\n" && descends(name)),
  );
}

export function isRunning(pid) {
  return /\) [^ZX] /.test(readOrEmpty(`/proc/${pid}/stat`));
}

/** `wltk serve --xwayland`. `x11` turns a command into one that runs on its X server. */
export async function xwaylandDesktop(...args) {
  const desktop = await serveDesktop("--xwayland", "--size", "1280x720", ...args);
  const x11Display = await until(() => displayOf(desktop.pid), "a lock file");
  const x11 = (...argv) => ["env", `DISPLAY=${x11Display}`, "GDK_BACKEND=x11", "QT_QPA_PLATFORM=xcb", ...argv];
  await until(async () => (await desktop.run(x11("xprop", "-root"))).status === 0, "the X server");
  return Object.assign(desktop, {
    x11Display,
    x11,
    /** Resolves with the window of this title, once `condition` holds for it. */
    window: (title, condition = () => true) =>
      until(
        async () => (await desktop.windows()).find((one) => one.title === title && condition(one)),
        `${title}: ${condition}`,
      ),
    connect: () => new ScriptedClient(x11Display),
  });
}

/** An X11 program that does what a test tells it, and notes its events. */
class ScriptedClient extends X11Connection {
  events = [];

  constructor(display) {
    super(display);
    this.on("event", (event) => this.events.push(event));
  }

  /** An unmapped window of one colour. */
  create(title, area, attributes = {}) {
    const eventMask = EventMask.structureNotify | EventMask.buttonPress | EventMask.keyPress;
    const rect = { x: 0, y: 0, width: 200, height: 100, ...area };
    const window = X11Window.create(this, rect, { backgroundPixel: 0x336699, eventMask, ...attributes });
    window.setProperty(Atom.WM_NAME, Atom.STRING, title);
    return window;
  }

  /** Takes the first event of a type. */
  async take(type) {
    const event = await until(() => this.events.find((one) => one.type === type), `an X11 ${type} event`);
    this.events.splice(this.events.indexOf(event), 1);
    return event;
  }

  /** Sends the window manager a client message about a window. */
  async tell(window, name, ...data) {
    const words = await Promise.all([name, ...data].map((item) => (typeof item === "string" ? this.atom(item) : item)));
    const mask = EventMask.substructureRedirect | EventMask.substructureNotify;
    new X11Window(this, this.setup.root).sendEvent(33 | (32 << 8), [window.id, ...words], mask);
  }

  /** The names of the atoms in a property. */
  async atomsIn(window, name) {
    const { words } = await window.getProperty(await this.atom(name));
    return await Promise.all([...words].map((atom) => this.atomName(atom)));
  }
}
