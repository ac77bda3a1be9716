import { WlCompositor, WlShm } from "../../protocols/wayland";
import { XdgWmBase } from "../../protocols/xdg-shell";
import { connect, Keyboard, ShmPool, watchSeats } from "../../src/lib/client/index";
import { fillPixels } from "../../src/lib/image/draw";

export const SIZE = { width: 200, height: 100 };
export const [BLUE, RED, GREEN] = [
  [0, 0, 255, 255],
  [255, 0, 0, 255],
  [0, 255, 0, 255],
];

/** A blue window with a green cursor of 10x10 pixels, whose hotspot is 2,3. It logs the input that it gets. */
export async function openGuest(where) {
  const connection = await connect(where);
  const { registry } = connection;
  const [compositor, pool] = [registry.bind(WlCompositor), new ShmPool(registry.bind(WlShm))];
  const [seat] = await watchSeats(connection);
  const log = [];
  const patches = [];
  const show = (surface, size, color, damage = { x: 0, y: 0, ...size }) => {
    const buffer = pool.acquire(size);
    fillPixels(buffer, color);
    if (size === SIZE) for (const to of patches) fillPixels(buffer, RED, { to });
    surface.attach(buffer.proxy, 0, 0);
    surface.damageBuffer(damage.x, damage.y, damage.width, damage.height);
    surface.commit();
  };

  const cursor = compositor.createSurface();
  show(cursor, { width: 10, height: 10 }, GREEN);
  const pointer = seat.proxy.getPointer();
  pointer.on("enter", (serial, _surface, x, y) => {
    pointer.setCursor(serial, cursor, 2, 3);
    log.push(`at ${x},${y}`);
  });
  pointer.on("motion", (_time, x, y) => log.push(`at ${x},${y}`));
  pointer.on("button", (_serial, _time, button, state) => log.push(`button ${button} ${state ? "down" : "up"}`));
  pointer.on("axisValue120", (axis, value) => log.push(`wheel ${axis} ${value}`));
  seat.proxy.getTouch().on("down", (_serial, _time, _surface, _id, x, y) => log.push(`touch ${x},${y}`));
  const keyboard = new Keyboard(seat);
  keyboard.on("press", ({ name, repeat }) => repeat || log.push(`press ${name}`));
  keyboard.on("release", ({ name }) => log.push(`release ${name}`));

  const surface = compositor.createSurface();
  const role = registry.bind(XdgWmBase).getXdgSurface(surface);
  role.getToplevel().setTitle("guest");
  role.on("configure", (serial) => role.ackConfigure(serial));
  surface.commit();
  await role.next("configure");
  show(surface, SIZE, BLUE);
  await connection.roundtrip();
  return {
    log,
    connection,
    /** Paints a rectangle red. Resolves with the time of the frame that follows. */
    async patch(rect) {
      patches.push(rect);
      const done = surface.frame().next("done");
      show(surface, SIZE, BLUE, rect);
      return (await done)[0];
    },
    [Symbol.dispose]: () => connection.destroy(),
  };
}
