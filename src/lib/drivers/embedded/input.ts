import { WlPointer } from "../../../../protocols/wayland";
import { ORIGIN } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { DISTANCE_PER_NOTCH, deviceOf } from "../../desktop/input-device";
import type { InputPart, PointerDevice, ProgrammableKeyboard, TouchDevice } from "../../desktop/parts";
import { Keymap } from "../../keymap/keymap";
import { KeyboardDevice, type Seat } from "../../server/index";
import { Fingers } from "../../server/seat/fingers";
import type { EmbeddedDriver } from "./index";

export function openInput(driver: EmbeddedDriver): InputPart {
  const { seat } = driver.compositor;
  const plug = (): Destroyable => new Destroyable().destroyWith(driver);
  return {
    keyboard: async () => keyboardOf(seat, plug()),
    pointer: async () => pointerOf(seat, plug()),
    touch: async () => touchOf(seat, plug()),
    delivered: () => driver.when(driver.probe.isDelivered),
    keysRead: () => driver.when(driver.probe.areKeysRead),
    keyNote: {
      read: async () => driver.probe.keyNote,
      write(note) {
        driver.probe.keyNote = note;
      },
    },
    isDragging: async () => seat.drag !== null,
    pointerPosition: async () => seat.pointer.position ?? ORIGIN,
  };
}

function keyboardOf(seat: Seat, plug: Destroyable): ProgrammableKeyboard {
  let device: KeyboardDevice | undefined;
  return {
    ...deviceOf(plug),
    key: (code, pressed) => device?.key(code, pressed),
    setModifiers: (modifiers) => device?.setModifiers(modifiers),
    setKeymap(text) {
      const keymap = Keymap.fromText(text);
      if (device) device.keymap = keymap;
      else device = new KeyboardDevice(seat, keymap, { reportsModifiers: true }).destroyWith(plug);
    },
  };
}

function pointerOf(seat: Seat, plug: Destroyable): PointerDevice {
  const { Axis, AxisSource } = WlPointer;
  return {
    ...deviceOf(plug),
    moveTo: (position) => seat.input({ type: "motion", position }),
    moveBy: (delta) => seat.input({ type: "relativeMotion", delta }),
    button: (button, pressed) => seat.input({ type: "button", button, pressed }),
    scroll: (axis, direction) =>
      seat.input({
        type: "scroll",
        axis: axis === "x" ? Axis.horizontalScroll : Axis.verticalScroll,
        distance: direction * DISTANCE_PER_NOTCH,
        value120: direction * 120,
        source: AxisSource.wheel,
      }),
  };
}

function touchOf(seat: Seat, plug: Destroyable): TouchDevice {
  const fingers = new Fingers(seat).destroyWith(plug);
  return {
    ...deviceOf(plug),
    down: (finger, at) => fingers.down(finger, at),
    move: (finger, to) => fingers.move(finger, to),
    up: (finger) => fingers.up(finger),
  };
}
