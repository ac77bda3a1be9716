import { startEffects } from "../../../src/lib/effects/index";
import { ManualClock } from "../../../src/lib/host/index";
import { Image } from "../../../src/lib/image/image";
import { record } from "../../support/actor";
import { hex, staged } from "../../support/stage";

export const ALL = { offer: ["all"] };

/** As `staged`, with every global on. */
export const onPlasma = (body) => staged(body, ALL);

/** As `staged`, with effects and a manual clock. `colorAt` reads a picture that stays open, so damage counts too. */
export function withEffects(names, body, options = {}) {
  return () =>
    staged(
      async (stage) => {
        using _effects = await startEffects(stage.compositor, { names }, (message) =>
          stage.faults.push(new Error(message)),
        );
        using feed = stage.compositor.renderer.openDesktop();
        const shot = () => Image.from(feed.read().pixels);
        await body({ ...stage, shot, colorAt: (x, y) => hex(shot().pixel(x, y)) }, await stage.join());
      },
      { clock: new ManualClock(), ...options },
    )();
}

/** A client that lists the windows as Plasma's taskbar does. `open` gets the object of the newest one, with its log. */
export async function taskbarOn(stage, version = undefined) {
  const client = await stage.join();
  const manager = client.bind("org_kde_plasma_window_management", version);
  const log = record(manager);
  const open = async (uuid = undefined) => {
    await stage.sync();
    const task = manager.getWindowByUuid(uuid ?? log.last.windowWithUuid[1]);
    const taskLog = record(task);
    await stage.sync();
    return Object.assign(task, { log: taskLog });
  };
  return { client, manager, log, open };
}
