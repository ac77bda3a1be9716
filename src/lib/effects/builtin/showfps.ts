import type { Point } from "../../base/geometry";
import type { Color } from "../../server/index";
import { Effect, type Stage } from "../effect";
import type { Paint } from "../paint";

const CHARACTERS = "0123456789FPS";
const FONT = [
  "### ##. ### ### #.# ### ### ### ### ### ### ### .##",
  "#.# .#. ..# ..# #.# #.. #.. ..# #.# #.# #.. #.# #..",
  "#.# .#. ### ### ### ### ### ..# ### ### ##. ### .#.",
  "#.# .#. #.. ..# ..# ..# #.# ..# #.# ..# #.. #.. ..#",
  "### ### ### ### ..# ### ### ..# ### ### #.. #.. ##.",
];
/** The dots that a character takes in a row, with the gap after it. */
const ADVANCE = 4;
const DOT = 4;
const MARGIN = 8;
const PAPER: Color = [0, 0, 0, 255];
const INK: Color = [255, 255, 255, 255];

export class ShowFps extends Effect {
  static readonly description = "Count the frames of the last second in which a program drew";
  readonly position = 80;
  readonly #stage: Stage;
  #frameTimes: number[] = [];
  #revisions = 0;
  #drawn = false;

  constructor(stage: Stage) {
    super();
    this.#stage = stage;
    this.onDestroy(stage.compositor.scene.on("change", () => this.#review()));
  }

  override advance(time: number): void {
    const before = this.#frameTimes.length;
    if (this.#drawn) this.#frameTimes.push(time);
    this.#drawn = false;
    // Half a millisecond of slack keeps rounding from counting a frame that is exactly a second old.
    this.#frameTimes = this.#frameTimes.filter((frameTime) => time - frameTime < 999.5);
    if (this.#frameTimes.length !== before) this.#stage.repaint();
    if (this.#frameTimes.length > 0) this.#stage.requestFrame();
  }

  override paintScreen(paint: Paint): void {
    if (paint.kind !== "screen") return;
    const text = `${this.#frameTimes.length} FPS`;
    const [width, height] = [(text.length * ADVANCE + 1) * DOT, (FONT.length + 2) * DOT];
    for (const { area } of this.#stage.compositor.screens.outputs) {
      const [x, y] = [area.x + area.width - MARGIN - width, area.y + MARGIN];
      paint.fill({ x, y, width, height }, PAPER);
      for (const [index, character] of [...text].entries())
        drawCharacter(paint, character, { x: x + (index * ADVANCE + 1) * DOT, y: y + DOT });
    }
  }

  /** The scene also changes for the pointer and for effects, this one included. Those are no frames of a program. */
  #review(): void {
    const { renderer, scene } = this.#stage.compositor;
    const surfaces = scene.visibleViews().flatMap((view) => view.surface.tree.flatten());
    const revisions = surfaces.reduce((sum, { surface }) => sum + renderer.revisionOf(surface), 0);
    if (revisions === this.#revisions) return;
    this.#revisions = revisions;
    this.#drawn = true;
    this.#stage.requestFrame();
  }
}

function drawCharacter(paint: Paint, character: string, corner: Point): void {
  const start = CHARACTERS.indexOf(character) * ADVANCE;
  if (start < 0) return;
  for (const [row, dots] of FONT.entries()) {
    for (const run of dots.slice(start, start + ADVANCE).matchAll(/#+/g))
      paint.fill(
        { x: corner.x + run.index * DOT, y: corner.y + row * DOT, width: run[0].length * DOT, height: DOT },
        INK,
      );
  }
}
