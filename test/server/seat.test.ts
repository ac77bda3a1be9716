import { describe, expect, test } from "bun:test";
import { Keymap } from "../../src/lib/keymap/keymap";
import { KeyboardState } from "../../src/lib/keymap/state";
import { lendKeymap } from "../../src/lib/server/seat/keyboard-device";
import { record } from "../support/actor";
import { staged } from "../support/stage";

const [KEY_Y, KEY_A, KEY_SHIFT] = [21, 30, 42];
const KEYS = /^(enter|leave|key|modifiers)\b/;

/** Gives what a key types under the keymap that a keyboard was sent last. */
function followKeymap(keyboard) {
  let typed = "";
  keyboard.on("keymap", (_, fd, size) => {
    using keymap = Keymap.fromFile(fd.number, size);
    using state = new KeyboardState(keymap);
    typed = state.text(KEY_Y);
  });
  return () => typed;
}

function virtualKeyboard(c, layout) {
  const keyboard = c.zwp_virtual_keyboard_manager_v1.createVirtualKeyboard(c.wl_seat);
  using keymap = Keymap.fromLayout(layout);
  lendKeymap(keymap, (...args) => keyboard.keymap(...args));
  return keyboard;
}

describe("the keyboard", () => {
  test(
    "tells every resource of the focused client, and no other, of focus, keys and modifiers",
    staged(async (stage, c) => {
      const other = await stage.join();
      const [first, second, theirs] = [c, c, other].map((actor) => record(actor.wl_seat.getKeyboard()));
      await c.window();
      await stage.type(KEY_SHIFT, KEY_A);
      stage.seat.keyboard.device.key(KEY_SHIFT, true);
      await other.window();
      const [none, shift] = ["modifiers 0 0 0 0", "modifiers 1 0 0 0"];
      const typed = ["key 42 1", shift, "key 30 1", "key 30 0", "key 42 0", none];
      const expected = ["enter wl_surface []", none, ...typed, "key 42 1", shift, "leave wl_surface"];
      expect([first.take(KEYS), second.take(KEYS)]).toEqual([expected, expected]);
      expect(theirs.take(KEYS)).toEqual(["enter wl_surface [42]", shift]);
    }),
  );

  test(
    "has the layout that was asked for, and a virtual keyboard's while that types",
    staged(
      async (stage, c) => {
        const keyboard = c.wl_seat.getKeyboard();
        const [typed, log] = [followKeymap(keyboard), record(keyboard)];
        await c.window();
        expect(typed()).toBe("z");
        log.take();
        const virtual = virtualKeyboard(c, "us");
        virtual.key(0, KEY_Y, 1);
        await c.sync();
        expect([typed(), log.take(/^key /)]).toEqual(["y", ["key 21 1"]]);
        virtual.destroy();
        await stage.type(KEY_A);
        expect([typed(), log.take(/^key /)]).toEqual(["z", ["key 21 0", "key 30 1", "key 30 0"]]);
      },
      { layout: "de" },
    ),
  );
});

test(
  "a filter swallows input from any source, and a swallowed press has no release",
  staged(async (stage, c) => {
    const log = record(c.wl_seat.getKeyboard(), c.wl_seat.getPointer(), c.wl_seat.getTouch());
    await c.window();
    const remove = stage.seat.addFilter(({ type, pressed }) => pressed || type === "touchDown");
    const act = async () => {
      virtualKeyboard(c, "us").key(0, KEY_Y, 1);
      await stage.type(KEY_A);
      await stage.click(5, 5);
      await stage.input({ type: "touchDown", id: 0, position: { x: 7, y: 8 } }, { type: "touchUp", id: 0 });
      return log.take(/^(key|button|down|up) /);
    };
    expect(await act()).toEqual([]);
    remove();
    expect(await act()).toEqual([
      ...["key 21 1", "key 30 1", "key 30 0", "button 272 1", "button 272 0"],
      ...["down wl_surface 0 7 8", "up 0"],
    ]);
  }),
);

