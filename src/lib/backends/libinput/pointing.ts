import { WlPointer } from "../../../../protocols/wayland";
import { EventType, libinput } from "../../ffi/input";
import type { BackendContext, PointingEvent } from "../backend";
import { type DeviceEvent, type EventRouter, onMonitor, spanning } from "./events";

/** libinput numbers them as Wayland does. */
const AXES = [WlPointer.Axis.verticalScroll, WlPointer.Axis.horizontalScroll];

/** Mice, touchpads, and the absolute pointers of virtual machines. */
export function passPointers(router: EventRouter, context: BackendContext): void {
  // A tap on a touchpad clicks. Other devices ignore this.
  router.on(EventType.deviceAdded, (device) => libinput.libinput_device_config_tap_set_enabled(device, 1));

  router.onInput("pointer", EventType.pointerMotion, ({ event, time }) => {
    const delta = {
      x: libinput.libinput_event_pointer_get_dx(event),
      y: libinput.libinput_event_pointer_get_dy(event),
    };
    const unaccelerated = {
      x: libinput.libinput_event_pointer_get_dx_unaccelerated(event),
      y: libinput.libinput_event_pointer_get_dy_unaccelerated(event),
    };
    context.input({ type: "relativeMotion", delta, unaccelerated, time });
  });

  router.onInput("pointer", EventType.pointerMotionAbsolute, ({ event, time }) => {
    const x = libinput.libinput_event_pointer_get_absolute_x_transformed(event, 1);
    const y = libinput.libinput_event_pointer_get_absolute_y_transformed(event, 1);
    context.input({ type: "motion", position: spanning(context.bounds, { x, y }), time });
  });

  router.onInput("pointer", EventType.pointerButton, ({ event, time }) => {
    const state = libinput.libinput_event_pointer_get_button_state(event);
    // Only the first press of a button among all devices counts, and the last release.
    if (libinput.libinput_event_pointer_get_seat_button_count(event) !== state) return;
    const button = libinput.libinput_event_pointer_get_button(event);
    context.input({ type: "button", button, pressed: Boolean(state), time });
  });

  const { wheel, finger, continuous } = WlPointer.AxisSource;
  for (const [type, source] of [
    [EventType.pointerScrollWheel, wheel],
    [EventType.pointerScrollFinger, finger],
    [EventType.pointerScrollContinuous, continuous],
  ] as const) {
    router.onInput("pointer", type, ({ event, time }) => {
      const scroll = (axis: number): PointingEvent => {
        const distance = libinput.libinput_event_pointer_get_scroll_value(event, axis);
        const value120 =
          source === wheel ? libinput.libinput_event_pointer_get_scroll_value_v120(event, axis) : undefined;
        return { type: "scroll", axis, distance, value120, source, time };
      };
      context.input(...AXES.filter((axis) => libinput.libinput_event_pointer_has_axis(event, axis)).map(scroll));
    });
  }
}

/** What several fingers do on a touchpad. */
export function passGestures(router: EventRouter, context: BackendContext): void {
  for (const [gesture, begin, end] of [
    ["swipe", EventType.gestureSwipeBegin, EventType.gestureSwipeEnd],
    ["pinch", EventType.gesturePinchBegin, EventType.gesturePinchEnd],
    ["hold", EventType.gestureHoldBegin, EventType.gestureHoldEnd],
  ] as const) {
    router.onInput("gesture", begin, ({ event, time }) => {
      const fingers = libinput.libinput_event_gesture_get_finger_count(event);
      context.input({ type: "gestureBegin", gesture, fingers, time });
    });
    router.onInput("gesture", end, ({ event, time }) => {
      const cancelled = Boolean(libinput.libinput_event_gesture_get_cancelled(event));
      context.input({ type: "gestureEnd", cancelled, time });
    });
  }

  const update = ({ event, time }: DeviceEvent): PointingEvent & { type: "gestureUpdate" } => {
    const delta = {
      x: libinput.libinput_event_gesture_get_dx(event),
      y: libinput.libinput_event_gesture_get_dy(event),
    };
    return { type: "gestureUpdate", delta, time };
  };
  router.onInput("gesture", EventType.gestureSwipeUpdate, (swipe) => context.input(update(swipe)));
  router.onInput("gesture", EventType.gesturePinchUpdate, (pinch) => {
    const scale = libinput.libinput_event_gesture_get_scale(pinch.event);
    const rotation = libinput.libinput_event_gesture_get_angle_delta(pinch.event);
    context.input({ ...update(pinch), scale, rotation });
  });
}

/** Fingers on touch screens. Those that move together are passed on together. */
export function passTouches(router: EventRouter, context: BackendContext): void {
  const frame: PointingEvent[] = [];
  for (const [type, name] of [
    [EventType.touchDown, "touchDown"],
    [EventType.touchMotion, "touchMotion"],
  ] as const) {
    router.onInput("touch", type, ({ event, device, time }) => {
      const x = libinput.libinput_event_touch_get_x_transformed(event, 1);
      const y = libinput.libinput_event_touch_get_y_transformed(event, 1);
      const id = libinput.libinput_event_touch_get_seat_slot(event);
      frame.push({ type: name, id, position: onMonitor(context, device, { x, y }), time });
    });
  }
  router.onInput("touch", EventType.touchUp, ({ event, time }) => {
    frame.push({ type: "touchUp", id: libinput.libinput_event_touch_get_seat_slot(event), time });
  });
  router.onInput("touch", EventType.touchCancel, ({ time }) => frame.push({ type: "touchCancel", time }));
  router.onInput("touch", EventType.touchFrame, () => context.input(...frame.splice(0)));
}
