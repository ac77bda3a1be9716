import type { View } from "../compositor/scene/view";
import type { Image } from "../image/image";
import { shootDesktop } from "./pictures";
import { Target } from "./target";
import type { Window } from "./window";

/** A menu, a popover or a tooltip. Keys reach it through its window. */
export class Popup extends Target {
  /** The window that it belongs to. */
  readonly window: Window;

  /** @internal */
  constructor(window: Window, view: View) {
    super(window.stage, view);
    this.window = window;
  }

  override toString(): string {
    return `a popup of ${this.window}`;
  }

  /** @internal */
  picture(): Image {
    this.assertOpen();
    return shootDesktop(this.stage.compositor, this.geometry);
  }

  /** @internal */
  raise(): Promise<void> {
    return this.window.raise();
  }

  /** @internal */
  forgetFrames(): void {
    this.window.forgetFrames();
  }
}
