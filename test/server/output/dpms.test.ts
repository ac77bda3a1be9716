import { expect, test } from "bun:test";
import { record } from "../../support/actor";
import { staged } from "../../support/stage";

const [ON, STANDBY, OFF] = [0, 1, 3];
const told = (mode, supported = 1) => [`supported ${supported}`, `mode ${mode}`, "done"];

test(
  "standby turns an output off, as the other protocol sees too",
  staged(async (stage, c) => {
    const dpms = c.org_kde_kwin_dpms_manager.get(c.wl_output);
    const [log, wlr] = [record(dpms), record(c.zwlr_output_power_manager_v1.getOutputPower(c.wl_output))];
    dpms.set(99);
    await c.sync();
    expect(log.take()).toEqual(told(ON));
    dpms.set(STANDBY);
    await c.sync();
    expect([log.take(), wlr.take(), stage.screens.outputs[0].powered]).toEqual([
      told(OFF),
      ["mode 1", "mode 0"],
      false,
    ]);
    dpms.set(ON);
    await c.sync();
    expect(log.take()).toEqual(told(ON));
  }),
);

test(
  "input wakes it, but not the release of the key that put it to sleep",
  staged(async (stage, c) => {
    const [output] = stage.screens.outputs;
    stage.seat.keyboard.device.key(29, true);
    c.org_kde_kwin_dpms_manager.get(c.wl_output).set(OFF);
    await c.sync();
    stage.seat.keyboard.device.key(29, false);
    expect(output.powered).toBe(false);
    await stage.moveTo(5, 5);
    expect(output.powered).toBe(true);
  }),
);

test(
  "an output that has gone is not supported",
  staged(async (stage, c) => {
    const screen = stage.screens.add({ width: 100, height: 100 });
    await c.sync();
    const dpms = c.org_kde_kwin_dpms_manager.get(c.outputs()[1]);
    const log = record(dpms);
    await c.sync();
    stage.screens.remove(screen);
    dpms.set(OFF);
    await c.sync();
    expect(log.take()).toEqual([...told(ON), ...told(ON, 0)]);
  }),
);
