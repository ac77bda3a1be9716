import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

const options = { offer: ["zwp_text_input_manager_v2"] };

test(
  "it is offered only on request",
  staged((_, c) => expect(c.zwp_text_input_manager_v2).toBeUndefined()),
);

test(
  "a field is edited by the input method while its surface is enabled and has the keyboard",
  staged(async (stage, c) => {
    const helper = await stage.join();
    const method = helper.zwp_input_method_manager_v2.getInputMethod(helper.wl_seat);
    const input = c.zwp_text_input_manager_v2.getTextInput(c.wl_seat);
    const [told, heard] = [record(method), record(input)];
    const window = c.toplevel();
    input.enable(window.surface);
    await stage.sync();
    expect(told.take()).toEqual([]);
    await window.map();
    expect([heard.take(), told.take(/activate/)]).toEqual([["enter wl_surface"], ["activate"]]);

    input.setSurroundingText("abc", 3, 1);
    // A terminal is 12 here and 13 there.
    input.setContentType(0x80, 12);
    input.updateState(0, 2);
    await stage.sync();
    expect(told.take()).toEqual(["surroundingText abc 3 1", "textChangeCause 1", "contentType 128 13", "done"]);

    method.setPreeditString("ni", 2, 2);
    method.commit(0);
    method.commit(0);
    method.deleteSurroundingText(1, 0);
    method.commitString("你");
    method.commit(0);
    await stage.sync();
    expect(heard.take()).toEqual([
      "preeditCursor 2",
      "preeditString ni ",
      "preeditString  ",
      "deleteSurroundingText 1 0",
      "commitString 你",
    ]);

    const other = await helper.window();
    other.role.destroy();
    await stage.sync();
    input.disable(window.surface);
    await stage.sync();
    expect(heard.take()).toEqual(["leave wl_surface", "enter wl_surface"]);
    expect(told.take(/activate/)).toEqual(["deactivate", "activate", "deactivate"]);
  }, options),
);
