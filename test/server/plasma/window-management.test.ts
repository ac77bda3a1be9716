import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { OrgKdePlasmaWindowManagement } from "../../../protocols/plasma-window-management";
import { createPipe } from "../../../src/lib/ffi/fd";
import { record } from "../../support/actor";
import { DESKTOP } from "../../support/stage";
import { onPlasma, taskbarOn } from "./support";

const { State } = OrgKdePlasmaWindowManagement;
const GREEN = 0xff00ff00;
const has = ({ log }, name) => (log.last.stateChanged[0] & State[name]) !== 0;

test(
  "a taskbar follows a window through its life",
  onPlasma(async (stage, c) => {
    const window = await c.toplevel({ setTitle: ["Notes"], setAppId: ["notes"] }).map();
    const taskbar = await taskbarOn(stage);
    const task = await taskbar.open();
    expect(task.log.take(/^(?!stateChanged)/)).toEqual([
      `pidChanged ${process.pid}`,
      "titleChanged Notes",
      "appIdChanged notes",
      "geometry 0 0 100 100",
      "clientGeometry 0 0 100 100",
      "virtualDesktopEntered workspace-1",
      "virtualDesktopChanged 0",
      "initialState",
    ]);
    await c.toplevel({ setParent: [window.role], setMinSize: [20, 20], setMaxSize: [20, 20] }).map(20, 20);
    const dialog = await taskbar.open();
    expect([dialog.log.last.parentWindow, has(dialog, "resizable"), has(task, "resizable")]).toEqual([
      [task],
      false,
      true,
    ]);
    task.close();
    await stage.sync();
    expect(window.log.take().at(-1)).toBe("close");
    window.role.destroy();
    await stage.sync();
    expect([task.log.take().at(-1), dialog.log.last.parentWindow]).toEqual(["unmapped", [null]]);
    expect((await taskbar.open("gone")).log.take()).toEqual(["unmapped", "initialState"]);
  }),
);

test.each([
  "minimized",
  "maximized",
  "fullscreen",
  "keepAbove",
  "keepBelow",
  "onAllDesktops",
  "demandsAttention",
  "skiptaskbar",
  "skipswitcher",
])("the state %s can be set and unset", (name) =>
  onPlasma(async (stage, c) => {
    await c.window();
    const task = await (await taskbarOn(stage)).open();
    await c.window();
    for (const on of [true, false]) {
      task.setState(State[name], on ? State[name] : 0);
      await stage.sync();
      expect(has(task, name)).toBe(on);
    }
  })(),
);

test(
  "a window that is kept above covers the active one, and the order is told to new and old taskbars",
  onPlasma(async (stage, c) => {
    const [taskbar, old] = [await taskbarOn(stage), await taskbarOn(stage, 12)];
    await c.window();
    (await taskbar.open()).setState(State.keepAbove, State.keepAbove);
    await c.window(100, 100, GREEN);
    expect([stage.colorAt(50, 50), stage.windows.active]).toEqual(["ff0000", stage.windows.all[0]]);
    const order = record(taskbar.manager.getStackingOrder());
    await stage.sync();
    const uuids = stage.windows.list.all.map(({ identifier }) => identifier).reverse();
    expect(order.take()).toEqual([...uuids.map((uuid) => `window ${uuid}`), "done"]);
    expect(taskbar.log.take(/^stacking/).at(-1)).toBe("stackingOrderChanged2");
    expect(old.log.take().slice(-3)).toEqual([
      "window 2",
      "stackingOrderChanged [2,1]",
      `stackingOrderUuidChanged ${uuids.join(";")}`,
    ]);
  }),
);

test(
  "a bell asks for attention until the window is activated",
  onPlasma(async (stage, c) => {
    const { surface } = await c.window();
    const task = await (await taskbarOn(stage)).open();
    await c.window();
    c.xdg_system_bell_v1.ring(surface);
    await stage.sync();
    expect([has(task, "demandsAttention"), has(task, "active")]).toEqual([true, false]);
    task.setState(State.active, State.active);
    await stage.sync();
    expect([has(task, "demandsAttention"), has(task, "active")]).toEqual([false, true]);
  }),
);

