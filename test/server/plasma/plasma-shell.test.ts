import { expect, test } from "bun:test";
import { OrgKdePlasmaSurface } from "../../../protocols/plasma-shell";
import { record } from "../../support/actor";
import { DESKTOP } from "../../support/stage";
import { refusedWith } from "../refusal";
import { ALL, onPlasma } from "./support";

const { Role, PanelBehavior } = OrgKdePlasmaSurface;
const [GREEN, BLUE] = [0xff00ff00, 0xff0000ff];

async function part(c, calls, ...look) {
  const window = c.toplevel();
  const plasma = c.org_kde_plasma_shell.getSurface(window.surface);
  for (const [name, args] of Object.entries(calls)) plasma[name](...args);
  return { ...(await window.map(...look)), plasma };
}

test(
  "the desktop stays below windows and a panel above, on every workspace, and a panel takes focus only if it asks",
  onPlasma(async (stage, c) => {
    const panel = await part(c, { setRole: [Role.panel], setPosition: [0, 0] }, 400, 20, BLUE);
    expect([stage.windows.active, panel.log.take(/^configure /).at(-1)]).toEqual([null, "configure 0 0 []"]);
    const window = await c.window();
    await part(c, { setRole: [Role.desktop], setPosition: [0, 0] }, 400, 300, GREEN);
    const colors = () => [10, 50, 200].map((y) => stage.colorAt(50, y));
    expect(colors()).toEqual(["0000ff", "ff0000", "00ff00"]);
    await stage.click(50, 50);
    await stage.click(50, 10);
    expect([...colors(), stage.seat.keyboard.focus]).toEqual(["0000ff", "ff0000", "00ff00", c.served(window.surface)]);
    panel.plasma.setPanelTakesFocus(1);
    await stage.click(50, 10);
    expect(stage.seat.keyboard.focus).toBe(c.served(panel.surface));
    stage.windows.workspaces.activate(stage.windows.workspaces.add());
    expect(colors()).toEqual(["0000ff", "00ff00", "00ff00"]);
  }),
);

test(
  "a window goes where it asks: to a position, to an output, or under the pointer",
  onPlasma(async (stage, c) => {
    stage.screens.add({ width: 200, height: 200 });
    await stage.moveTo(390, 100);
    const { plasma } = await part(c, { setPosition: [70, 80] }, 20, 20);
    await part(c, { openUnderCursor: [] }, 20, 20);
    await part(c, { setOutput: [c.outputs()[1]] }, 20, 20);
    expect(stage.layout()).toEqual(["70,80 20x20", "380,100 20x20", "400,0 20x20"]);
    plasma.setPosition(5, 6);
    await c.sync();
    expect(stage.layout()[0]).toBe("5,6 20x20");
  }),
);

test(
  "an on-screen display shows over a fullscreen window, and a notification does not",
  onPlasma(async (stage, c) => {
    await c.toplevel({ setFullscreen: [null] }).map(400, 300);
    await part(c, { setRole: [Role.onscreendisplay], setPosition: [0, 0] }, 20, 20, GREEN);
    await part(c, { setRole: [Role.notification], setPosition: [50, 0] }, 20, 20, GREEN);
    expect([stage.colorAt(5, 5), stage.colorAt(55, 5)]).toEqual(["00ff00", "ff0000"]);
  }),
);

test(
  "a panel hides until the pointer touches its edge, unless it is at none",
  onPlasma(async (stage, c) => {
    const calls = { setRole: [Role.panel], setPanelBehavior: [PanelBehavior.autoHide], setPosition: [100, 280] };
    const { plasma } = await part(c, calls, 200, 20, BLUE);
    const log = record(plasma);
    plasma.panelAutoHideHide();
    await stage.moveTo(150, 290);
    await stage.moveTo(50, 299);
    expect([log.take(), stage.colorAt(150, 290)]).toEqual([["autoHiddenPanelHidden"], DESKTOP]);
    await stage.moveTo(150, 299);
    expect([log.take(), stage.colorAt(150, 290)]).toEqual([["autoHiddenPanelShown"], "0000ff"]);
    plasma.panelAutoHideHide();
    plasma.panelAutoHideShow();
    plasma.setPosition(100, 100);
    plasma.panelAutoHideHide();
    await c.sync();
    expect(log.take().map((line) => line.slice(15))).toEqual(["Hidden", "Shown", "Shown"]);
  }),
);

test(
  "only a panel that hides may ask to",
  refusedWith(
    "org_kde_plasma_surface.panel_not_auto_hide",
    (c) => c.org_kde_plasma_shell.getSurface(c.surface()).panelAutoHideHide(),
    ALL,
  ),
);
