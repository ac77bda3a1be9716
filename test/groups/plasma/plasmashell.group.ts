// The tests share one plasmashell, which takes seconds to start. Each leaves a picture in test-results/plasma.

import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { connect } from "../../../src/lib/client/index";
import { Host } from "../../../src/lib/host/index";
import { Image } from "../../../src/lib/image/image";
import { Button } from "../../../src/lib/server/index";
import { actorOn } from "../../support/actor";
import { ROOT } from "../../support/run";

const PICTURES = `${ROOT}/test-results/plasma`;
const PATIENCE = 100_000;
const MAGENTA = 0xffff00ff;
const ENV = {
  XDG_CURRENT_DESKTOP: "KDE",
  KDE_SESSION_VERSION: "6",
  XDG_MENU_PREFIX: "plasma-",
  QT_QPA_PLATFORM: "wayland",
  QT_QUICK_BACKEND: "software",
  LANG: "C.UTF-8",
};

mkdirSync(PICTURES, { recursive: true });
const outputs = [{ width: 1280, height: 720 }];
const effects = { names: ["blur", "contrast"] };
const host = await Host.start({ like: "plasma", outputs, effects, dbus: "private", tempHome: true });
const { display, windows, renderer } = host.compositor;
const feed = renderer.openDesktop();
const troubles = [];
for (const event of ["fault", "violation"]) display.on(event, (error) => troubles.push(error));

const run = (...argv) => host.run(argv, { env: ENV, stdio: ["ignore", "ignore", "ignore"] });
const picture = () => Image.from(feed.read().pixels);
const save = (name) => picture().save(`${PICTURES}/${name}.png`);
const layer = (namespace) => windows.list.all.find(({ info }) => info.namespace === namespace)?.info;

async function until(probe) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await Bun.sleep(100)) {
    const result = await probe();
    if (result) return result;
  }
  await save("failure");
  throw new Error(`gave up on ${probe}; see ${PICTURES}/failure.png`);
}

function click(position) {
  const { seat } = host.compositor;
  seat.input({ type: "motion", position });
  for (const pressed of [true, false]) seat.input({ type: "button", button: Button.left, pressed });
}

/** The points of an area, a few pixels apart, each with its colour. */
function sample({ x, y, width, height }) {
  const shot = picture();
  const steps = (start, length) => Array.from({ length: length >> 2 }, (_, index) => start + 4 * index);
  return steps(y, height).flatMap((y) => steps(x, width).map((x) => ({ x, y, color: shot.pixel(x, y).join() })));
}

const colorsIn = (area) => new Set(sample(area).map(({ color }) => color)).size;

/** The middle of the panel's button that has the magenta icon. */
function magentaTask() {
  const points = sample(layer("dock").geometry).filter(({ color }) => color === "255,0,255,255");
  return points[points.length >> 1];
}

beforeAll(async () => {
  run("plasmashell", "--no-respawn");
  await until(() => layer("desktop") && layer("dock"));
}, 120_000);

afterEach(() => expect(troubles).toEqual([]));
afterAll(() => host[Symbol.asyncDispose]());

test("it shows a wallpaper and a panel, which windows keep clear of", async () => {
  // The root leaves out Debian's wallpapers. This one has squares, which show the blur.
  const wallpaper = new Image({ width: 1280, height: 720 });
  const colorOf = (x, y) => (((x >> 5) ^ (y >> 5)) & 1 ? 0xff205080 : 0xffe0a040);
  const words = Uint32Array.from({ length: 1280 * 720 }, (_, index) => colorOf(index % 1280, index / 1280));
  wallpaper.data.set(new Uint8Array(words.buffer));
  await wallpaper.save("/tmp/wallpaper.png");
  // It fails until the shell is on the bus.
  await until(async () => (await run("plasma-apply-wallpaperimage", "/tmp/wallpaper.png").exited) === 0);
  await until(() => [16, 48].every((x) => picture().pixel(x, 16).join() === wallpaper.pixel(x, 16).join()));
  await until(() => colorsIn({ x: 1180, y: 680, width: 60, height: 24 }) > 10);
  const { workArea, screens } = host.compositor;
  expect(workArea.usableArea(screens.outputs[0]).height).toBeWithin(660, 700);
  await save("desktop");
});

test("its task manager lists a window with its icon, and activates it", async () => {
  using connection = await connect({ fd: display.connect().take() });
  const c = actorOn(connection);
  const [toplevel, icon] = [c.toplevel({ setTitle: ["Magenta"] }), c.xdg_toplevel_icon_manager_v1.createIcon()];
  icon.addBuffer(c.buffer(64, 64, MAGENTA).proxy, 1);
  c.xdg_toplevel_icon_manager_v1.setIcon(toplevel.role, icon);
  await toplevel.map(300, 200, 0xff336699);
  const window = windows.active;
  await until(magentaTask);
  run("foot");
  await until(() => windows.active.shell.appId === "foot");
  const isDark = ({ color }) => Number.parseInt(color, 10) < 60;
  const footIcon = ({ x, y }) => sample({ x: x + 32, y: y - 8, width: 32, height: 16 }).some(isDark);
  await until(() => magentaTask() && footIcon(magentaTask()));
  await save("tasks");
  click(magentaTask());
  await until(() => windows.active === window);
  await save("activated");
});

test("its launcher opens above the panel, with the keyboard", async () => {
  const panel = layer("dock").geometry;
  click({ x: panel.x + 32, y: panel.y + panel.height / 2 });
  const launcher = await until(() => windows.active?.shell.appId === "org.kde.plasmashell" && windows.active);
  await until(() => colorsIn(launcher.geometry) > 100);
  const { x, y, height } = launcher.geometry;
  expect([x < 20, Math.abs(y + height - panel.y) < 20, launcher.rules.level]).toEqual([true, true, "panel"]);
  await save("launcher");
  expect(host.compositor.seat.keyboard.focus).toBe(launcher.shell.surface);
});
