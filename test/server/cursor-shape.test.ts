import { expect, test } from "bun:test";
import { WpCursorShapeDeviceV1 } from "../../protocols/cursor-shape-v1";
import { CURSOR_SHAPES } from "../../src/lib/server/seat/cursor";
import { staged } from "../support/stage";
import { refusedWith } from "./refusal";

const { Shape } = WpCursorShapeDeviceV1;

test("the names are those of the protocol", () => {
  const { entries } = WpCursorShapeDeviceV1.enums.find(({ name }) => name === "shape");
  expect(CURSOR_SHAPES.map((name) => entries[name.replaceAll("-", "_")])).toEqual(Object.values(entries));
});

test(
  "the client under the pointer names its cursor, until it draws one or the pointer leaves",
  staged(async (stage, c) => {
    await c.window();
    const pointer = c.wl_seat.getPointer();
    const device = c.wp_cursor_shape_manager_v1.getPointer(pointer);
    const after = async (act) => {
      await act();
      await c.sync();
      return stage.seat.pointer.cursorShape;
    };
    expect(await after(() => device.setShape(0, Shape.text))).toBeNull();
    await stage.moveTo(5, 5);
    expect(await after(() => device.setShape(0, Shape.text))).toBe("text");
    expect(await after(() => pointer.setCursor(0, null, 0, 0))).toBeNull();
    expect(await after(() => device.setShape(0, Shape.allResize))).toBe("all-resize");
    expect(await after(() => stage.moveTo(300, 200))).toBeNull();
  }),
);

test.each([
  [2, 0],
  [2, 37],
  [1, Shape.dndAsk],
])("version %d has no shape %d", (version, shape) =>
  refusedWith("wp_cursor_shape_device_v1.invalid_shape", (c) =>
    c.bind("wp_cursor_shape_manager_v1", version).getPointer(c.wl_seat.getPointer()).setShape(0, shape),
  )(),
);
