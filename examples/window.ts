// A window that draws and reacts to keys: r, g and b choose its colour, and Escape closes it.

import { connect, Keyboard, ShmPool, watchSeats } from "wltk/client";
import { WlCompositor, WlShm } from "wltk/protocols/wayland";
import { XdgWmBase } from "wltk/protocols/xdg-shell";

const COLORS: Record<string, number> = { r: 0xffcc3333, g: 0xff33aa55, b: 0xff3366cc };

const connection = await connect();
const { registry } = connection;
const pool = new ShmPool(registry.bind(WlShm));
const shell = registry.bind(XdgWmBase);
shell.on("ping", (serial) => shell.pong(serial));

const [seat] = await watchSeats(connection);
const surface = registry.bind(WlCompositor).createSurface();
const xdgSurface = shell.getXdgSurface(surface);
const toplevel = xdgSurface.getToplevel();
let size = { width: 400, height: 300 };
let color = 0xff444444;

function draw(): void {
  const buffer = pool.acquire(size);
  new Uint32Array(buffer.data.buffer).fill(color);
  surface.attach(buffer.proxy, 0, 0);
  surface.damage(0, 0, size.width, size.height);
  surface.commit();
}

toplevel.setTitle("Press r, g or b");
toplevel.on("close", () => connection.destroy());
toplevel.on("configure", (width, height) => {
  // Zero leaves the choice to the window.
  size = { width: width || size.width, height: height || size.height };
});
xdgSurface.on("configure", (serial) => {
  xdgSurface.ackConfigure(serial);
  draw();
});
surface.commit();

if (seat) {
  new Keyboard(seat).on("press", (key) => {
    if (key.name === "Escape") return connection.destroy();
    color = COLORS[key.text] ?? color;
    draw();
  });
}
