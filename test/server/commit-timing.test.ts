import { expect, test } from "bun:test";
import { monotonicTime } from "../../src/lib/ffi/libc";
import { record } from "../support/actor";
import { until } from "../support/run";
import { staged } from "../support/stage";
import { refusedWith } from "./refusal";
import { stepped } from "./stepped";

const setTime = (timer, milliseconds) =>
  timer.setTimestamp(0, Math.floor(milliseconds / 1000), Math.floor((milliseconds % 1000) * 1e6));

test(
  "a commit waits for its time, and those after it wait behind it",
  stepped(async (stage, c, step) => {
    const { surface } = await c.window();
    const timer = c.wp_commit_timing_manager_v1.getTimer(surface);
    setTime(timer, 100);
    timer.destroy();
    c.draw(surface, 100, 100, 0xff000001);
    c.draw(surface, 50, 50, 0xff000002);
    await step(99);
    expect([stage.colorAt(5, 5), stage.layout()]).toEqual(["ff0000", ["0,0 100x100"]]);
    await step(1);
    expect([stage.colorAt(5, 5), stage.layout()]).toEqual(["000002", ["0,0 50x50"]]);
  }),
);

test(
  "by the real clock it is not presented before its time",
  staged(async (_, c) => {
    const { surface } = await c.window();
    const timer = c.wp_commit_timing_manager_v1.getTimer(surface);
    for (const delay of [-50, 30, 45, 60]) {
      const time = monotonicTime() + delay;
      setTime(timer, time);
      const feedback = record(c.wp_presentation.feedback(surface));
      c.draw(surface);
      const [, seconds, nanoseconds] = await until(() => feedback.last.presented);
      expect(seconds * 1000 + nanoseconds / 1e6).toBeGreaterThanOrEqual(time - 0.001);
    }
  }),
);

const timerOn = (c, surface = c.surface()) => c.wp_commit_timing_manager_v1.getTimer(surface);
const MISTAKES = {
  "wp_commit_timing_manager_v1.commit_timer_exists": (c) => {
    const surface = c.surface();
    timerOn(c, surface);
    timerOn(c, surface);
  },
  "wp_commit_timer_v1.invalid_timestamp": (c) => timerOn(c).setTimestamp(0, 0, 1e9),
  "wp_commit_timer_v1.timestamp_exists": (c) => {
    const timer = timerOn(c);
    setTime(timer, 1);
    setTime(timer, 2);
  },
  "wp_commit_timer_v1.surface_destroyed": (c) => {
    const surface = c.surface();
    const timer = timerOn(c, surface);
    surface.destroy();
    setTime(timer, 1);
  },
};
for (const [error, misbehave] of Object.entries(MISTAKES)) test(error, refusedWith(error, misbehave));
