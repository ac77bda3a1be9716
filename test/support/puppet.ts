// A window for the tests of wltk/testing. It prints each input event on a line, and obeys these keys:
// r, g, b colour it; l does so late; t retitles it; a animates it; q closes it; x exits with 3; e breaks the protocol.
// The right button opens a popup, each upon the last.
// Its arguments are its title, and a key to obey at once.

import { connect, Keyboard, ShmPool, watchSeats } from "wltk/client";
import { WlCompositor, WlShm } from "wltk/protocols/wayland";
import { XdgWmBase } from "wltk/protocols/xdg-shell";

const [title = "puppet", firstKey] = process.argv.slice(2);
const connection = await connect();
const { registry } = connection;
const [compositor, shell] = [registry.bind(WlCompositor), registry.bind(XdgWmBase)];
const pool = new ShmPool(registry.bind(WlShm));
const [seat] = await watchSeats(connection);
const surface = compositor.createSurface();
const xdgSurface = shell.getXdgSurface(surface);
const toplevel = xdgSurface.getToplevel();
let size = { width: 200, height: 100 };
let color = 0x444444;
let configured = false;

function fill(target, { width, height }, rgb, corner = rgb) {
  const buffer = pool.acquire({ width, height });
  new Uint32Array(buffer.data.buffer).fill(0xff000000 | rgb).fill(0xff000000 | corner, 0, 10);
  target.attach(buffer.proxy, 0, 0);
  target.damage(0, 0, width, height);
  target.commit();
}

function paint(rgb = color) {
  color = rgb;
  fill(surface, size, color);
}

/** The first ten pixels show the time of the frame. */
function animate(time = 0) {
  surface.frame().on("done", (next) => {
    console.log(`frame ${next}`);
    setTimeout(() => animate(next), 5);
  });
  fill(surface, size, color, time & 0xffffff);
}

let topmost = xdgSurface;

function openPopup(x, y) {
  const positioner = shell.createPositioner();
  positioner.setSize(40, 20);
  positioner.setAnchorRect(x, y, 2, 2);
  const menu = compositor.createSurface();
  const xdgMenu = shell.getXdgSurface(menu);
  xdgMenu.getPopup(topmost, positioner);
  topmost = xdgMenu;
  xdgMenu.on("configure", (serial) => {
    xdgMenu.ackConfigure(serial);
    fill(menu, { width: 40, height: 20 }, 0xffff00);
  });
  menu.commit();
}

const obey = (key) =>
  ({
    r: () => paint(0xff0000),
    g: () => paint(0x00ff00),
    b: () => paint(0x0000ff),
    l: () => setTimeout(() => paint(0xffffff), 200),
    t: () => toplevel.setTitle("renamed"),
    a: () => animate(),
    q: () => toplevel.destroy(),
    x: () => process.exit(3),
    e: () => surface.setBufferScale(0),
  })[key]?.();

toplevel.setTitle(title);
toplevel.setAppId("org.wltk.puppet");
toplevel.on("close", () => connection.destroy());
toplevel.on("configure", (width, height) => {
  size = { width: width || size.width, height: height || size.height };
});
xdgSurface.on("configure", (serial) => {
  xdgSurface.ackConfigure(serial);
  if (configured || !firstKey) paint();
  else obey(firstKey);
  configured = true;
});
surface.commit();

new Keyboard(seat).on("press", (key) => {
  console.log(`key ${key.name}`);
  obey(key.text);
});

function listenToPointer(pointer) {
  let at = [0, 0];
  pointer.on("enter", (_serial, _surface, ...point) => (at = point));
  pointer.on("motion", (_time, ...point) => (at = point));
  pointer.on("axis", (_time, axis, distance) => console.log(`axis ${axis} ${distance}`));
  pointer.on("button", (_serial, _time, button, state) => {
    console.log(`${state ? "down" : "up"} ${button - 0x110} ${at}`);
    if (state && button === 0x111) openPopup(...at);
  });
  return pointer;
}

function listenToTouch(touch) {
  touch.on("down", (_serial, _time, _surface, _id, x, y) => console.log(`touch ${x},${y}`));
  return touch;
}

const devices = {};
function followSeat() {
  const makers = {
    pointer: () => listenToPointer(seat.proxy.getPointer()),
    touch: () => listenToTouch(seat.proxy.getTouch()),
  };
  for (const [name, make] of Object.entries(makers)) {
    if (!seat.state.capabilities.includes(name)) devices[name] = devices[name]?.destroy();
    else devices[name] ??= make();
  }
}
seat.on("change", followSeat);
followSeat();
