import { expect, test } from "bun:test";
import { record } from "../../support/actor";
import { failureOf } from "../../support/probe";
import { staged } from "../../support/stage";

test(
  "every client hears of the mode, and an output that sleeps keeps its windows",
  staged(async (stage, c) => {
    const other = await stage.join();
    await c.window();
    const [mine, theirs] = [c, other].map((each) => each.zwlr_output_power_manager_v1.getOutputPower(each.wl_output));
    const log = record(theirs);
    await c.sync();
    mine.setMode(0);
    mine.setMode(0);
    await c.sync();
    expect([stage.screens.outputs[0].powered, stage.colorAt(5, 5)]).toEqual([false, "ff0000"]);
    await stage.click(5, 5);
    expect(log.take()).toEqual(["mode 1", "mode 0"]);
    mine.setMode(1);
    await c.sync();
    expect(log.take()).toEqual(["mode 1"]);
  }),
);

test(
  "what is committed to an output that sleeps is not reported as shown",
  staged(async (stage, c) => {
    const { surface } = await c.window();
    stage.screens.outputs[0].powered = false;
    const feedback = c.wp_presentation.feedback(surface);
    const fate = Promise.race(["presented", "discarded"].map((name) => feedback.next(name).then(() => name)));
    c.draw(surface);
    expect(await fate).toBe("discarded");
  }),
);

test(
  "it fails when the output goes, and then ignores requests",
  staged(async (stage, c) => {
    const screen = stage.screens.add({ width: 100, height: 100 });
    await c.sync();
    const output = c.outputs()[1];
    const power = c.zwlr_output_power_manager_v1.getOutputPower(output);
    const log = record(power);
    await c.sync();
    stage.screens.remove(screen);
    power.setMode(0);
    const late = record(c.zwlr_output_power_manager_v1.getOutputPower(output));
    await c.sync();
    expect([log.take(), late.take()]).toEqual([["mode 1", "failed"], ["failed"]]);
  }),
);

test(
  "a mode that does not exist is an error",
  staged(async (_, c) => {
    c.zwlr_output_power_manager_v1.getOutputPower(c.wl_output).setMode(2);
    expect((await failureOf(c.sync)).message).toContain("there is no mode 2");
  }),
);
