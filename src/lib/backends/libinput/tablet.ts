import { Capability, EventType, libinput } from "../../ffi/input";
import { readString } from "../../ffi/libc";
import type { Pointer } from "../../ffi/library";
import { type PadGroup, Tablet, TabletPad, TabletTool, type ToolAxes, type ToolInfo } from "../../server/index";
import type { BackendContext, PointingEvent } from "../backend";
import { type DeviceEvent, type EventRouter, onMonitor, spanning } from "./events";

/** In the order of `enum libinput_tablet_tool_type`, from 1. */
const TOOL_TYPES = ["pen", "eraser", "brush", "pencil", "airbrush", "mouse", "lens"] as const;
const AXES = ["pressure", "distance", "tilt", "rotation", "slider", "wheel"] as const;
const SOURCE_FINGER = 2;

/** Drawing tablets, with their tools and pads. */
export function passTablets(router: EventRouter, context: BackendContext): void {
  const tablets = new Map<Pointer, Tablet>();
  const pads = new Map<Pointer, TabletPad | null>();
  /** A pad is a device of its own, which may come before its tablet or after. */
  const pairPads = (): void => {
    const groupOf = libinput.libinput_device_get_device_group;
    for (const [device, pad] of pads) {
      const [, tablet] = [...tablets].find(([other]) => groupOf(other) === groupOf(device)) ?? [];
      if (tablet && pad?.destroyed !== false) pads.set(device, context.addDevice(describePad(device, tablet)));
    }
  };
  router.on(EventType.deviceAdded, (device) => {
    if (libinput.libinput_device_has_capability(device, Capability.tabletTool)) {
      tablets.set(device, context.addDevice(describeTablet(device)));
    }
    if (libinput.libinput_device_has_capability(device, Capability.tabletPad)) pads.set(device, null);
    pairPads();
  });
  router.on(EventType.deviceRemoved, (device) => {
    for (const devices of [tablets, pads]) {
      devices.get(device)?.destroy();
      devices.delete(device);
    }
  });
  passTools(router, context, tablets);
  passPads(router, context, pads);
}

function passTools(router: EventRouter, context: BackendContext, tablets: ReadonlyMap<Pointer, Tablet>): void {
  /** By type and serial. A tool stays known, so that programs recognize it when it returns. */
  const tools = new Map<string, TabletTool>();
  const on = (
    type: number,
    events: (tool: TabletTool, motion: PointingEvent, source: DeviceEvent) => PointingEvent[],
  ): void =>
    router.onInput("tablet_tool", type, (source) => {
      const { event, device, time } = source;
      const info = describeTool(libinput.libinput_event_tablet_tool_get_tool(event) as Pointer);
      const key = [info.type, info.serial, info.wacomId, ...info.axes].join();
      const tool = tools.get(key) ?? context.addDevice(new TabletTool(info));
      tools.set(key, tool);
      const x = libinput.libinput_event_tablet_tool_get_x_transformed(event, 1);
      const y = libinput.libinput_event_tablet_tool_get_y_transformed(event, 1);
      const isOnMonitor = libinput.libinput_device_get_output_name(device) !== null;
      const position = isOnMonitor ? onMonitor(context, device, { x, y }) : spanning(context.bounds, { x, y });
      const tablet = tablets.get(device) as Tablet;
      const axes: ToolAxes = Object.assign({}, ...info.axes.map((axis) => readAxis(event, axis)));
      context.input(...events(tool, { type: "toolMotion", tool, tablet, position, ...axes, time }, source));
    });

  on(EventType.tabletToolAxis, (_, motion) => [motion]);
  on(EventType.tabletToolProximity, (tool, motion, { event, time }) => [
    libinput.libinput_event_tablet_tool_get_proximity_state(event) ? motion : { type: "toolLeave", tool, time },
  ]);
  on(EventType.tabletToolTip, (tool, motion, { event, time }) => [
    motion,
    { type: "toolTip", tool, pressed: Boolean(libinput.libinput_event_tablet_tool_get_tip_state(event)), time },
  ]);
  on(EventType.tabletToolButton, (tool, _, { event, time }) => {
    const button = libinput.libinput_event_tablet_tool_get_button(event);
    const pressed = Boolean(libinput.libinput_event_tablet_tool_get_button_state(event));
    return [{ type: "toolButton", tool, button, pressed, time }];
  });
}

