import { WlPointer } from "../../../../protocols/wayland";
import {
  ZwlrVirtualPointerManagerV1,
  type ZwlrVirtualPointerV1,
} from "../../../../protocols/wlr-virtual-pointer-unstable-v1";
import { clamp, type Rect } from "../../base/geometry";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import type { InputEvent } from "./input";
import { trackKey } from "./keyboard-device";
import { displayOf, type Seat } from "./seat";

/** A client that never ends its frame has it ended here. */
const MAX_EVENTS_IN_FRAME = 256;
const MAX_CLICKS = 2 ** 20;

/** zwlr_virtual_pointer_manager_v1: lets a client move, click and scroll. */
export class VirtualPointers extends Global<ZwlrVirtualPointerManagerV1> {
  readonly #seat: Seat;
  readonly #layoutBounds: () => Rect;

  /** @param layoutBounds The rectangle around all outputs, over which absolute motion is spread. */
  constructor(seat: Seat, layoutBounds: () => Rect) {
    super(displayOf(seat, new.target), ZwlrVirtualPointerManagerV1, { version: 2, privileged: true });
    this.#seat = seat;
    this.#layoutBounds = layoutBounds;
  }

  protected override bind(resource: Resource<ZwlrVirtualPointerManagerV1>): void {
    resource.handle({
      createVirtualPointer: (_seat, pointer) => new VirtualPointer(pointer, this.#seat, this.#layoutBounds),
      createVirtualPointerWithOutput: (_seat, outputResource, pointer) => {
        const output = outputResource?.owner(Output);
        new VirtualPointer(pointer, this.#seat, () =>
          output && !output.destroyed ? output.area : this.#layoutBounds(),
        );
      },
    });
  }
}

class VirtualPointer extends ResourceObject<ZwlrVirtualPointerV1> {
  readonly #seat: Seat;
  readonly #held = new Set<number>();
  #frame: InputEvent[] = [];
  #source: number | undefined;

  constructor(resource: Resource<ZwlrVirtualPointerV1>, seat: Seat, area: () => Rect) {
    super(resource);
    this.#seat = seat;
    this.onDestroy(() => {
      for (const button of this.#held) seat.input({ type: "button", button, pressed: false });
    });
    this.handle({
      motion: (_time, x, y) => this.#add({ type: "relativeMotion", delta: { x, y } }),
      motionAbsolute: (_time, x, y, xExtent, yExtent) => {
        if (xExtent === 0 || yExtent === 0) return;
        const { x: left, y: top, width, height } = area();
        this.#add({ type: "motion", position: { x: left + (x * width) / xExtent, y: top + (y * height) / yExtent } });
      },
      button: (_time, button, state) => this.#add({ type: "button", button, pressed: state !== 0 }),
      axis: (_time, axis, distance) => this.#scroll(axis, distance, 0),
      axisDiscrete: (_time, axis, distance, clicks) => this.#scroll(axis, distance, clicks),
      axisStop: (_time, axis) => this.#scroll(axis, 0, 0),
      axisSource: (source) => {
        if (source > WlPointer.AxisSource.wheelTilt) throw resource.error("invalidAxisSource", `no source ${source}`);
        this.#source = source;
      },
      frame: () => this.#endFrame(),
    });
  }

  #scroll(axis: number, distance: number, clicks: number): void {
    if (axis > WlPointer.Axis.horizontalScroll) throw this.resource.error("invalidAxis", `there is no axis ${axis}`);
    this.#add({ type: "scroll", axis, distance, value120: clamp(clicks, -MAX_CLICKS, MAX_CLICKS) * 120 });
  }

  #add(event: InputEvent): void {
    if (this.#frame.push(event) >= MAX_EVENTS_IN_FRAME) this.#endFrame();
  }

  #endFrame(): void {
    const source = this.#source;
    const events = this.#frame.map((event) => (event.type === "scroll" ? { ...event, source } : event));
    [this.#frame, this.#source] = [[], undefined];
    for (const event of events) if (event.type === "button") trackKey(this.#held, event.button, event.pressed);
    this.#seat.input(...events);
  }
}
