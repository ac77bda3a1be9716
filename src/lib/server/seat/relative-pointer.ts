import {
  ZwpRelativePointerManagerV1,
  type ZwpRelativePointerV1,
} from "../../../../protocols/relative-pointer-unstable-v1";
import { Global } from "../core/global";
import { SharedObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { splitWords } from "../core/time";
import { displayOf, type Seat } from "./seat";

/** zwp_relative_pointer_manager_v1: tells the client under the pointer how far the device moved. */
export class RelativePointers extends Global<ZwpRelativePointerManagerV1> {
  readonly #pointers = new SharedObject<ZwpRelativePointerV1>().destroyWith(this);

  constructor(seat: Seat) {
    super(displayOf(seat, new.target), ZwpRelativePointerManagerV1, { version: 1 });
    this.onDestroy(
      seat.pointer.on("motion", ({ x, y }, unaccelerated) => {
        if (x === 0 && y === 0) return;
        const microseconds = splitWords(Math.floor(seat.eventTime * 1000));
        this.#pointers.sendTo(
          seat.pointer.focus?.client,
          "relativeMotion",
          ...microseconds,
          x,
          y,
          unaccelerated.x,
          unaccelerated.y,
        );
      }),
    );
  }

  protected override bind(resource: Resource<ZwpRelativePointerManagerV1>): void {
    resource.handle({ getRelativePointer: (pointer) => this.#pointers.add(pointer) });
  }
}
