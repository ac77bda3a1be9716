import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

test(
  "a client that has said who it is points, types and touches, and leaves nothing held",
  staged(async (stage, c) => {
    await c.window();
    const heard = record(c.wl_seat.getPointer(), c.wl_seat.getKeyboard(), c.wl_seat.getTouch());
    const take = async () => {
      await stage.sync();
      return heard.take(/^(motion|button|axis|key|down|up|cancel)( |$)/);
    };
    const remote = await stage.join();
    const input = remote.org_kde_kwin_fake_input;
    input.keyboardKey(30, 1);
    expect(await take()).toEqual([]);

    input.authenticate("remote", "a test");
    input.pointerMotionAbsolute(10, 20);
    await take();
    input.pointerMotion(1, 2);
    input.axis(0, 15);
    input.touchDown(7, 3, 4);
    input.touchMotion(7, 5, 6);
    input.touchFrame();
    input.touchCancel();
    expect(await take()).toEqual(["motion 11 22", "axis 0 15", "down wl_surface 0 3 4", "motion 0 5 6", "cancel"]);
    input.button(272, 1);
    input.keyboardKey(30, 1);
    input.touchDown(7, 3, 4);
    expect(await take()).toEqual(["button 272 1", "key 30 1", "down wl_surface 0 3 4"]);
    remote.connection.destroy();
    expect(await take()).toEqual(["up 0", "key 30 0", "button 272 0"]);
  }),
);
