import { type WpCursorShapeDeviceV1, WpCursorShapeManagerV1 } from "../../../../protocols/cursor-shape-v1";
import { Global } from "../core/global";
import * as internal from "../core/internal";
import type { Resource } from "../core/resource";
import { ServedTool } from "../tablet/tool";
import { CURSOR_SHAPES, type CursorShape } from "./cursor";
import { displayOf, type Seat } from "./seat";

const SHAPES_IN_VERSION_1 = 34;

/** wp_cursor_shape_manager_v1: lets a client name its cursor in place of drawing it. The result is `pointer.cursorShape`. */
export class CursorShapes extends Global<WpCursorShapeManagerV1> {
  readonly #seat: Seat;

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), WpCursorShapeManagerV1, { version: 2 });
    this.#seat = seat;
  }

  protected override bind(manager: Resource<WpCursorShapeManagerV1>): void {
    const { pointer } = this.#seat;
    const { client } = manager;
    manager.handle({
      getPointer: (device) =>
        serve(device, (shape) => pointer.focus?.client === client && pointer[internal.setCursor]("default", shape)),
      getTabletToolV2: (device, tool) =>
        serve(
          device,
          (shape) => tool.owner(ServedTool)?.hasCursor(client) && pointer[internal.setCursor]("default", shape),
        ),
    });
  }
}

function serve(device: Resource<WpCursorShapeDeviceV1>, set: (shape: CursorShape) => void): void {
  device.handle({
    setShape: (_serial, value) => {
      const shape = device.version > 1 || value <= SHAPES_IN_VERSION_1 ? CURSOR_SHAPES[value - 1] : undefined;
      if (!shape) throw device.error("invalidShape", `there is no shape ${value}`);
      set(shape);
    },
  });
}
