import { expect, test } from "bun:test";
import { record } from "../../support/actor";
import { DESKTOP, staged } from "../../support/stage";

async function pagerOn(c) {
  const manager = c.ext_workspace_manager_v1;
  const log = record(manager);
  await c.sync();
  const commit = () => c.sync(manager.commit());
  return {
    manager,
    log,
    commit,
    group: log.made.ext_workspace_group_handle_v1[0],
    handle: (index) => log.made.ext_workspace_handle_v1[index],
  };
}

test(
  "a pager learns of the workspace and of the outputs, also of those that it binds late or that come and go",
  staged(async (stage, c) => {
    const { log } = await pagerOn(c);
    expect(log.take()).toEqual([
      "workspaceGroup ext_workspace_group_handle_v1",
      "capabilities 1",
      "workspace ext_workspace_handle_v1",
      "name 1",
      "capabilities 5",
      "coordinates [0]",
      "state 1",
      "workspaceEnter ext_workspace_handle_v1",
      "done",
    ]);
    const screen = stage.screens.add({ width: 100, height: 100 });
    await c.sync();
    log.take();
    c.outputs();
    await c.sync();
    stage.screens.remove(screen);
    await c.sync();
    expect(log.take(/^output/)).toEqual(["outputEnter wl_output", "outputEnter wl_output", "outputLeave wl_output"]);
  }),
);

test(
  "switching waits for the commit, and hides, suspends and unfocuses the windows that stay behind",
  staged(async (stage, c) => {
    const window = await c.window();
    const { log, commit, group, handle } = await pagerOn(c);
    group.createWorkspace("mail");
    await commit();
    log.take();
    handle(1).activate();
    await c.sync();
    expect([log.take(), stage.colorAt(5, 5)]).toEqual([[], "ff0000"]);
    await commit();
    expect(log.take()).toEqual(["state 0", "state 1", "done"]);
    expect([stage.colorAt(5, 5), stage.seat.keyboard.focus, window.log.take().at(-1)]).toEqual([
      DESKTOP,
      null,
      "configure 0 0 [9]",
    ]);

    await c.window(50, 50, 0xff00ff00);
    expect(stage.colorAt(5, 5)).toBe("00ff00");
    stage.windows.activate(stage.windows.all[0]);
    await c.sync();
    expect([stage.windows.workspaces.active.name, stage.colorAt(5, 5)]).toEqual(["1", "ff0000"]);
    expect(stage.seat.keyboard.focus).toBe(c.served(window.surface));
  }),
);

test(
  "a removed workspace hands over its windows, and the last one stays",
  staged(async (stage, c) => {
    await c.window();
    const { manager, log, commit, group, handle } = await pagerOn(c);
    group.createWorkspace("mail");
    await commit();
    log.take();
    handle(0).remove();
    handle(1).remove();
    await commit();
    expect(log.take()).toEqual([
      "workspaceLeave ext_workspace_handle_v1",
      "removed",
      "coordinates [0]",
      "state 1",
      "done",
    ]);
    expect([stage.windows.workspaces.all.map(({ name }) => name), stage.colorAt(5, 5)]).toEqual([["mail"], "ff0000"]);
    for (let count = 0; count < 100; count++) group.createWorkspace("");
    await commit();
    expect(stage.windows.workspaces.all).toHaveLength(64);
    manager.stop();
    await c.sync();
    expect(log.take().at(-1)).toBe("finished");
  }),
);
