import { expect, test } from "bun:test";
import { Image } from "../../src/lib/image/image";
import { record } from "../support/actor";
import { hex, staged } from "../support/stage";

test(
  "popups and layer surfaces are listed apart from windows, and can be captured",
  staged(async (stage, c) => {
    const { list } = stage.windows;
    const taskbar = record(c.ext_foreign_toplevel_list_v1);
    const bar = await c.layer({ setSize: [60, 20], setAnchor: [2] }).map(60, 20, 0xff0000ff);
    const window = c.toplevel();
    window.base.setWindowGeometry(10, 10, 80, 80);
    await window.map();
    const popup = await c.popup(window).map(40, 30, 0xff00ff00);
    await c.window();
    expect(list.all.map(({ id, info }) => [id, info.kind, info.namespace, info.pid, info.parent?.id])).toEqual([
      [1_000_001, "layer", "test", process.pid, undefined],
      [1, "window", "", process.pid, undefined],
      [1_000_002, "popup", "", process.pid, 1],
      [2, "window", "", process.pid, undefined],
    ]);
    expect(taskbar.take(/^toplevel/)).toHaveLength(2);
    expect(list.all[1].info.surfaceArea).toEqual({ x: -10, y: -10, width: 100, height: 100 });
    expect(list.all[2].info.geometry).toEqual({ x: 30, y: 30, width: 40, height: 30 });

    const capture = (handle) => {
      using feed = stage.compositor.renderer.open(handle, { cursor: false });
      const image = Image.from(feed.read().pixels);
      return [image.width, image.height, hex(image.pixel(5, 5))];
    };
    expect([list.all[0], list.all[2]].map(capture)).toEqual([
      [60, 20, "0000ff"],
      [40, 30, "00ff00"],
    ]);
    popup.role.destroy();
    bar.role.destroy();
    await c.sync();
    expect(list.all.map(({ id }) => id)).toEqual([1, 2]);
  }),
);
