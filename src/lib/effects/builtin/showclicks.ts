import { clamp, inflate, ORIGIN, type Point, rectAt } from "../../base/geometry";
import { Button, createPixels, type InputEvent, type Pixels } from "../../server/index";
import { Effect, type Stage } from "../effect";
import type { Paint } from "../paint";
import type { SettingSpecs, Settings } from "../settings";
import { wordsOf } from "./recolor";

const BUTTON_COLORS: Record<number, number> = {
  [Button.left]: 0xff0000,
  [Button.middle]: 0x00c000,
  [Button.right]: 0x0060ff,
};
const OTHER_COLOR = 0xffc000;
const RADIUS = 16;
const THICKNESS = 4;
/** Rings are drawn at this scale, to be sharp on dense outputs. */
const DENSITY = 2;
const MAX_MARKS = 64;

interface Mark {
  readonly position: Point;
  readonly ring: Pixels;
  readonly time: number;
}

export class ShowClicks extends Effect {
  static readonly description = "Draw a ring where a button or a finger went down";
  static readonly settings: SettingSpecs = {
    duration: { type: "number", min: 1, default: 2000, description: "Milliseconds that a ring lasts" },
  };
  readonly position = 60;
  readonly #stage: Stage;
  #marks: Mark[] = [];
  #duration = 0;
  #time = 0;

  constructor(stage: Stage) {
    super();
    this.#stage = stage;
    this.onDestroy(stage.compositor.seat.addFilter((event) => this.#watch(event)));
  }

  override get active(): boolean {
    return this.#marks.length > 0;
  }

  override reconfigure({ duration }: Settings): void {
    this.#duration = duration as number;
  }

  override advance(time: number): void {
    this.#time = time;
    if (this.active) this.#show(this.#marks.filter((mark) => time - mark.time < this.#duration));
  }

  override paintScreen(paint: Paint): void {
    for (const { position, ring, time } of this.#marks) {
      // It fades through the second half of its time.
      const opacity = clamp(2 - (2 * (this.#time - time)) / this.#duration, 0, 1);
      paint.draw(ring, inflate(rectAt(position, { width: 0, height: 0 }), RADIUS), opacity);
    }
  }

  #watch(event: InputEvent): false {
    if (event.type === "touchDown") this.#mark(event.position, OTHER_COLOR);
    if (event.type === "button" && event.pressed)
      this.#mark(this.#stage.compositor.seat.pointer.position ?? ORIGIN, BUTTON_COLORS[event.button] ?? OTHER_COLOR);
    return false;
  }

  #mark(position: Point, color: number): void {
    const mark = { position, ring: drawRing(color), time: this.#stage.compositor.clock.now() };
    this.#show([...this.#marks, mark].slice(-MAX_MARKS));
  }

  #show(marks: Mark[]): void {
    this.#marks = marks;
    this.#stage.repaint();
    if (this.active) this.#stage.requestFrame();
  }
}

function drawRing(color: number): Pixels {
  const [radius, side] = [RADIUS * DENSITY, 2 * RADIUS * DENSITY];
  const ring = createPixels({ width: side, height: side });
  const words = wordsOf(ring);
  for (const index of words.keys()) {
    const depth = radius - Math.hypot((index % side) + 0.5 - radius, Math.floor(index / side) + 0.5 - radius);
    if (depth >= 0 && depth <= THICKNESS * DENSITY) words[index] = 0xff000000 | color;
  }
  return ring;
}
