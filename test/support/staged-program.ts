// A program that does what its arguments say, in order, and then idles:
//   window:TITLE, splash:TITLE (of one size), close, fill:RRGGBB, draw:RRGGBB (with a mark, so it is not blank),
//   sleep:MS, work:MS, spin:MS (a small animation), flash:MS (a large one), repeat:MS (the same frame),
//   fetch:PORT, exit, crash.

import { WlCompositor, WlShm } from "../../protocols/wayland";
import { XdgWmBase } from "../../protocols/xdg-shell";
import { connect, ShmPool } from "../../src/lib/client/index";

const SIZE = { width: 320, height: 240 };

const connection = await connect();
const { registry } = connection;
const [pool, shell, compositor] = [
  new ShmPool(registry.bind(WlShm)),
  registry.bind(XdgWmBase),
  registry.bind(WlCompositor),
];
let [surface, toplevel, color] = [];

async function open(title, isFixed) {
  surface = compositor.createSurface();
  const xdgSurface = shell.getXdgSurface(surface);
  toplevel = xdgSurface.getToplevel();
  toplevel.setTitle(title);
  if (isFixed) for (const request of ["setMinSize", "setMaxSize"]) toplevel[request](SIZE.width, SIZE.height);
  xdgSurface.on("configure", (serial) => xdgSurface.ackConfigure(serial));
  surface.commit();
  await new Promise((resolve) => xdgSurface.once("configure", resolve));
}

function draw(background, mark = background) {
  const buffer = pool.acquire(SIZE);
  const words = new Uint32Array(buffer.data.buffer, buffer.data.byteOffset, SIZE.width * SIZE.height);
  words.fill(0xff000000 | background).fill(0xff000000 | mark, 0, 8);
  surface.attach(buffer.proxy, 0, 0);
  surface.damage(0, 0, SIZE.width, SIZE.height);
  const frame = surface.frame();
  surface.commit();
  color = background;
  return new Promise((resolve) => frame.once("done", resolve));
}

async function during(milliseconds, step) {
  const end = performance.now() + Number(milliseconds);
  for (let count = 1; performance.now() < end; count++) await step(count);
}

const spendMillisecond = () => during(1, () => {});
const STEPS = {
  window: (title) => open(title, false),
  splash: (title) => open(title, true),
  close: () => toplevel.destroy(),
  fill: (hex) => draw(Number.parseInt(hex, 16)),
  draw: (hex) => draw(Number.parseInt(hex, 16), 0xffffff),
  sleep: (milliseconds) => Bun.sleep(Number(milliseconds)),
  work: (milliseconds) => during(milliseconds, spendMillisecond),
  spin: (milliseconds) => during(milliseconds, (count) => draw(color, count)),
  flash: (milliseconds) => during(milliseconds, (count) => draw((count * 0x070503) & 0xffffff, 0xffffff)),
  repeat: (milliseconds) => during(milliseconds, () => Promise.all([draw(color, 0xffffff), during(15, () => {})])),
  fetch: (port) => fetch(`http://127.0.0.1:${port}/`).then((response) => response.text()),
  exit: () => process.exit(0),
  crash: () => process.kill(process.pid, "SIGKILL"),
};

for (const word of process.argv.slice(2)) {
  const [step, value] = word.split(":");
  await STEPS[step](value);
}
