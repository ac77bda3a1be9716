import { type Point, subtractPoints } from "../base/geometry";
import { waitForPrograms } from "./busy";
import { assertOnScreen, InputDevice } from "./input-device";
import type { PointerDevice } from "./parts";

/** Their evdev codes. */
export const BUTTONS = { left: 0x110, right: 0x111, middle: 0x112, back: 0x113, forward: 0x114 } as const;

/** A pointer button, by name. */
export type Button = keyof typeof BUTTONS;

const DRAG_STEPS = 10;
/** A program has to answer the first motions before a compositor treats the rest as a drag, or the end as a drop. */
const DRAG_STEP_MILLISECONDS = 15;
/** A browser needs one motion to learn what is dragged, one to ask the page, and one to pass on the answer. */
const DROP_ROUNDS = 3;
/** Enough for the wire to show, and exact in binary, so that going back ends at the very same point. */
const TREMOR = 1 / 64;

/**
 * A mouse, in the desktop's logical coordinates. Each action resolves once the program under it has received it.
 * Destroying the pointer releases what it holds.
 */
export class Pointer extends InputDevice<PointerDevice> {
  readonly #held = new Set<Button>();

  async move(to: Point): Promise<void> {
    await this.#approach(to);
    await this.drain();
  }

  async moveBy(offset: Point): Promise<void> {
    this.send((device) => device.moveBy(offset));
    await this.drain();
  }

  /** Clicks at a point, or where the pointer is. */
  async click(button: Button = "left", count = 1, at?: Point): Promise<void> {
    await this.#approach(at);
    for (let click = 0; click < count; click++) {
      this.#set(button, true);
      this.#set(button, false);
      await this.keepPace();
    }
    await this.drain();
  }

  async down(button: Button = "left"): Promise<void> {
    await this.#approach(undefined);
    this.#set(button, true);
    await this.drain();
  }

  async up(button: Button = "left"): Promise<void> {
    this.#set(button, false);
    await this.drain();
  }

  /** Presses at one point, moves in steps, and releases at the other. */
  async drag(from: Point, to: Point, button: Button = "left"): Promise<void> {
    await assertOnScreen(this.desktop, to);
    await this.move(from);
    await this.down(button);
    const { x, y } = subtractPoints(to, from);
    for (let step = 1; step <= DRAG_STEPS; step++) {
      const point = { x: from.x + (x * step) / DRAG_STEPS, y: from.y + (y * step) / DRAG_STEPS };
      this.send((device) => device.moveTo(point));
      await this.drain();
      await this.desktop.sleep(DRAG_STEP_MILLISECONDS);
    }
    await this.#hoverBeforeDrop(from, to);
    await this.up(button);
  }

  /** Turns the wheel by whole notches, to the right and down for positive ones, over a point or where the pointer is. */
  async scroll(notches: Point, at?: Point): Promise<void> {
    await this.#approach(at);
    for (const axis of ["x", "y"] as const) {
      for (let notch = 0; notch < Math.abs(notches[axis]); notch++) {
        this.send((device) => device.scroll(axis, notches[axis] > 0 ? 1 : -1));
        await this.keepPace();
      }
    }
    await this.drain();
  }

  protected override releaseAll(): void {
    for (const button of this.#held) this.#set(button, false);
  }

  async #approach(point: Point | undefined): Promise<void> {
    if (point) {
      await assertOnScreen(this.desktop, point);
      this.send((device) => device.moveTo(point));
    }
    if (this.#held.size === 0) this.#tremble();
  }

  /** A jump onto a surface sends it no motion, as a hand always would, and GLFW takes its position from nothing else. */
  #tremble(): void {
    for (const x of [TREMOR, -TREMOR]) this.send((device) => device.moveBy({ x, y: 0 }));
  }

  /** A program has read a motion long before it has begun a drag, or agreed to take the drop. */
  async #hoverBeforeDrop(from: Point, to: Point): Promise<void> {
    const { desktop, input } = this;
    const isDragging = async (): Promise<boolean | undefined> =>
      input.isDragging && (await desktop.wait(input.isDragging(), "the compositor to answer"));
    await waitForPrograms(desktop, [from], isDragging);
    if ((await isDragging()) === false) return;
    for (let round = 0; round < DROP_ROUNDS; round++) {
      this.#tremble();
      await this.drain();
      await waitForPrograms(desktop, [from, to]);
    }
  }

  #set(button: Button, pressed: boolean): void {
    if (this.#held.has(button) === pressed) return;
    if (pressed) this.#held.add(button);
    else this.#held.delete(button);
    this.send((device) => device.button(BUTTONS[button], pressed));
  }
}
