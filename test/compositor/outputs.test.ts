import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { DESKTOP, staged } from "../support/stage";

const TWO = {
  outputs: [
    { width: 400, height: 300 },
    { width: 600, height: 450, scale: 1.5 },
  ],
};

test(
  "outputs stand side by side, and a change is told in one go",
  staged(async (stage, c) => {
    const [, output] = c.outputs();
    const log = record(output, c.zxdg_output_manager_v1.getXdgOutput(output));
    const told = () => log.take(/^(mode|scale|logical|done)/).join("|");
    await c.sync();
    expect(told()).toBe("mode 1 600 450 60000|scale 2|done|logicalPosition 400 0|logicalSize 400 300|done");
    stage.screens.update(stage.screens.heads()[1], { scale: 3, transform: 1 });
    await c.sync();
    expect(told()).toBe("mode 1 600 450 60000|scale 3|logicalPosition 400 0|logicalSize 150 200|done");
  }, TWO),
);

test(
  "a window learns which outputs it is on, and the scale of the sharpest",
  staged(async (stage, c) => {
    c.outputs();
    const window = c.toplevel();
    const log = record(window.surface, c.wp_fractional_scale_manager_v1.getFractionalScale(window.surface));
    await window.map();
    const after = async (change) => {
      change();
      await c.sync();
      return log.take().join("|");
    };
    const move = (x) => after(() => stage.windows.active.moveTo({ x, y: 0 }));
    expect(await move(0)).toBe("preferredScale 120|enter wl_output");
    expect(await move(350)).toBe("enter wl_output|preferredBufferScale 2|preferredScale 180");
    const [left, right] = [stage.colorAt(399, 0), [74, 75].map((x) => stage.colorAt(x, 0, { output: 1 }))];
    expect([left, right]).toEqual(["ff0000", ["ff0000", DESKTOP]]);
    expect(await move(500)).toBe("leave wl_output");
    expect(await after(() => stage.screens.update(stage.screens.heads()[1], { scale: 1.25 }))).toBe(
      "preferredScale 150",
    );
    expect(await after(() => stage.screens.remove(stage.screens.heads()[1]))).toBe(
      "leave wl_output|enter wl_output|preferredBufferScale 1|preferredScale 120",
    );
    expect(stage.layout()).toEqual(["300,0 100x100"]);
  }, TWO),
);

test(
  "a buffer drawn for a fractional scale is shown pixel for pixel, wherever its window is",
  staged(
    async (stage, c) => {
      const window = c.toplevel();
      c.wp_viewporter.getViewport(window.surface).setDestination(33, 33);
      await window.map(50, 50, (x, y) => ((x + y) % 2 ? 0xffffffff : 0xff000000));
      for (const x of [0, 1, 2]) {
        stage.windows.active.moveTo({ x, y: x });
        expect(new Set(stage.picture().words).size).toBe(3);
      }
    },
    { outputs: [TWO.outputs[1]] },
  ),
);

test(
  "output management tests, applies, refuses, and cancels what is out of date",
  staged(async (stage, c) => {
    const log = record(c.zwlr_output_manager_v1);
    await c.sync();
    const [first, second] = log.made.zwlr_output_head_v1;
    const outcome = async (request, change, [serial] = log.last.done) => {
      const config = c.zwlr_output_manager_v1.createConfiguration(serial);
      const answer = record(config);
      change(config);
      config.disableHead(second);
      config[request]();
      await c.sync();
      return [...answer.take(), ...stage.screens.outputs.map(({ area }) => area.width)];
    };
    const [halve, stale] = [(config) => config.enableHead(first).setScale(2), log.last.done];
    expect(await outcome("test", halve)).toEqual(["succeeded", 400, 400]);
    expect(await outcome("apply", (config) => config.disableHead(first))).toEqual(["failed", 400, 400]);
    expect(await outcome("apply", (config) => config.enableHead(first).setAdaptiveSync(1))).toEqual([
      "failed",
      400,
      400,
    ]);
    log.take();
    expect(await outcome("apply", halve)).toEqual(["succeeded", 200]);
    expect(log.take(/^(enabled|scale|done)/)).toEqual(["enabled 1", "scale 2", "enabled 0", "done"]);
    expect(await outcome("apply", halve, stale)).toEqual(["cancelled", 200]);
  }, TWO),
);

test(
  "a bar keeps its edge clear as outputs change, and closes with its output",
  staged(async (stage, c) => {
    const outputs = c.outputs();
    const place = { setSize: [0, 20], setAnchor: [13], setExclusiveZone: [20] };
    const [bar, doomed] = [await c.layer(place).map(400, 20), await c.layer(place, 2, outputs[1]).map(400, 20)];
    const window = await c.toplevel({ setMaximized: [] }).map(400, 280);
    expect(stage.layout()).toEqual(["0,20 400x280"]);
    const [first, second] = stage.screens.heads();
    stage.screens.remove(second);
    stage.screens.update(first, { scale: 2 });
    await c.sync();
    expect([bar, window, doomed].map(({ log }) => log.take().at(-1))).toEqual([
      "configure 200 20",
      "configure 200 130 [1,4]",
      "closed",
    ]);
  }, TWO),
);

test(
  "the pointer stays on screen when its output shrinks, and its cursor learns the new scale",
  staged(async (stage, c) => {
    const [pointer, cursor] = [c.wl_seat.getPointer(), c.surface()];
    await c.window(400, 300);
    await stage.moveTo(350, 50);
    pointer.setCursor(0, cursor, 0, 0);
    const log = record(cursor);
    await c.sync();
    stage.screens.update(stage.screens.heads()[0], { scale: 2 });
    await c.sync();
    expect([Math.floor(stage.seat.pointer.position.x), log.take()]).toEqual([199, ["preferredBufferScale 2"]]);
  }),
);

test.each([
  [{ width: 1920, height: 1080 }, "508 286"],
  [{ width: 1920, height: 1080, scale: 2 }, "254 143"],
  [{ width: 1920, height: 1080, physicalSize: { width: 300, height: 170 } }, "300 170"],
])("the output %j measures %s millimetres", (spec, size) =>
  staged(
    async (_, c) => {
      const log = record(c.wl_output);
      await c.sync();
      expect(log.take(/geometry/)[0]).toStartWith(`geometry 0 0 ${size} `);
    },
    { outputs: [spec] },
  )(),
);
