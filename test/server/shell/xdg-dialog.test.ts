import { expect, test } from "bun:test";
import { staged } from "../../support/stage";
import { refusedWith } from "../refusal";

test(
  "a click on the parent of a modal dialog focuses the dialog, and only while it is modal",
  staged(async (stage, c) => {
    const parent = await c.window();
    const child = await c.toplevel({ setParent: [parent.role] }).map(20, 20);
    const dialog = c.xdg_wm_dialog_v1.getXdgDialog(child.role);
    const focusAfterClick = async () => {
      await stage.click(5, 5);
      return stage.seat.keyboard.focus === c.served(child.surface) ? "dialog" : "parent";
    };
    expect(await focusAfterClick()).toBe("parent");
    dialog.setModal();
    expect(await focusAfterClick()).toBe("dialog");
    dialog.unsetModal();
    expect(await focusAfterClick()).toBe("parent");
    dialog.setModal();
    dialog.destroy();
    expect(await focusAfterClick()).toBe("parent");
    c.xdg_wm_dialog_v1.getXdgDialog(child.role).setModal();
    expect(await focusAfterClick()).toBe("dialog");
    child.role.setParent(null);
    await c.sync();
    expect(stage.windows.all.map(({ modal }) => modal)).toEqual([false, false]);
  }),
);

test(
  "a window is a dialog once",
  refusedWith("xdg_wm_dialog_v1.already_used", (c) => {
    const { role } = c.toplevel();
    c.xdg_wm_dialog_v1.getXdgDialog(role);
    c.xdg_wm_dialog_v1.getXdgDialog(role);
  }),
);
