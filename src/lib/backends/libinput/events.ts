import { ORIGIN, type Point, type Rect } from "../../base/geometry";
import { libinput } from "../../ffi/input";
import { readString } from "../../ffi/libc";
import type { Pointer } from "../../ffi/library";
import { invertTransform, transformPoint, transformSize } from "../../image/transform";
import type { BackendContext } from "../backend";

type Kind = "keyboard" | "pointer" | "touch" | "gesture" | "tablet_tool" | "tablet_pad";

/** One of libinput's events, for the length of a call. */
export interface DeviceEvent {
  /** As the struct of its kind. */
  readonly event: Pointer;
  readonly device: Pointer;
  /** In milliseconds on CLOCK_MONOTONIC. */
  readonly time: number;
}

/** Hands each of libinput's events to those who asked for its type. */
export class EventRouter {
  readonly #handlers = new Map<number, ((event: Pointer, device: Pointer) => void)[]>();

  /** For a device that comes or goes. */
  on(type: number, handle: (device: Pointer) => void): void {
    this.#add(type, (_, device) => handle(device));
  }

  /** For what a device of one kind does. */
  onInput(kind: Kind, type: number, handle: (event: DeviceEvent) => void): void {
    this.#add(type, (base, device) => {
      const event = libinput[`libinput_event_get_${kind}_event`](base) as Pointer;
      handle({ event, device, time: libinput[`libinput_event_${kind}_get_time_usec`](event) / 1000 });
    });
  }

  route(event: Pointer): void {
    const device = libinput.libinput_event_get_device(event) as Pointer;
    for (const handle of this.#handlers.get(libinput.libinput_event_get_type(event)) ?? []) handle(event, device);
  }

  #add(type: number, handle: (event: Pointer, device: Pointer) => void): void {
    this.#handlers.set(type, [...(this.#handlers.get(type) ?? []), handle]);
  }
}

/** Where a point of a device lies in a rectangle that it spans. `fraction` is from 0 to 1 along each axis. */
export function spanning({ x, y, width, height }: Rect, fraction: Point): Point {
  return { x: x + fraction.x * width, y: y + fraction.y * height };
}

/** Where a point of a device that lies on a monitor is. udev's WL_OUTPUT names the monitor; by default it is the first. */
export function onMonitor({ outputs }: BackendContext, device: Pointer, fraction: Point): Point {
  const name = readString(libinput.libinput_device_get_output_name(device));
  const output = outputs.find((each) => each.name === name) ?? outputs[0];
  if (!output) return ORIGIN;
  const { mode, transform } = output.state;
  const upright = transformPoint(fraction, invertTransform(transform), { width: 1, height: 1 });
  return output.locate(spanning({ ...ORIGIN, ...transformSize(mode, transform) }, upright));
}
