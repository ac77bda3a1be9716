import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

const [KEY_A, BACKSPACE_KEYSYM] = [30, 0xff08];
const options = { offer: ["zwp_input_method_v1", "zwp_text_input_manager_v2"] };

async function inputMethod(stage) {
  const told = record((await stage.join()).zwp_input_method_v1);
  await stage.sync();
  return { told, context: told.last.activate[0] };
}

test(
  "it edits a field of text-input v2, request for event",
  staged(async (stage, c) => {
    const input = c.zwp_text_input_manager_v2.getTextInput(c.wl_seat);
    const { surface } = await c.window();
    input.enable(surface);
    input.setContentType(0, 12);
    input.setPreferredLanguage("de");
    input.updateState(0, 1);
    await c.sync();
    const { told, context } = await inputMethod(stage);
    expect(told.take().slice(1)).toEqual(["contentType 0 12", "preferredLanguage de", "commitState"]);
    const heard = record(input);
    context.preeditStyling(0, 2, 5);
    context.preeditString(1, "ni", "n");
    context.deleteSurroundingText(-2, 3);
    context.commitString(1, "你");
    context.keysym(1, 0, BACKSPACE_KEYSYM, 1, 0);
    await stage.sync();
    expect(heard.take()).toEqual([
      "preeditStyling 0 2 5",
      "preeditString ni n",
      "deleteSurroundingText 2 1",
      "commitString 你",
      "keysym 65288 1 0",
    ]);
    input.disable(surface);
    await stage.sync();
    context.commitString(1, "late");
    await stage.sync();
    expect([told.take(), heard.take()]).toEqual([["deactivate zwp_input_method_context_v1"], []]);
  }, options),
);

test(
  "it edits a field of text-input v3, and passes on keys that it has grabbed",
  staged(async (stage, c) => {
    const input = c.zwp_text_input_manager_v3.getTextInput(c.wl_seat);
    await c.window();
    input.enable();
    input.commit();
    const heard = record(input, c.wl_seat.getKeyboard());
    await c.sync();
    const { context } = await inputMethod(stage);
    heard.take();
    const grabbed = record(context.grabKeyboard());
    await stage.type(KEY_A);
    expect([grabbed.take(/^key /), heard.take(/^key /)]).toEqual([["key 30 1", "key 30 0"], []]);
    context.deleteSurroundingText(-1, 1);
    context.commitString(1, "x");
    context.keysym(1, 0, BACKSPACE_KEYSYM, 1, 0);
    context.key(0, 0, KEY_A, 1);
    context.destroy();
    await stage.sync();
    expect(heard.take(/^(key |commit|delete)/)).toEqual([
      "commitString x",
      "deleteSurroundingText 1 0",
      "key 14 1",
      "key 14 0",
      "key 30 1",
      "key 30 0",
    ]);
  }, options),
);
