import { expect, test } from "bun:test";
import { onPlasma, taskbarOn } from "./support";

test(
  "the address of a window's menu reaches the taskbar, and goes with its object",
  onPlasma(async (stage, c) => {
    const window = c.toplevel();
    const menu = c.org_kde_kwin_appmenu_manager.create(window.surface);
    menu.setAddress(":1.5", "/MenuBar/1");
    await window.map();
    const { log } = await (await taskbarOn(stage)).open();
    menu.setAddress(":1.5", "/MenuBar/2");
    menu.release();
    await c.sync();
    expect(log.take(/^applicationMenu/)).toEqual([
      "applicationMenu :1.5 /MenuBar/1",
      "applicationMenu :1.5 /MenuBar/2",
      "applicationMenu  ",
    ]);
  }),
);
