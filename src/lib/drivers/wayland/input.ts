import { ZwpVirtualKeyboardManagerV1 } from "../../../../protocols/virtual-keyboard-unstable-v1";
import { WlKeyboard, WlPointer } from "../../../../protocols/wayland";
import { ZwlrVirtualPointerManagerV1 } from "../../../../protocols/wlr-virtual-pointer-unstable-v1";
import { WltkControlV1 } from "../../../../protocols/wltk-control-v1";
import { boundingRect, subtractPoints } from "../../base/geometry";
import type { WlProxy } from "../../client/proxy";
import type { Seat, SeatCapability } from "../../client/seats";
import type { Desktop } from "../../desktop/driver";
import { DISTANCE_PER_NOTCH, deviceOf } from "../../desktop/input-device";
import type { InputPart, PointerDevice, ProgrammableKeyboard, TouchDevice } from "../../desktop/parts";
import { createSealedFile } from "../../ffi/fd";
import { cString, monotonicTime } from "../../ffi/libc";
import type { WaylandDriver } from "./index";

/** A seat's first device of a kind is news to programs, which miss its events until they have asked for them. */
const NEW_DEVICE_MILLISECONDS = 250;
/** Absolute positions travel as a fraction of the desktop, in these parts of a logical unit. */
const SUBDIVISIONS = 1024;

const now = (): number => monotonicTime() >>> 0;

export function openInput(wayland: WaylandDriver, desktop: Desktop): InputPart {
  const input: InputPart = {};
  if (wayland.has(ZwpVirtualKeyboardManagerV1)) input.keyboard = () => plugInKeyboard(wayland, desktop);
  if (wayland.has(ZwlrVirtualPointerManagerV1)) input.pointer = () => plugInPointer(wayland, desktop);
  if (!wayland.has(WltkControlV1)) return input;

  const control = bindControl(wayland);
  input.touch = async () => plugInTouch(wayland);
  input.delivered = async () => void (await control.drain().next("done"));
  if (control.version < 2) return input;
  input.keysRead = async () => void (await control.drainKeys().next("done"));
  input.keyNote = {
    write: (note) => control.storeKeys(note),
    async read() {
      control.findKeys();
      return (await control.next("keys"))[0];
    },
  };
  input.isDragging = async () => (await control.findDrag().next("done"))[0] !== 0;
  input.pointerPosition = async () => {
    control.findPointer();
    const [x, y] = await control.next("pointer");
    return { x, y };
  };
  return input;
}

async function plugInKeyboard(wayland: WaylandDriver, desktop: Desktop): Promise<ProgrammableKeyboard> {
  const seat = await wayland.seat(desktop);
  using manager = wayland.bind(ZwpVirtualKeyboardManagerV1);
  const keyboard = manager.createVirtualKeyboard(seat.proxy);
  const { KeyState, KeymapFormat } = WlKeyboard;
  return {
    ...deviceOf(keyboard, warmUpOf(seat, "keyboard")),
    key: (code, pressed) => keyboard.key(now(), code, pressed ? KeyState.pressed : KeyState.released),
    setModifiers: ({ depressed, latched, locked, group }) => keyboard.modifiers(depressed, latched, locked, group),
    setKeymap(text) {
      const bytes = cString(text);
      using file = createSealedFile("wltk-keymap", bytes);
      keyboard.keymap(KeymapFormat.xkbV1, file.number, bytes.length);
    },
  };
}

async function plugInPointer(wayland: WaylandDriver, desktop: Desktop): Promise<PointerDevice> {
  const [seat, outputs] = await Promise.all([wayland.seat(desktop), desktop.part("outputs")]);
  using manager = wayland.bind(ZwlrVirtualPointerManagerV1);
  const pointer = manager.createVirtualPointer(seat.proxy);
  const { Axis, AxisSource, ButtonState } = WlPointer;
  return {
    ...deviceOf(pointer, warmUpOf(seat, "pointer")),
    moveTo(point) {
      const whole = boundingRect(outputs.list());
      const { x, y } = subtractPoints(point, whole);
      const parts = (length: number): number => Math.max(0, Math.round(length * SUBDIVISIONS));
      // One part more, too little for the wire to show, keeps the compositor's division from ending in the pixel before.
      pointer.motionAbsolute(now(), parts(x) + 1, parts(y) + 1, parts(whole.width), parts(whole.height));
      pointer.frame();
    },
    moveBy({ x, y }) {
      pointer.motion(now(), x, y);
      pointer.frame();
    },
    button(code, pressed) {
      pointer.button(now(), code, pressed ? ButtonState.pressed : ButtonState.released);
      pointer.frame();
    },
    scroll(axis, direction) {
      const code = axis === "x" ? Axis.horizontalScroll : Axis.verticalScroll;
      pointer.axisDiscrete(now(), code, direction * DISTANCE_PER_NOTCH, direction);
      pointer.axisSource(AxisSource.wheel);
      pointer.frame();
    },
  };
}

function plugInTouch(wayland: WaylandDriver): TouchDevice {
  // It has a binding of its own, whose end lifts its fingers.
  const control = bindControl(wayland);
  return {
    ...deviceOf(control),
    down: (finger, { x, y }) => control.touchDown(finger, x, y),
    move: (finger, { x, y }) => control.touchMotion(finger, x, y),
    up: (finger) => control.touchUp(finger),
  };
}

function bindControl(wayland: WaylandDriver): WlProxy<WltkControlV1> {
  const control = wayland.bind(WltkControlV1);
  control.on("window", (window) => window.destroy());
  return control;
}

function warmUpOf(seat: Seat, capability: SeatCapability): number {
  return seat.state.capabilities.includes(capability) ? 0 : NEW_DEVICE_MILLISECONDS;
}
