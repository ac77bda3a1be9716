import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { stepped } from "./stepped";

test(
  "simulated activity restarts one timeout, and real input all",
  stepped(async (stage, c, step) => {
    const timeouts = [100, 100].map((timeout) => c.org_kde_kwin_idle.getIdleTimeout(c.wl_seat, timeout));
    const [first, second] = timeouts.map((timeout) => record(timeout));
    await step(100);
    timeouts[0].simulateUserActivity();
    await step(99);
    expect([first.take(), second.take()]).toEqual([["idle", "resumed"], ["idle"]]);
    await step(1);
    await stage.moveTo(1, 1);
    expect([first.take(), second.take()]).toEqual([["idle", "resumed"], ["resumed"]]);
  }),
);
