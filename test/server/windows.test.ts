// What clients learn of each other's windows, and can do to them.

import { expect, test } from "bun:test";
import { record } from "../support/actor";
import { staged } from "../support/stage";

test(
  "wlr-foreign-toplevel lists a window through its life, and controls it",
  staged(async (stage, c) => {
    const taskbar = await stage.join();
    taskbar.outputs();
    const log = record(taskbar.zwlr_foreign_toplevel_manager_v1);
    const window = await c.toplevel({ setTitle: ["Notes"], setAppId: ["notes"] }).map();
    expect(log.take().slice(1).sort()).toEqual([
      "appId notes",
      "done",
      "outputEnter wl_output",
      "state [2]",
      "title Notes",
    ]);
    const [handle] = log.made.zwlr_foreign_toplevel_handle_v1;
    for (const [request, args, state] of [
      ["setMaximized", [], "[0,2]"],
      ["setFullscreen", [null], "[2,3]"],
      ["unsetFullscreen", [], "[0,2]"],
      ["unsetMaximized", [], "[2]"],
      ["setMinimized", [], "[1]"],
      ["activate", [taskbar.wl_seat], "[2]"],
    ]) {
      handle[request](...args);
      await stage.sync();
      expect([request, ...log.take().slice(-2)]).toEqual([request, `state ${state}`, "done"]);
    }
    const dialog = await c.toplevel({ setParent: [window.role] }).map();
    expect(log.last.parent).toEqual([handle]);
    dialog.role.destroy();
    handle.close();
    await stage.sync();
    expect(window.log.take().at(-1)).toBe("close");
    window.role.destroy();
    await stage.sync();
    expect(log.take(/^closed/)).toHaveLength(2);
  }),
);

test(
  "ext-foreign-toplevel-list follows titles, and names no new window after stop",
  staged(async (_, c) => {
    const window = await c.toplevel({ setTitle: ["old"], setAppId: ["app"] }).map();
    const log = record(c.ext_foreign_toplevel_list_v1);
    c.ext_foreign_toplevel_list_v1.stop();
    window.role.setTitle("new");
    await c.window();
    window.role.destroy();
    await c.sync();
    expect(log.take(/^(?!identifier)/).join("|")).toBe(
      "toplevel ext_foreign_toplevel_handle_v1|title old|appId app|done|finished|title new|done|closed",
    );
    expect(log.last.identifier[0]).toMatch(/^[ -~]{1,32}$/);
  }),
);

test(
  "an activation token passes focus, once",
  staged(async (stage, c) => {
    const [first, second] = [await c.window(), await c.window()];
    const request = c.xdg_activation_v1.getActivationToken();
    request.commit();
    const [token] = await request.next("done");
    c.xdg_activation_v1.activate(token, first.surface);
    c.xdg_activation_v1.activate(token, second.surface);
    c.xdg_activation_v1.activate("made up", second.surface);
    await c.sync();
    expect(stage.seat.keyboard.focus).toBe(c.served(first.surface));
  }),
);

test(
  "xdg-foreign makes one client's window the parent of another's, until the export ends",
  staged(async (stage, c) => {
    const exported = c.zxdg_exporter_v2.exportToplevel((await c.window(300, 200)).surface);
    const [handle] = await exported.next("handle");
    const portal = await stage.join();
    const imports = [handle, "made up"].map((name) => portal.zxdg_importer_v2.importToplevel(name));
    const [log, dialog] = [record(...imports), portal.toplevel()];
    imports[0].setParentOf(dialog.surface);
    await dialog.map();
    await stage.click(5, 5);
    expect([stage.layout(), log.take()]).toEqual([["0,0 300x200", "100,50 100x100"], ["destroyed"]]);
    exported.destroy();
    await stage.click(5, 5);
    expect([stage.layout(), log.take()]).toEqual([["100,50 100x100", "0,0 300x200"], ["destroyed"]]);
  }),
);

test(
  "decorations are the server's whatever the client wishes, and no frame is drawn",
  staged(async (stage, c) => {
    const window = c.toplevel();
    const decoration = c.zxdg_decoration_manager_v1.getToplevelDecoration(window.role);
    const log = record(decoration, window.base);
    window.surface.commit();
    decoration.setMode(1);
    await window.answer();
    expect(log.take().slice(0, 4)).toEqual(["configure 2", "configure", "configure 2", "configure"]);
    expect(new Set(stage.picture().words).size).toBe(2);
  }),
);
