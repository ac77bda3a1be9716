import { WltkControlV1 } from "../../../protocols/wltk-control-v1";
import type { Point } from "../base/geometry";
import type { WlProxy } from "../client/proxy";
import { type Desktop, UnsupportedError } from "./desktop";
import { InputDevice } from "./input-device";
import { assertOnScreen } from "./places";

/** A virtual touch screen, which only wltk serve offers. Destroying it lifts its fingers. */
export class Touch extends InputDevice {
  readonly #control: WlProxy<WltkControlV1>;

  private constructor(desktop: Desktop) {
    super(desktop);
    if (!this.control) throw new UnsupportedError("touch", WltkControlV1);
    this.#control = this.control;
  }

  static create(desktop: Desktop): Promise<Touch> {
    return InputDevice.plugIn(desktop, "touch", () => new Touch(desktop));
  }

  async tap(at: Point): Promise<void> {
    await this.down(at);
    await this.up();
  }

  async down(at: Point, finger = 0): Promise<void> {
    assertOnScreen(at, (await this.desktop.outputs()).all);
    this.#control.touchDown(finger, at.x, at.y);
    await this.drain();
  }

  async move(to: Point, finger = 0): Promise<void> {
    this.#control.touchMotion(finger, to.x, to.y);
    await this.drain();
  }

  async up(finger = 0): Promise<void> {
    this.#control.touchUp(finger);
    await this.drain();
  }
}
