import { expect, test } from "bun:test";
import { record } from "../../support/actor";
import { DESKTOP } from "../../support/stage";
import { onPlasma } from "./support";

test(
  "a pager lists, adds, switches and removes desktops",
  onPlasma(async (stage, c) => {
    await c.window();
    const manager = c.org_kde_plasma_virtual_desktop_management;
    const log = record(manager);
    manager.requestCreateVirtualDesktop("last", 99);
    manager.requestCreateVirtualDesktop("first", 2 ** 32 - 1);
    await c.sync();
    expect(log.take(/^(?!done)/)).toEqual([
      "rows 1",
      "desktopCreated workspace-1 0",
      "desktopCreated workspace-2 1",
      "desktopCreated workspace-3 0",
    ]);
    const [original, last, unknown] = ["workspace-1", "workspace-2", "x"].map((id) => manager.getVirtualDesktop(id));
    const logs = [original, last, unknown].map((desktop) => record(desktop));
    last.requestActivate();
    await c.sync();
    expect(logs.map(({ take }) => take())).toEqual([
      ["desktopId workspace-1", "name 1", "activated", "done", "deactivated", "done"],
      ["desktopId workspace-2", "name last", "done", "activated", "done"],
      ["removed"],
    ]);
    expect(stage.colorAt(5, 5)).toBe(DESKTOP);
    manager.requestRemoveVirtualDesktop("workspace-2");
    last.requestActivate();
    await c.sync();
    expect([log.take(), logs[1].take().at(-1)]).toEqual([["desktopRemoved workspace-2", "done"], "removed"]);
    expect(stage.colorAt(5, 5)).toBe("ff0000");
  }),
);
