import { Capability, EventType, libinput } from "../../ffi/input";
import type { Pointer } from "../../ffi/library";
import type { BackendContext } from "../backend";
import type { Session } from "../console/session";
import type { EventRouter } from "./events";

/** The keysym XF86Switch_VT_1, which the next eleven follow. Layouts have them on Ctrl+Alt+Fn. */
const SWITCH_VT_1 = 0x1008fe01;
const TERMINALS = 12;
const Led = { num: 1, caps: 2 } as const;

/** All keyboards act as one, so that Shift on one holds for another, and their lights agree. */
export function passKeys(router: EventRouter, context: BackendContext, session: Session): void {
  const keyboard = context.addKeyboard();
  const devices = new Set<Pointer>();
  const showLocks = (device: Pointer): void => {
    const { num, caps } = keyboard.locks;
    libinput.libinput_device_led_update(device, (num ? Led.num : 0) | (caps ? Led.caps : 0));
  };

  router.on(EventType.deviceAdded, (device) => {
    if (!libinput.libinput_device_has_capability(device, Capability.keyboard)) return;
    devices.add(device);
    // The kernel has just set the lights of all keyboards as the text console has them.
    devices.forEach(showLocks);
  });
  router.on(EventType.deviceRemoved, (device) => devices.delete(device));
  router.onInput("keyboard", EventType.keyboardKey, ({ event, time }) => {
    const code = libinput.libinput_event_keyboard_get_key(event);
    const state = libinput.libinput_event_keyboard_get_key_state(event);
    // Only the first press of a key among all keyboards counts, and the last release.
    if (libinput.libinput_event_keyboard_get_seat_key_count(event) !== state) return;
    const terminal = state ? keyboard.keysym(code) - SWITCH_VT_1 + 1 : 0;
    if (terminal >= 1 && terminal <= TERMINALS) return session.switchTo(terminal);
    const { locks } = keyboard;
    keyboard.key(code, Boolean(state), time);
    if (!Bun.deepEquals(locks, keyboard.locks)) devices.forEach(showLocks);
  });
}