function passPads(router: EventRouter, context: BackendContext, pads: ReadonlyMap<Pointer, TabletPad | null>): void {
  const modes = new WeakMap<TabletPad, number[]>();
  const on = (type: number, describe: (pad: TabletPad, event: Pointer) => PointingEvent): void =>
    router.onInput("tablet_pad", type, ({ event, device, time }) => {
      const pad = pads.get(device);
      if (!pad || pad.destroyed) return;
      const group = libinput.libinput_tablet_pad_mode_group_get_index(
        libinput.libinput_event_tablet_pad_get_mode_group(event),
      );
      const mode = libinput.libinput_event_tablet_pad_get_mode(event);
      const known = modes.get(pad) ?? [];
      if (mode !== (known[group] ?? 0)) context.input({ type: "padMode", pad, group, mode, time });
      known[group] = mode;
      modes.set(pad, known);
      context.input({ ...describe(pad, event), time });
    });
  const unlessLifted = (position: number): number | null => (position < 0 ? null : position);

  on(EventType.tabletPadButton, (pad, event) => ({
    type: "padButton",
    pad,
    button: libinput.libinput_event_tablet_pad_get_button_number(event),
    pressed: Boolean(libinput.libinput_event_tablet_pad_get_button_state(event)),
  }));
  on(EventType.tabletPadRing, (pad, event) => ({
    type: "padRing",
    pad,
    ring: libinput.libinput_event_tablet_pad_get_ring_number(event),
    degrees: unlessLifted(libinput.libinput_event_tablet_pad_get_ring_position(event)),
    finger: libinput.libinput_event_tablet_pad_get_ring_source(event) === SOURCE_FINGER,
  }));
  on(EventType.tabletPadStrip, (pad, event) => ({
    type: "padStrip",
    pad,
    strip: libinput.libinput_event_tablet_pad_get_strip_number(event),
    position: unlessLifted(libinput.libinput_event_tablet_pad_get_strip_position(event)),
    finger: libinput.libinput_event_tablet_pad_get_strip_source(event) === SOURCE_FINGER,
  }));
}

function pathOf(device: Pointer): string {
  return `/dev/input/${readString(libinput.libinput_device_get_sysname(device))}`;
}

function describeTablet(device: Pointer): Tablet {
  const id = {
    vendor: libinput.libinput_device_get_id_vendor(device),
    product: libinput.libinput_device_get_id_product(device),
  };
  return new Tablet({ name: readString(libinput.libinput_device_get_name(device)), id, path: pathOf(device) });
}

function describeTool(tool: Pointer): ToolInfo {
  const unlessZero = (number: number): bigint | undefined => BigInt.asUintN(64, BigInt(number)) || undefined;
  return {
    type: TOOL_TYPES[libinput.libinput_tablet_tool_get_type(tool) - 1] ?? "pen",
    axes: AXES.filter((axis) => libinput[`libinput_tablet_tool_has_${axis}`](tool)),
    serial: unlessZero(libinput.libinput_tablet_tool_get_serial(tool)),
    wacomId: unlessZero(libinput.libinput_tablet_tool_get_tool_id(tool)),
  };
}

function readAxis(event: Pointer, axis: keyof ToolAxes): ToolAxes {
  if (axis === "slider") return { slider: libinput.libinput_event_tablet_tool_get_slider_position(event) };
  if (axis === "tilt") {
    const x = libinput.libinput_event_tablet_tool_get_tilt_x(event);
    return { tilt: { x, y: libinput.libinput_event_tablet_tool_get_tilt_y(event) } };
  }
  if (axis !== "wheel") return { [axis]: libinput[`libinput_event_tablet_tool_get_${axis}`](event) };
  const degrees = libinput.libinput_event_tablet_tool_get_wheel_delta(event);
  const clicks = libinput.libinput_event_tablet_tool_get_wheel_delta_discrete(event);
  return degrees === 0 ? {} : { wheel: { degrees, clicks } };
}

function describePad(device: Pointer, tablet: Tablet): TabletPad {
  const numbers = (what: "buttons" | "rings" | "strips" | "mode_groups"): number[] =>
    Array.from({ length: libinput[`libinput_device_tablet_pad_get_num_${what}`](device) }, (_, index) => index);
  const groups = numbers("mode_groups").map((index): PadGroup => {
    const group = libinput.libinput_device_tablet_pad_get_mode_group(device, index);
    const members = (what: "button" | "ring" | "strip"): number[] =>
      numbers(`${what}s`).filter((number) => libinput[`libinput_tablet_pad_mode_group_has_${what}`](group, number));
    const modes = libinput.libinput_tablet_pad_mode_group_get_num_modes(group);
    return { buttons: members("button"), rings: members("ring"), strips: members("strip"), modes };
  });
  return new TabletPad({ tablet, buttons: numbers("buttons").length, groups, path: pathOf(device) });
}
