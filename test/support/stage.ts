import { connect } from "../../src/lib/client/index";
import { Compositor } from "../../src/lib/host/index";
import { Image } from "../../src/lib/image/image";
import { Button, Surface } from "../../src/lib/server/index";
import { actorOn } from "./actor";

export const DESKTOP = "303840";

/** A compositor of 400x300 in this process. Disposing of it throws the first fault that a test has not taken. */
export function openStage(options = {}) {
  const compositor = new Compositor({ outputs: [{ width: 400, height: 300 }], ...options });
  const { display, seat, renderer, screens, windows } = compositor;
  const connections = [];
  const [errors, faults] = [[], []];
  display.on("fault", (error) => faults.push(error));

  const stage = {
    compositor,
    display,
    seat,
    screens,
    windows,
    faults,
    /** Until every client has had the answers to everyone's requests. Throws what ended a connection, once. */
    async sync() {
      for (const connection of [...connections, ...connections]) {
        if (!connection.destroyed) await connection.roundtrip().catch(() => {});
      }
      if (errors.length > 0) throw errors.shift();
    },
    /** A new client, on a socket pair unless told otherwise. `served` finds the server's side of its objects. */
    async join(address = { fd: display.connect().take() }) {
      const connection = await connect(address);
      const client = [...display.clients].at(-1);
      connections.push(connection);
      connection.on("error", (error) => errors.push(error));
      const served = (proxy, kind = Surface) => client.resource(proxy.id).owner(kind);
      return Object.assign(actorOn(connection, stage.sync), { client, served });
    },
    async input(...events) {
      await stage.sync();
      for (const event of events) seat.input(event);
      await stage.sync();
    },
    moveTo: (x, y) => stage.input({ type: "motion", position: { x, y } }),
    press: () => stage.input({ type: "button", button: Button.left, pressed: true }),
    release: () => stage.input({ type: "button", button: Button.left, pressed: false }),
    async click(x, y) {
      await stage.moveTo(x, y);
      await stage.press();
      await stage.release();
    },
    async type(...keys) {
      await stage.sync();
      for (const key of keys) seat.keyboard.device.key(key, true);
      for (const key of keys.toReversed()) seat.keyboard.device.key(key, false);
      await stage.sync();
    },
    /** Each window from bottom to top, as `x,y WxH`. */
    layout: () => windows.all.map(({ geometry: { x, y, width, height } }) => `${x},${y} ${width}x${height}`),
    picture({ output = 0, cursor = false } = {}) {
      using feed = renderer.open(screens.outputs[output], { cursor });
      return Image.from(feed.read().pixels);
    },
    colorAt: (x, y, options = {}) => hex(stage.picture(options).pixel(x, y)),
    [Symbol.dispose]() {
      for (const connection of connections) connection.destroy();
      compositor.destroy();
      if (faults.length > 0) throw faults[0];
    },
  };
  return stage;
}

export function hex([red, green, blue]) {
  return Uint8Array.of(red, green, blue).toHex();
}

/** For `test`: runs `body` with a new stage and a client on it. */
export function staged(body, options = {}) {
  return async () => {
    using stage = openStage(options);
    await body(stage, await stage.join());
  };
}
