import type { Point } from "../base/geometry";
import { assertOnScreen, InputDevice } from "./input-device";
import type { TouchDevice } from "./parts";

/** A touch screen. Each action resolves once the program has received it. */
export class Touch extends InputDevice<TouchDevice> {
  async tap(at: Point): Promise<void> {
    await assertOnScreen(this.desktop, at);
    this.send((device) => device.down(0, at));
    await this.drain();
    this.send((device) => device.up(0));
    await this.drain();
  }
}
