import { expect, test } from "bun:test";
import { XdgToplevel } from "../../protocols/xdg-shell";
import { record } from "../support/actor";
import { DESKTOP, staged } from "../support/stage";

const [RED, GREEN, BLUE] = [0xffff0000, 0xff00ff00, 0xff0000ff];
const lastConfigure = ({ log }) => log.take(/^configure /).at(-1);

test(
  "windows go on the first free step of a stair, within the output, and a dialog over its parent",
  staged(async (stage, c) => {
    const [, second] = [await c.window(), await c.window(), await c.window()];
    second.role.destroy();
    const fourth = await c.window();
    await c.window(350, 500);
    await c.toplevel({ setParent: [fourth.role] }).map(20, 20);
    expect(stage.layout().sort()).toEqual([
      "0,0 100x100",
      "32,32 100x100",
      "50,0 350x500",
      "64,64 100x100",
      "72,72 20x20",
    ]);
  }),
);

test(
  "a new window gets focus, a click or a touch focuses and raises, and focus falls to the topmost",
  staged(async (stage, c) => {
    const [first, second] = [await c.window(100, 100, RED), await c.window(100, 100, GREEN)];
    const front = () => [stage.colorAt(50, 50), stage.seat.keyboard.focus.resource.id];
    expect(front()).toEqual(["00ff00", second.surface.id]);
    await stage.click(5, 5);
    expect(front()).toEqual(["ff0000", first.surface.id]);
    expect([first, second].map(lastConfigure)).toEqual(["configure 0 0 [4]", "configure 0 0 []"]);
    await stage.input({ type: "touchDown", id: 0, position: { x: 120, y: 120 } });
    await stage.click(300, 250);
    expect(front()).toEqual(["00ff00", second.surface.id]);
    second.role.destroy();
    await c.sync();
    expect(front()).toEqual(["ff0000", first.surface.id]);
  }),
);

test(
  "a dialog stays above its parent, even one that it gets late, and raises it",
  staged(async (stage, c) => {
    const [dialog, parent] = [await c.window(50, 50, GREEN), await c.window(100, 100, RED)];
    dialog.role.setParent(parent.role);
    await c.sync();
    expect(stage.colorAt(40, 40)).toBe("00ff00");
    await c.window(100, 100, BLUE);
    expect(stage.colorAt(70, 70)).toBe("0000ff");
    await stage.click(5, 5);
    expect([stage.colorAt(40, 40), stage.colorAt(70, 70)]).toEqual(["00ff00", "ff0000"]);
  }),
);

test(
  "maximize and fullscreen return to what was before",
  staged(async (stage, c) => {
    await c.layer({ setSize: [0, 20], setAnchor: [13], setExclusiveZone: [20] }).map(400, 20, BLUE);
    const window = await c.window();
    stage.windows.active.moveTo({ x: 30, y: 40 });
    for (const [request, configure, size, geometry, corner] of [
      ["setMaximized", "400 280 [1,4]", [400, 280], "0,20 400x280", "0000ff"],
      ["setFullscreen", "400 300 [2,4]", [200, 100], "100,100 200x100", "000000"],
      ["unsetFullscreen", "400 280 [1,4]", [400, 280], "0,20 400x280", "0000ff"],
      ["unsetMaximized", "100 100 [4]", [100, 100], "30,40 100x100", "0000ff"],
    ]) {
      window.role[request](...(request === "setFullscreen" ? [null] : []));
      await window.answer(...size);
      const seen = [lastConfigure(window), ...stage.layout(), stage.colorAt(0, 0)];
      expect(seen).toEqual([`configure ${configure}`, geometry, corner]);
    }
  }),
);

test(
  "a window can be fullscreen from its first frame, on the output that it names",
  staged(async (stage, c) => {
    stage.screens.add({ width: 200, height: 100 });
    await c.sync();
    const window = await c.toplevel({ setFullscreen: [c.outputs()[1]] }).map(200, 100);
    expect(window.log.take().slice(0, 3)).toEqual([
      "wmCapabilities [2,3,4]",
      "configureBounds 200 100",
      "configure 200 100 [2,4]",
    ]);
    expect(stage.layout()).toEqual(["400,0 200x100"]);
  }),
);

