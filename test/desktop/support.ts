import { createDesktop } from "../../src/lib/desktop/desktop";
import { deviceOf } from "../../src/lib/desktop/input-device";
import { EmbeddedDriver } from "../../src/lib/drivers/embedded/index";
import { Host } from "../../src/lib/host/host";
import { Destroyable } from "../../src/lib/server/index";

/**
 * A compositor in this process. With `layout`, its keyboard is the seat's own and takes no keymap, as on GNOME and KDE.
 * `without` names parts to leave out.
 */
export async function embeddedDesktop({ without = [], ...options } = {}) {
  const host = await Host.start(options);
  const driver = new EmbeddedDriver(host.compositor);
  const { input } = driver.parts;
  if (options.layout)
    driver.parts.input = async () => ({ ...(await input()), keyboard: async () => seatKeyboard(host.compositor.seat) });
  for (const name of without) delete driver.parts[name];
  return {
    compositor: host.compositor,
    desktop: createDesktop([driver], { timeout: 60_000 }),
    start(argv) {
      const chunks = [];
      const program = host.run(argv, { stdio: ["ignore", (bytes) => chunks.push(bytes), "ignore"] });
      return Object.defineProperty(program, "output", { get: () => Buffer.concat(chunks).toString() });
    },
    [Symbol.asyncDispose]: () => host[Symbol.asyncDispose](),
  };
}

function seatKeyboard({ keyboard: { device } }) {
  return {
    ...deviceOf(new Destroyable()),
    key: (code, pressed) => device.key(code, pressed),
    layout: async () => ({ keymap: device.keymap.text, modifiers: device.state.modifiers }),
  };
}
