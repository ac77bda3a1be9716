import { center, clamp } from "../../base/geometry";
import { Effect, type Stage } from "../effect";
import type { Paint } from "../paint";
import type { SettingSpecs, Settings } from "../settings";
import { Shortcuts } from "../shortcuts";

const MAX_FACTOR = 32;

/** The point under the pointer stays in place, so a click lands on what the pointer is seen to be over. */
export class Zoom extends Effect {
  static readonly description = "Magnify the screen around the pointer";
  static readonly settings: SettingSpecs = { factor: { type: "number", min: 1, max: MAX_FACTOR, default: 2 } };
  readonly position = 70;
  readonly #stage: Stage;
  #factor = 1;

  constructor(stage: Stage) {
    super();
    this.#stage = stage;
    const shortcuts = new Shortcuts();
    for (const keys of ["super+=", "super++"]) shortcuts.set(keys, keys, () => this.#zoomTo(this.#factor * 2));
    shortcuts.set("out", "super+-", () => this.#zoomTo(this.#factor / 2));
    shortcuts.set("reset", "super+0", () => this.#zoomTo(1));
    this.onDestroy(stage.compositor.seat.addShortcutFilter(shortcuts.filter));
  }

  override get active(): boolean {
    return this.#factor > 1;
  }

  override reconfigure({ factor }: Settings): void {
    this.#zoomTo(factor as number);
  }

  override paintScreen(paint: Paint): void {
    if (paint.kind !== "screen") return;
    const { seat, windows } = this.#stage.compositor;
    const pivot = seat.pointer.position ?? center(windows.activeOutput.area);
    paint.transform({ scale: { x: this.#factor, y: this.#factor }, pivot });
  }

  #zoomTo(factor: number): void {
    this.#factor = clamp(factor, 1, MAX_FACTOR);
    this.#stage.repaint();
  }
}
