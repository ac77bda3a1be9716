import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";
import { refusedWith } from "./refusal";

test(
  "a surface that inhibits shortcuts gets their keys while it has the keyboard",
  staged(async (stage, c) => {
    stage.seat.addShortcutFilter((event) => event.type === "key" && event.pressed);
    const keys = record(c.wl_seat.getKeyboard());
    const arrives = async () => {
      await stage.type(30);
      return keys.take(/^key /).length > 0;
    };
    const window = await c.window();
    expect(await arrives()).toBe(false);
    const inhibitor = c.zwp_keyboard_shortcuts_inhibit_manager_v1.inhibitShortcuts(window.surface, c.wl_seat);
    const log = record(inhibitor);
    expect([await arrives(), log.take()]).toEqual([true, ["active"]]);
    const other = await c.window();
    expect(await arrives()).toBe(false);
    other.role.destroy();
    expect(await arrives()).toBe(true);
    inhibitor.destroy();
    expect(await arrives()).toBe(false);
  }),
);

test(
  "a surface has one inhibitor",
  refusedWith("zwp_keyboard_shortcuts_inhibit_manager_v1.already_inhibited", (c) => {
    const surface = c.surface();
    c.zwp_keyboard_shortcuts_inhibit_manager_v1.inhibitShortcuts(surface, c.wl_seat);
    c.zwp_keyboard_shortcuts_inhibit_manager_v1.inhibitShortcuts(surface, c.wl_seat);
  }),
);
