import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

async function listen(c) {
  await c.window();
  const [manager, pointer] = [c.zwp_pointer_gestures_v1, c.wl_seat.getPointer()];
  const logs = [
    manager.getSwipeGesture(pointer),
    manager.getPinchGesture(pointer),
    manager.getHoldGesture(pointer),
  ].map((one) => record(one));
  return { logs, take: () => logs.map((log) => log.take()) };
}

const begin = (gesture, fingers) => ({ type: "gestureBegin", gesture, fingers });
const update = { type: "gestureUpdate", delta: { x: 1.5, y: -2 }, scale: 1.25, rotation: 10 };

test(
  "each gesture reaches its own objects, under the pointer, with its own time",
  staged(async (stage, c) => {
    const { logs, take } = await listen(c);
    await stage.input(begin("swipe", 3), update, { type: "gestureEnd" });
    expect(take()).toEqual([[], [], []]);
    await stage.moveTo(5, 5);
    await stage.input(begin("swipe", 3), { ...update, time: 1234 }, { type: "gestureEnd" });
    await stage.input(begin("pinch", 2), update, { type: "gestureEnd" });
    await stage.input(begin("hold", 1), { type: "gestureEnd", cancelled: true });
    expect(take()).toEqual([
      ["begin wl_surface 3", "update 1.5 -2", "end 0"],
      ["begin wl_surface 2", "update 1.5 -2 1.25 10", "end 0"],
      ["begin wl_surface 1", "end 1"],
    ]);
    expect(logs[0].last.update[0]).toBe(1234);
  }),
);

test(
  "a gesture is cancelled by the next, and when the pointer leaves",
  staged(async (stage, c) => {
    const { take } = await listen(c);
    await stage.moveTo(5, 5);
    await stage.input(begin("hold", 2), begin("pinch", 2));
    await stage.moveTo(300, 200);
    await stage.moveTo(5, 5);
    await stage.input(update, { type: "gestureEnd" });
    expect(take()).toEqual([[], ["begin wl_surface 2", "end 1"], ["begin wl_surface 2", "end 1"]]);
  }),
);