test(
  "a minimized window is hidden and suspended",
  staged(async (stage, c) => {
    const window = await c.window();
    window.role.setMinimized();
    await c.sync();
    expect([stage.colorAt(5, 5), stage.seat.keyboard.focus]).toEqual([DESKTOP, null]);
    expect(lastConfigure(window)).toBe("configure 0 0 [9]");
  }),
);

/** A window of 100x100 at 100,100, pressed in its middle. */
async function pressed(stage, c) {
  const pointer = record(c.wl_seat.getPointer());
  const window = await c.toplevel({ setMinSize: [60, 0], setMaxSize: [0, 115] }).map();
  stage.windows.active.moveTo({ x: 100, y: 100 });
  await stage.moveTo(150, 150);
  await stage.press();
  return [window, pointer.last.button[0]];
}

test(
  "a window follows an interactive move, but not one with a stale serial",
  staged(async (stage, c) => {
    const [window, serial] = await pressed(stage, c);
    window.role.move(c.wl_seat, serial);
    await stage.moveTo(170, 140);
    await stage.release();
    window.role.move(c.wl_seat, serial);
    await stage.moveTo(10, 10);
    expect(stage.layout()).toEqual(["120,90 100x100"]);
  }),
);

test.each([
  ["right", [10, 10], "100,100 110x100"],
  ["bottomRight", [-70, 70], "100,100 60x115"],
  ["topLeft", [-10, 20], "90,120 110x80"],
  ["left", [70, 0], "140,100 60x100"],
])("an interactive resize by the %s edge and %j keeps the other edges and the limits", (edge, [x, y], expected) =>
  staged(async (stage, c) => {
    const [window, serial] = await pressed(stage, c);
    window.role.resize(c.wl_seat, serial, XdgToplevel.ResizeEdge[edge]);
    await stage.moveTo(150 + x, 150 + y);
    const [width, height] = window.log.last.configure;
    expect(lastConfigure(window)).toEndWith("[3,4]");
    await stage.release();
    await window.answer(width, height);
    expect([lastConfigure(window), ...stage.layout()]).toEqual([`configure ${width} ${height} [4]`, expected]);
  })(),
);

test(
  "an overlay that insists keeps the keyboard, and a bar gets it only on demand",
  staged(async (stage, c) => {
    const layer = (mode, setAnchor) =>
      c.layer({ setSize: [20, 20], setAnchor, setKeyboardInteractivity: [mode] }).map(20, 20);
    const [bar, , window] = [await layer(2, [10]), await layer(0, [6]), await c.window()];
    const focus = () => stage.seat.keyboard.focus.resource.id;
    await stage.click(5, 295);
    expect(focus()).toBe(window.surface.id);
    await stage.click(395, 295);
    expect(focus()).toBe(bar.surface.id);
    const overlay = await layer(1, [9]);
    await stage.click(5, 5);
    expect(focus()).toBe(overlay.surface.id);
    overlay.role.destroy();
    await c.sync();
    expect(focus()).toBe(window.surface.id);
  }),
);

test.each([
  ["maximized", "configure 400 300 [1,4]", "configure 0 0 [4]"],
  ["fullscreen", "configure 400 300 [2,4]", "configure 400 300 [2,4]"],
])(
  "with the initial state %s, windows start so from their first frame, but dialogs do not",
  (initialState, first, fixed) =>
    staged(
      async (stage, c) => {
        const firstConfigure = async (calls) => {
          const window = await c.toplevel(calls).map();
          return Object.assign(window, { first: window.log.take(/^configure /)[0] });
        };
        const window = await firstConfigure({});
        expect([window.first, stage.windows.active.states[initialState]]).toEqual([first, true]);
        expect((await firstConfigure({ setParent: [window.role] })).first).toBe("configure 0 0 [4]");
        expect((await firstConfigure({ setMinSize: [100, 100], setMaxSize: [100, 100] })).first).toBe(fixed);
      },
      { initialState },
    )(),
);
