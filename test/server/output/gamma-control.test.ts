import { expect, test } from "bun:test";
import { createPipe, createSealedFile } from "../../../src/lib/ffi/fd";
import { Host } from "../../../src/lib/host/index";
import { record } from "../../support/actor";
import { failureOf } from "../../support/probe";
import { until } from "../../support/run";
import { DESKTOP, staged } from "../../support/stage";

function control(c, output = c.wl_output) {
  const proxy = c.zwlr_gamma_control_manager_v1.getGammaControl(output);
  return { proxy, log: record(proxy) };
}

/** Sets every level of each channel to one value. */
function setFlat({ proxy }, values, levels = 256) {
  const table = Uint16Array.from(values.flatMap((value) => Array(levels).fill(value)));
  using file = createSealedFile("ramp", new Uint8Array(table.buffer));
  proxy.setGamma(file.number);
}

test(
  "a ramp is the output's until its control goes, and captures are not tinted",
  staged(async (stage, c) => {
    const [output] = stage.screens.outputs;
    const gamma = control(c);
    setFlat(gamma, [1, 2, 3]);
    await c.sync();
    expect(gamma.log.take()).toEqual(["gammaSize 256"]);
    expect([output.gamma.red[0], output.gamma.green[100], output.gamma.blue[255]]).toEqual([1, 2, 3]);
    expect(stage.colorAt(5, 5)).toBe(DESKTOP);
    gamma.proxy.destroy();
    await c.sync();
    expect(output.gamma).toBeNull();
  }),
);

test(
  "an output has one control at a time",
  staged(async (stage, c) => {
    const [output] = stage.screens.outputs;
    const first = control(c);
    setFlat(first, [1, 1, 1]);
    const second = control(c);
    setFlat(second, [2, 2, 2]);
    await c.sync();
    second.proxy.destroy();
    await c.sync();
    expect([second.log.take(), output.gamma.red[0]]).toEqual([["failed"], 1]);
    first.proxy.destroy();
    const third = control(c);
    await c.sync();
    expect(third.log.take()).toEqual(["gammaSize 256"]);
  }),
);

test(
  "a control fails when its output goes, and for a file that is a pipe",
  staged(async (stage, c) => {
    const screen = stage.screens.add({ width: 100, height: 100 });
    await c.sync();
    const [kept, lost] = c.outputs().map((output) => control(c, output));
    const [reading, writing] = createPipe();
    kept.proxy.setGamma(reading.number);
    await c.sync();
    reading.close();
    writing.close();
    stage.screens.remove(screen);
    await c.sync();
    expect([kept.log.take(/failed/), lost.log.take(/failed/)]).toEqual([["failed"], ["failed"]]);
  }),
);

test(
  "a short table is an error",
  staged(async (_, c) => {
    setFlat(control(c), [1, 2, 3], 255);
    expect((await failureOf(c.sync)).message).toContain("1530 bytes, not 1536");
  }),
);

test("wlsunset's ramp warms what a monitor shows, for as long as it runs", async () => {
  let shown = [];
  const start = (context) => {
    const present = ({ data }) => {
      shown = [data[2], data[1], data[0]];
      output.frameDone();
    };
    const output = context.addOutput({ width: 40, height: 30 }, { present });
  };
  await using host = await Host.start({ backend: { start } });
  // Both temperatures are low, whatever the time of day.
  const wlsunset = host.run(["wlsunset", "-t", "2000", "-T", "2001", "-l", "0", "-L", "0"], {
    stdio: ["ignore", "ignore", "ignore"],
  });
  await until(() => shown[2] < 20);
  expect(shown[0]).toBe(48);
  expect(shown[1]).toBeWithin(20, 45);
  await wlsunset.stop();
  await until(() => shown.join() === "48,56,64");
});
