import { WlPointer } from "../../../../protocols/wayland";
import type { X11Event } from "../../ffi/x11/events";
import { Button } from "../../server/index";
import type { BackendContext, BackendOutput, PointingEvent } from "../backend";
import type { HostKeyboard } from "./keyboard";

const { verticalScroll, horizontalScroll } = WlPointer.Axis;
const BUTTONS: Record<number, number> = { 1: Button.left, 2: Button.middle, 3: Button.right };
/** X11 counts the ways to turn a wheel as buttons. */
const WHEEL: Record<number, [axis: number, direction: number]> = {
  4: [verticalScroll, -1],
  5: [verticalScroll, 1],
  6: [horizontalScroll, -1],
  7: [horizontalScroll, 1],
};
/** From X11's button 8 on, they are evdev's from BTN_SIDE on. */
const FURTHER_BUTTONS_OFFSET = 0x113 - 8;
/** What libinput gives for one click of a common wheel. */
const CLICK_DISTANCE = 15;
/** The detail of a focus event that is only about the pointer being over the window. */
const NOTIFY_POINTER = 5;

/** Passes on the keys and the pointer of one window. */
export class WindowInput {
  readonly #context: BackendContext;
  readonly #output: BackendOutput;
  readonly #keyboard: HostKeyboard;
  /** Without a window manager no window has focus, and keys go to the one under the pointer. */
  #hasFocus = false;

  constructor(context: BackendContext, output: BackendOutput, keyboard: HostKeyboard) {
    this.#context = context;
    this.#output = output;
    this.#keyboard = keyboard;
  }

  handle(event: X11Event): void {
    switch (event.type) {
      case "focusIn":
      case "focusOut":
        this.#hasFocus = event.type === "focusIn" && event.detail !== NOTIFY_POINTER;
        this.#keyboard[event.type === "focusIn" ? "engage" : "disengage"]();
        break;
      case "leave":
        if (!this.#hasFocus) this.#keyboard.disengage();
        break;
      case "keyPress":
      case "keyRelease":
        this.#keyboard.key(event.detail, event.type === "keyPress", event.state);
        break;
      case "enter":
      case "motion":
        if (event.type === "enter") this.#keyboard.engage();
        this.#context.input({ type: "motion", position: this.#output.locate(event.position) });
        break;
      case "buttonPress":
      case "buttonRelease": {
        // A client may have moved the pointer since.
        const motion = { type: "motion", position: this.#output.locate(event.position) } as const;
        this.#context.input(motion, ...buttonEvents(event.detail, event.type === "buttonPress"));
      }
    }
  }
}

function buttonEvents(number: number, pressed: boolean): PointingEvent[] {
  const turn = WHEEL[number];
  if (!turn) return [{ type: "button", button: BUTTONS[number] ?? number + FURTHER_BUTTONS_OFFSET, pressed }];
  const [[axis, direction], source] = [turn, WlPointer.AxisSource.wheel];
  return pressed
    ? [{ type: "scroll", axis, distance: direction * CLICK_DISTANCE, value120: direction * 120, source }]
    : [];
}
