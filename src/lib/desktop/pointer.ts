import { WlPointer } from "../../../protocols/wayland";
import {
  ZwlrVirtualPointerManagerV1,
  type ZwlrVirtualPointerV1,
} from "../../../protocols/wlr-virtual-pointer-unstable-v1";
import { boundingRect, type Point, subtractPoints } from "../base/geometry";
import type { WlProxy } from "../client/proxy";
import type { Desktop } from "./desktop";
import { InputDevice } from "./input-device";
import { assertOnScreen } from "./places";

/** Their evdev codes. */
export const BUTTONS = { left: 0x110, right: 0x111, middle: 0x112, back: 0x113, forward: 0x114 } as const;

/** A pointer button, by name. */
export type Button = keyof typeof BUTTONS;

/** What libinput reports for one notch of a wheel. */
const DISTANCE_PER_NOTCH = 15;
/** Absolute positions travel as a fraction of the desktop, in these parts of a logical unit. */
const SUBDIVISIONS = 1024;
const DRAG_STEPS = 10;
/** A program has to answer the first motions before a compositor treats the rest as a drag, or the end as a drop. */
const DRAG_STEP_MILLISECONDS = 15;

/**
 * A virtual mouse, in the desktop's logical coordinates. Each action resolves once the program under it has received
 * it. Destroying the pointer releases what it holds.
 */
export class Pointer extends InputDevice {
  readonly #proxy: WlProxy<ZwlrVirtualPointerV1>;
  readonly #held = new Set<Button>();

  private constructor(desktop: Desktop, proxy: WlProxy<ZwlrVirtualPointerV1>) {
    super(desktop);
    this.#proxy = proxy.destroyWith(this);
    this.onDestroy(() => {
      if (!this.#proxy.destroyed) for (const button of this.#held) this.#set(button, false);
    });
  }

  static async create(desktop: Desktop): Promise<Pointer> {
    using manager = desktop.bind(ZwlrVirtualPointerManagerV1, "move the pointer");
    return await InputDevice.plugIn(
      desktop,
      "pointer",
      (seat) => new Pointer(desktop, manager.createVirtualPointer(seat)),
    );
  }

  async move(to: Point): Promise<void> {
    assertOnScreen(to, (await this.desktop.outputs()).all);
    await this.#moveTo(to);
  }

  async moveBy({ x, y }: Point): Promise<void> {
    this.#proxy.motion(this.stamp(), x, y);
    this.#proxy.frame();
    await this.drain();
  }

  /** Clicks where the pointer is. */
  async click(button: Button = "left", count = 1): Promise<void> {
    for (let click = 0; click < count; click++) {
      this.#set(button, true);
      this.#set(button, false);
    }
    await this.drain();
  }

  async down(button: Button = "left"): Promise<void> {
    this.#set(button, true);
    await this.drain();
  }

  async up(button: Button = "left"): Promise<void> {
    this.#set(button, false);
    await this.drain();
  }

  /** Presses at one point, moves in steps, and releases at the other. */
  async drag(from: Point, to: Point, button: Button = "left"): Promise<void> {
    assertOnScreen(to, (await this.desktop.outputs()).all);
    await this.move(from);
    await this.down(button);
    const { x, y } = subtractPoints(to, from);
    for (let step = 1; step <= DRAG_STEPS; step++) {
      await this.#moveTo({ x: from.x + (x * step) / DRAG_STEPS, y: from.y + (y * step) / DRAG_STEPS });
      await this.desktop.sleep(DRAG_STEP_MILLISECONDS);
    }
    await this.up(button);
  }

  /** Turns the wheel by whole notches: to the right and down for positive ones. */
  async scroll(notches: Point): Promise<void> {
    await this.#turn(WlPointer.Axis.horizontalScroll, notches.x);
    await this.#turn(WlPointer.Axis.verticalScroll, notches.y);
    await this.drain();
  }

  async #moveTo(point: Point): Promise<void> {
    const whole = boundingRect((await this.desktop.outputs()).all.map(({ state }) => state));
    const { x, y } = subtractPoints(point, whole);
    // One part more, too little for the wire to show, keeps the compositor's division from ending in the pixel before.
    const parts = (length: number): number => Math.max(0, Math.round(length * SUBDIVISIONS));
    this.#proxy.motionAbsolute(this.stamp(), parts(x) + 1, parts(y) + 1, parts(whole.width), parts(whole.height));
    this.#proxy.frame();
    await this.drain();
  }

  #set(button: Button, pressed: boolean): void {
    if (this.#held.has(button) === pressed) return;
    if (pressed) this.#held.add(button);
    else this.#held.delete(button);
    const { ButtonState } = WlPointer;
    this.#proxy.button(this.stamp(), BUTTONS[button], pressed ? ButtonState.pressed : ButtonState.released);
    this.#proxy.frame();
  }

  async #turn(axis: number, notches: number): Promise<void> {
    const sign = Math.sign(notches);
    for (let notch = 0; notch < Math.abs(notches); notch++) {
      this.#proxy.axisDiscrete(this.stamp(), axis, sign * DISTANCE_PER_NOTCH, sign);
      this.#proxy.axisSource(WlPointer.AxisSource.wheel);
      this.#proxy.frame();
      await this.keepPace();
    }
  }
}
