// Carries out the hooks of module.c, which arrive on standard input, on the compositor of `wltk serve`.

import { subtractPoints } from "../../src/lib/base/geometry";
import { connect } from "../../src/lib/client/index";
import { setNonBlocking } from "../../src/lib/ffi/fd";
import { receive, send } from "../../src/lib/ffi/messages";
import { FdWatch } from "../../src/lib/ffi/watcher";
import { Compositor } from "../../src/lib/host/index";
import { Surface } from "../../src/lib/server/index";

/** The globals that the suite tests and that are offered only on request. */
const OPTIONS = { offer: ["zwp_text_input_manager_v2", "zwp_input_method_v1"] };

let compositor: Compositor | undefined;
const clients = new Map();

const hooks = {
  async globals() {
    using sample = new Compositor(OPTIONS);
    using connection = await connect({ fd: sample.display.connect().take() });
    return connection.registry.globals.map((global) => `${global.interface} ${global.version}`).join(" ");
  },
  start() {
    compositor = new Compositor(OPTIONS);
    compositor.display.on("fault", (error) => {
      console.error(error);
      process.exit(1);
    });
  },
  stop: () => compositor.destroy(),
  connect: ([name], [socket]) => void clients.set(name, compositor.display.addClient(socket)),
  place([name, id, x, y]) {
    const surface = clients.get(name).resource(id).owner(Surface);
    const [window, view] = [compositor.windows.owning(surface), compositor.scene.viewOf(surface)];
    if (window) window.moveTo({ x, y });
    else if (view) view.position = subtractPoints({ x, y }, view.frame);
  },
  moveTo: ([x, y]) => compositor.seat.input({ type: "motion", position: { x, y } }),
  moveBy: ([x, y]) => compositor.seat.input({ type: "relativeMotion", delta: { x, y } }),
  button: ([button, pressed]) => compositor.seat.input({ type: "button", button, pressed: pressed === 1 }),
  touchDown: ([id, x, y]) => compositor.seat.input({ type: "touchDown", id, position: { x, y } }),
  touchMotion: ([id, x, y]) => compositor.seat.input({ type: "touchMotion", id, position: { x, y } }),
  touchUp: ([id]) => compositor.seat.input({ type: "touchUp", id }),
};

setNonBlocking(0);
new FdWatch(0, async () => {
  const received = receive(0);
  if (!received) return;
  if (received.bytes.length === 0) process.exit(0);
  const [name, ...numbers] = Buffer.from(received.bytes).toString().split(" ");
  // What the test's clients sent before the hook comes first.
  compositor?.display.dispatch();
  const answer = await hooks[name](numbers.map(Number), received.fds);
  compositor?.display.flush();
  send(0, Buffer.from(`${answer ?? ""}\n`), []);
});
