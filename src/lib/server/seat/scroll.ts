import { WlPointer } from "../../../../protocols/wayland";
import type { Resource } from "../core/resource";
import type { Scroll } from "./input";

const CLICK = 120;
const VALUE120_VERSION = 8;
const WHEEL_TILT_VERSION = 6;

/** Says a scroll in the words of each version of wl_pointer. */
export class ScrollSender {
  /** A frame names its source once. */
  readonly #sourceSent = new Set<Resource>();
  /** For a version that knows only whole clicks: the part of one that each axis has gathered. */
  readonly #remainders = new WeakMap<Resource, number[]>();

  send(resource: Resource<WlPointer>, { axis, distance, value120 = 0, source }: Scroll, time: number): void {
    if (source !== undefined && !this.#sourceSent.has(resource)) {
      this.#sourceSent.add(resource);
      const { wheel, wheelTilt } = WlPointer.AxisSource;
      resource.send("axisSource", source === wheelTilt && resource.version < WHEEL_TILT_VERSION ? wheel : source);
    }
    if (distance === 0) {
      resource.send("axisStop", time, axis);
      return;
    }
    resource.send("axisRelativeDirection", axis, WlPointer.AxisRelativeDirection.identical);
    if (resource.version < VALUE120_VERSION) this.#sendWholeClicks(resource, axis, value120);
    else if (value120 !== 0) resource.send("axisValue120", axis, value120 | 0);
    resource.send("axis", time, axis, distance);
  }

  endFrame(): void {
    this.#sourceSent.clear();
  }

  #sendWholeClicks(resource: Resource<WlPointer>, axis: number, value120: number): void {
    const remainders = this.#remainders.get(resource) ?? [];
    this.#remainders.set(resource, remainders);
    const total = (remainders[axis] ?? 0) + value120;
    remainders[axis] = total % CLICK;
    if (Math.abs(total) >= CLICK) resource.send("axisDiscrete", axis, (total / CLICK) | 0);
  }
}