describe("the pointer", () => {
  test(
    "tells every resource, in frames, and stays with a surface while a button is down",
    staged(async (stage, c) => {
      const logs = [record(c.wl_seat.getPointer()), record(c.wl_seat.getPointer())];
      await c.window();
      await stage.moveTo(10.5, 20);
      await stage.press();
      await stage.moveTo(200, 20);
      await stage.release();
      const expected =
        "enter wl_surface 10.5 20|frame|button 272 1|frame|motion 200 20|frame|button 272 0|leave wl_surface|frame";
      expect(logs.map((log) => log.take().join("|"))).toEqual([expected, expected]);
    }),
  );

  test.each([
    [4, "axis 0 7.5|axis 0 7.5"],
    [7, "axisSource 0|axis 0 7.5|frame|axisSource 0|axisDiscrete 0 1|axis 0 7.5|frame"],
    [8, "axisSource 0|axisValue120 0 60|axis 0 7.5|frame|".repeat(2).slice(0, -1)],
    [9, "axisSource 0|axisRelativeDirection 0 0|axisValue120 0 60|axis 0 7.5|frame|".repeat(2).slice(0, -1)],
  ])("says two half clicks of the wheel in the words of version %d", (version, expected) =>
    staged(async (stage, c) => {
      const log = record(c.bind("wl_seat", version).getPointer());
      await c.window();
      await stage.moveTo(5, 5);
      log.take();
      const half = { type: "scroll", axis: 0, distance: 7.5, value120: 60, source: 0 };
      await stage.input(half, half);
      expect(log.take().join("|")).toBe(expected);
    })(),
  );

  test(
    "follows a virtual pointer, which lets go of its buttons when it ends",
    staged(async (stage, c) => {
      const log = record(c.wl_seat.getPointer());
      await c.window();
      stage.screens.add({ width: 400, height: 300 });
      const pointer = c.zwlr_virtual_pointer_manager_v1.createVirtualPointerWithOutput(null, c.wl_output);
      pointer.motionAbsolute(0, 1, 1, 10, 10);
      pointer.motion(0, 2, -3);
      pointer.button(0, 273, 1);
      pointer.axisDiscrete(0, 1, 15, 1);
      pointer.frame();
      pointer.destroy();
      await c.sync();
      expect(log.take(/^(?!axisRel)/).join("|")).toBe(
        "enter wl_surface 40 30|motion 42 27|button 273 1|axisValue120 1 120|axis 1 15|frame|button 273 0|frame",
      );
    }),
  );

  test(
    "shows a client's cursor at its hotspot, only over that client and only in pictures that want it",
    staged(async (stage, c) => {
      const [pointer, cursor] = [c.wl_seat.getPointer(), c.surface()];
      await c.window();
      await stage.moveTo(50, 50);
      pointer.setCursor(0, cursor, 4, 4);
      cursor.offset(-1, 0);
      c.draw(cursor, 8, 8, 0xff00ff00);
      await c.sync();
      const seen = (x, y) => stage.colorAt(x, y, { cursor: true });
      expect([seen(45, 46), seen(44, 46), stage.colorAt(45, 46)]).toEqual(["00ff00", "ff0000", "ff0000"]);
      await stage.moveTo(200, 200);
      expect(seen(200, 200)).toBe("000000");
    }),
  );

  test(
    "gives only relative motion while it is locked, and then goes to the hint",
    staged(async (stage, c) => {
      const [pointer, { surface }] = [c.wl_seat.getPointer(), await c.window()];
      await stage.moveTo(50, 50);
      const lock = c.zwp_pointer_constraints_v1.lockPointer(surface, pointer, null, 2);
      const log = record(pointer, lock, c.zwp_relative_pointer_manager_v1.getRelativePointer(pointer));
      lock.setCursorPositionHint(7, 8);
      surface.commit();
      await stage.input({ type: "relativeMotion", delta: { x: 500, y: -2 } });
      lock.destroy();
      await c.sync();
      expect(log.take()).toEqual(["locked", "relativeMotion 500 -2 500 -2", "frame", "motion 7 8", "frame"]);
    }),
  );

  test(
    "is confined to a region, also to a new one, until the window loses focus",
    staged(async (stage, c) => {
      const [pointer, { surface }] = [c.wl_seat.getPointer(), await c.window()];
      const confinement = c.zwp_pointer_constraints_v1.confinePointer(surface, pointer, c.region(0, 0, 20, 20), 1);
      const log = record(confinement);
      await stage.moveTo(10, 10);
      await stage.moveTo(300, 15);
      expect([log.take(), stage.seat.pointer.position]).toEqual([["confined"], { x: 19, y: 15 }]);
      confinement.setRegion(c.region(0, 0, 5, 5));
      surface.commit();
      await c.sync();
      expect(stage.seat.pointer.position).toEqual({ x: 4, y: 4 });
      await c.window();
      await stage.click(2, 2);
      expect(log.take()).toEqual(["unconfined"]);
    }),
  );
});