test(
  "a window goes to other desktops with its dialogs, and to another output",
  onPlasma(async (stage, c) => {
    const window = await c.window();
    const taskbar = await taskbarOn(stage);
    const task = await taskbar.open();
    await c.toplevel({ setParent: [window.role] }).map(20, 20, GREEN);
    task.log.take();
    task.requestEnterNewVirtualDesktop();
    task.requestEnterVirtualDesktop("nonsense");
    task.requestLeaveVirtualDesktop("workspace-1");
    await stage.sync();
    expect(task.log.take(/^virtualDesktop[EL]/)).toEqual([
      "virtualDesktopEntered workspace-2",
      "virtualDesktopLeft workspace-1",
    ]);
    expect([stage.colorAt(50, 50), stage.windows.active]).toEqual([DESKTOP, null]);
    stage.screens.add({ width: 200, height: 200 });
    task.setVirtualDesktop(0);
    await stage.sync();
    task.sendToOutput(taskbar.client.outputs()[1]);
    await stage.sync();
    expect([stage.colorAt(50, 50), stage.layout()[0]]).toEqual(["00ff00", "400,0 100x100"]);
  }),
);

test(
  "showing the desktop hides the windows, until it is ended or one is activated",
  onPlasma(async (stage, c) => {
    await c.window();
    const { manager, log, open } = await taskbarOn(stage);
    const task = await open();
    await c.window(100, 100, GREEN);
    const after = async (_) => {
      await stage.sync();
      return [log.last.showDesktopChanged[0], stage.colorAt(50, 50), stage.colorAt(120, 120)];
    };
    expect(await after(manager.showDesktop(1))).toEqual([1, DESKTOP, DESKTOP]);
    expect(await after(manager.showDesktop(0))).toEqual([0, "00ff00", "00ff00"]);
    manager.showDesktop(1);
    expect(await after(task.setState(State.active, State.active))).toEqual([0, "ff0000", "00ff00"]);
  }),
);

test(
  "showing the desktop leaves the focus where it was, also if that is not on the topmost window",
  onPlasma(async (stage, c) => {
    const parent = await c.window();
    await c.toplevel({ setParent: [parent.role] }).map(20, 20, GREEN);
    const { manager } = await taskbarOn(stage);
    await stage.click(5, 5);
    manager.showDesktop(1);
    await stage.sync();
    expect([stage.colorAt(50, 50), stage.windows.active]).toEqual([DESKTOP, null]);
    manager.showDesktop(0);
    await stage.sync();
    expect([stage.colorAt(50, 50), stage.seat.keyboard.focus]).toEqual(["00ff00", c.served(parent.surface)]);
  }),
);

test(
  "a window follows the pointer for a move or a resize, until a click",
  onPlasma(async (stage, c) => {
    const window = await c.window();
    const task = await (await taskbarOn(stage)).open();
    task.requestMove();
    task.requestMove();
    await stage.click(80, 70);
    await stage.moveTo(200, 200);
    expect(stage.layout()).toEqual(["30,20 100x100"]);
    task.requestResize();
    await stage.click(179, 139);
    expect(window.log.take(/^configure /).at(-1)).toBe("configure 150 120 [4]");
  }),
);

test(
  "an icon is passed on by its name, or as a QIcon",
  onPlasma(async (stage, c) => {
    const window = await c.window();
    const task = await (await taskbarOn(stage)).open();
    const give = async (fill) => {
      const icon = c.xdg_toplevel_icon_manager_v1.createIcon();
      fill(icon);
      c.xdg_toplevel_icon_manager_v1.setIcon(window.role, icon);
      window.surface.commit();
      await stage.sync();
      return task.log.take().at(-1);
    };
    expect(await give((icon) => icon.setName("kate"))).toBe("themedIconNameChanged kate");
    expect(await give((icon) => icon.addBuffer(c.buffer(16, 16).proxy, 1))).toBe("iconChanged");
    const [output, input] = createPipe();
    using _output = output;
    task.getIcon(input.number);
    input.close();
    await stage.sync();
    const bytes = readFileSync(output.number);
    expect(Buffer.from(bytes.subarray(4, 38)).swap16().toString("utf16le")).toBe("QPixmapIconEngine");
    expect(bytes.subarray(38, 50).toHex()).toBe("000000010000000189504e47");
    expect(bytes.subarray(-20).toHex()).toBe("ffffffff00000010000000100000000000000001");
  }),
);
