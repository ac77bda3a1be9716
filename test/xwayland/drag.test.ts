import { expect, test } from "bun:test";
import { startSession } from "wltk/testing";
import { tempFolder } from "../support/run";
import { SAMPLES } from "../support/samples";

const SIDES = {
  X11: { GDK_BACKEND: "x11", QT_QPA_PLATFORM: "xcb" },
  Wayland: { GDK_BACKEND: "wayland", QT_QPA_PLATFORM: "wayland" },
};

async function open(session, folder, name, side, x) {
  const argv = SAMPLES[name](folder).map((word) =>
    side === "X11" ? word.replace("platform=wayland", "platform=x11") : word,
  );
  const others = session.windows;
  const env = { ...SIDES[side], QT_QUICK_BACKEND: "software", NO_AT_BRIDGE: "1", GTK_A11Y: "none" };
  await session.launch(name === "Chromium" ? ["unshare", "-nc", ...argv] : argv, { env });
  const window = await session.window((one) => !others.includes(one) && one.title === "sample");
  await window.move({ x, y: 20 });
  return window;
}

test.each([
  ["GTK 3", "X11", "Qt 6", "Wayland"],
  ["GTK 3", "Wayland", "Qt 6", "X11"],
  ["Qt 6", "X11", "Qt 6", "Wayland"],
  ["Chromium", "X11", "Qt 6", "Wayland"],
])("a drag from %s on %s drops its text in %s on %s", async (from, fromSide, to, toSide) => {
  using folder = tempFolder();
  await using session = await startSession({ xwayland: true, timeout: 60_000, artifacts: folder.path });
  const target = await open(session, folder, to, toSide, 600);
  const source = await open(session, folder, from, fromSide, 20);
  await session.idle();
  // Where GTK puts the text of its entry, which is selected from the start.
  const titleBar = fromSide === "Wayland" ? 37 : 0;
  await source.drag({ x: 30, y: (source.geometry.height + titleBar) / 2 }, { x: 200, y: 150 }, { onto: target });
  await session.waitFor(() => target.title !== "sample");
  expect(target.title).toBe("payload");
  if (fromSide === "Wayland") await session.message("wl_data_source.dnd_finished");
});

test("a drag on to an X11 window that takes no drops is cancelled", async () => {
  using folder = tempFolder();
  await using session = await startSession({ xwayland: true, timeout: 60_000, artifacts: folder.path });
  await session.launch(["xterm", "-geometry", "+600+20", "-e", "cat"]);
  const xterm = await session.window();
  const source = await open(session, folder, "Qt 6", "Wayland", 20);
  await source.drag({ x: 30, y: 150 }, { x: 100, y: 100 }, { onto: xterm });
  await session.message("wl_data_source.cancelled");
  expect(session.messages("wl_data_source.dnd_drop_performed")).toEqual([]);
});