describe("an input method", () => {
  async function editing(stage, c) {
    const helper = await stage.join();
    const method = helper.zwp_input_method_manager_v2.getInputMethod(helper.wl_seat);
    const input = c.zwp_text_input_manager_v3.getTextInput(c.wl_seat);
    const [heard, edits] = [record(method), record(input)];
    await c.window();
    input.enable();
    input.setSurroundingText("héllo", 3, 1);
    input.setContentType(1, 6);
    input.setCursorRectangle(20, 30, 2, 10);
    input.commit();
    await c.sync();
    return { helper, method, input, heard, edits };
  }

  test(
    "learns of the focused field and edits it, and a second one is turned away",
    staged(async (stage, c) => {
      const { helper, method, heard, edits } = await editing(stage, c);
      expect(heard.take().join("|")).toBe("activate|surroundingText héllo 3 1|textChangeCause 0|contentType 1 6|done");
      method.setPreeditString("ka", 0, 2);
      method.commitString("か");
      method.deleteSurroundingText(1, 0);
      method.commit(1);
      const second = record(c.zwp_input_method_manager_v2.getInputMethod(c.wl_seat));
      await helper.window();
      expect(edits.take().join("|")).toBe(
        "enter wl_surface|preeditString ka 0 2|commitString か|deleteSurroundingText 1 0|done|leave wl_surface",
      );
      expect([edits.last.done, heard.take(), second.take()]).toEqual([[1], ["deactivate", "done"], ["unavailable"]]);
    }),
  );

  test(
    "takes its unfinished text along when it goes",
    staged(async (stage, c) => {
      const { method, edits } = await editing(stage, c);
      method.setPreeditString("ka", 0, 2);
      method.commit(1);
      method.destroy();
      await c.sync();
      expect(edits.take()).toEqual(["enter wl_surface", "preeditString ka 0 2", "done", "done"]);
    }),
  );

  test(
    "shows its candidates below the text cursor while a field is edited",
    staged(async (stage, c) => {
      const { helper, method, input } = await editing(stage, c);
      const surface = helper.surface();
      const log = record(method.getInputPopupSurface(surface));
      helper.draw(surface, 10, 10, 0xff0000ff);
      await c.sync();
      expect([stage.colorAt(20, 40), log.take()]).toEqual(["0000ff", ["textInputRectangle 0 -10 2 10"]]);
      input.disable();
      input.commit();
      await c.sync();
      expect(stage.colorAt(20, 40)).toBe("ff0000");
    }),
  );

  test(
    "grabs the keys, all but those that it passes on",
    staged(async (stage, c) => {
      const keys = record(c.wl_seat.getKeyboard());
      const { helper, method } = await editing(stage, c);
      const grab = method.grabKeyboard();
      const grabbed = record(grab);
      await stage.type(KEY_A);
      virtualKeyboard(helper, "us").key(0, KEY_Y, 1);
      grab.release();
      await stage.type(KEY_A);
      expect(grabbed.take(/^key /)).toEqual(["key 30 1", "key 30 0"]);
      expect(keys.take(/^key /)).toEqual(["key 21 1", "key 30 1", "key 30 0"]);
    }),
  );
});
