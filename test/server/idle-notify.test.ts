import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { until } from "../support/run";
import { staged } from "../support/stage";
import { stepped } from "./stepped";

test(
  "the user is idle after the timeout, which each input starts anew",
  stepped(async (stage, c, step) => {
    const log = record(c.ext_idle_notifier_v1.getIdleNotification(1000, c.wl_seat));
    await step(999);
    await stage.moveTo(1, 1);
    await step(999);
    expect(log.take()).toEqual([]);
    await step(1);
    await step(5000);
    expect(log.take()).toEqual(["idled"]);
    await stage.type(30);
    await step(1000);
    expect(log.take()).toEqual(["resumed", "idled"]);
  }),
);

test(
  "an inhibitor holds it off while its surface is shown, but not for those who watch input alone",
  stepped(async (stage, c, step) => {
    const window = await c.window();
    c.zwp_idle_inhibit_manager_v1.createInhibitor(window.surface);
    const log = record(c.ext_idle_notifier_v1.getIdleNotification(1000, c.wl_seat));
    const input = record(c.ext_idle_notifier_v1.getInputIdleNotification(1000, c.wl_seat));
    await step(5000);
    expect([log.take(), input.take()]).toEqual([[], ["idled"]]);
    window.role.setMinimized();
    await step(999);
    expect(log.take()).toEqual([]);
    await step(1);
    expect(log.take()).toEqual(["idled"]);
    expect(stage.windows.all).toHaveLength(1);
  }),
);

test(
  "by the real clock it comes no sooner than asked, and skipping time brings it at once",
  staged(async (stage, c) => {
    const start = performance.now();
    const [soon, late] = [50, 600_000].map((timeout) =>
      record(c.ext_idle_notifier_v1.getIdleNotification(timeout, c.wl_seat)),
    );
    await until(() => soon.last.idled);
    expect(performance.now() - start).toBeGreaterThanOrEqual(50);
    expect(late.take()).toEqual([]);
    stage.compositor.extensions.idleTimer().skip(600_000);
    await stage.sync();
    expect(late.take()).toEqual(["idled"]);
  }),
);
