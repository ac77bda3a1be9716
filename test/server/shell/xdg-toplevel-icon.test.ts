import { expect, test } from "bun:test";
import { Image } from "../../../src/lib/image/image";
import { record } from "../../support/actor";
import { hex, staged } from "../../support/stage";
import { refusedWith } from "../refusal";

const newIcon = (c) => c.xdg_toplevel_icon_manager_v1.createIcon();
const describeIcon = (icon) =>
  icon && [
    icon.name,
    ...icon.images.map(({ pixels, scale }) => `${pixels.width}@${scale} ${hex(Image.from(pixels).pixel(0, 0))}`),
  ];

test(
  "an icon applies at the commit, outlives its objects, and is reset by none or an empty one",
  staged(async (stage, c) => {
    const log = record(c.xdg_toplevel_icon_manager_v1);
    const window = await c.window();
    expect(log.take()).toEqual(["iconSize 32", "iconSize 64", "iconSize 128", "done"]);
    const committed = async () => {
      window.surface.commit();
      await c.sync();
      return describeIcon(stage.windows.active.icon);
    };
    for (const reset of [null, newIcon(c)]) {
      const icon = newIcon(c);
      const buffers = [c.buffer(64, 64, 0xff0000ff), c.buffer(16, 16), c.buffer(16, 16, 0xff00ff00)];
      icon.setName("editor");
      for (const { proxy } of buffers) icon.addBuffer(proxy, 1);
      buffers[1].proxy.destroy();
      c.xdg_toplevel_icon_manager_v1.setIcon(window.role, icon);
      icon.destroy();
      buffers[0].proxy.destroy();
      await c.sync();
      expect(stage.windows.active.icon).toBeNull();
      expect(await committed()).toEqual(["editor", "16@1 00ff00", "64@1 0000ff"]);
      c.xdg_toplevel_icon_manager_v1.setIcon(window.role, reset);
      expect(await committed()).toBeNull();
    }
  }),
);

test(
  "huge pictures are scaled down, and only so many are kept",
  staged(async (stage, c) => {
    const [window, icon] = [c.toplevel(), newIcon(c)];
    for (const side of [600, 601, 602]) icon.addBuffer(c.buffer(side, side).proxy, 1);
    c.xdg_toplevel_icon_manager_v1.setIcon(window.role, icon);
    await window.map();
    expect(describeIcon(stage.windows.active.icon)).toEqual([null, "512@1 ff0000", "512@1 ff0000"]);
  }),
);

test(
  "a picture must be square",
  refusedWith("xdg_toplevel_icon_v1.invalid_buffer", (c) => newIcon(c).addBuffer(c.buffer(16, 17).proxy, 1)),
);

test(
  "a picture must be of wl_shm",
  refusedWith("xdg_toplevel_icon_v1.invalid_buffer", (c) =>
    newIcon(c).addBuffer(c.wp_single_pixel_buffer_manager_v1.createU32RgbaBuffer(0, 0, 0, 0), 1),
  ),
);

test(
  "an icon that a window has cannot change",
  refusedWith("xdg_toplevel_icon_v1.immutable", (c) => {
    const icon = newIcon(c);
    c.xdg_toplevel_icon_manager_v1.setIcon(c.toplevel().role, icon);
    icon.setName("late");
  }),
);

test(
  "a picture must outlive its icon",
  refusedWith("xdg_toplevel_icon_v1.no_buffer", (c) => {
    const { proxy } = c.buffer(16, 16);
    newIcon(c).addBuffer(proxy, 1);
    proxy.destroy();
  }),
);
