import { EMPTY_RECT, type Rect, rectFromEdges, sameSize, scaleRect, translate } from "../../base/geometry";
import { itemsOf, MAX_DAMAGE_RECTS, TRANSPARENT, viewpointOfDesktop } from "../../compositor/index";
import { copyPixels } from "../../image/draw";
import { type Color, drawPixels, type Feed, type Pixels, Region } from "../../server/index";
import { Effect, type Stage } from "../effect";
import type { Paint } from "../paint";
import type { SettingSpecs, Settings } from "../settings";
import { wordsOf } from "./recolor";

/** One for each frame in turn, so that a part that is repainted again and again flickers. */
const TINTS: readonly Color[] = [
  [255, 0, 255, 96],
  [0, 255, 255, 96],
  [255, 255, 0, 96],
];

/**
 * Keeps a picture of its own, without any effect, since the others are drawn only when someone looks. The marks of a
 * frame stay until another frame repaints something, so a screenshot can be taken at leisure.
 */
export class ShowPaint extends Effect {
  static readonly description = "Tint what the last frame repainted";
  static readonly settings: SettingSpecs = {
    mode: {
      type: "string",
      choices: ["changed", "damage"],
      default: "changed",
      description: "Mark the pixels that differ, or all that the program said it had repainted",
    },
  };
  readonly position = 20;
  readonly #stage: Stage;
  readonly #feed: Feed;
  #previous: Pixels;
  #narrows = true;
  /** In the outputs' space. */
  #marks = Region.EMPTY;
  #frames = 0;
  #frameEnded = true;

  constructor(stage: Stage) {
    super();
    this.#stage = stage;
    const { renderer, scene, screens } = stage.compositor;
    const source = {
      background: TRANSPARENT,
      viewpoint: () => viewpointOfDesktop(screens),
      items: () => scene.visibleViews().flatMap(itemsOf),
    };
    this.#feed = renderer.openCustom(source);
    this.onDestroy(() => this.#feed.destroy());
    this.#previous = copyPixels(this.#feed.read().pixels);
    this.#feed.onChange(() => this.#catchUp());
  }

  override reconfigure({ mode }: Settings): void {
    this.#narrows = mode === "changed";
  }

  override advance(): void {
    this.#catchUp();
    this.#frameEnded = true;
  }

  override paintScreen(paint: Paint): void {
    this.#catchUp();
    for (const rect of this.#marks.rects) paint.fill(rect, TINTS[this.#frames % TINTS.length] as Color);
  }

  #catchUp(): void {
    const { area, scale } = viewpointOfDesktop(this.#stage.compositor.screens);
    const repainted = this.#readRepainted().map((rect) => translate(scaleRect(rect, 1 / scale), area));
    if (repainted.isEmpty) return;
    if (this.#frameEnded) this.#frames++;
    this.#marks = (this.#frameEnded ? repainted : this.#marks.union(repainted)).simplify(MAX_DAMAGE_RECTS);
    this.#frameEnded = false;
    this.#stage.requestFrame();
  }

  #readRepainted(): Region {
    const { pixels, damage } = this.#feed.read();
    if (damage.isEmpty) return damage;
    if (!sameSize(pixels, this.#previous)) {
      this.#previous = copyPixels(pixels);
      return damage;
    }
    const repainted = this.#narrows ? damage.map((rect) => boundsOfChange(this.#previous, pixels, rect)) : damage;
    drawPixels(this.#previous, pixels, { clip: damage });
    return repainted;
  }
}

/** The rectangle around the pixels that differ within `rect`. */
function boundsOfChange(before: Pixels, after: Pixels, rect: Rect): Rect {
  const [a, b] = [wordsOf(before), wordsOf(after)];
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (let y = rect.y; y < rect.y + rect.height; y++) {
    for (let x = rect.x; x < rect.x + rect.width; x++) {
      if (a[y * after.width + x] === b[y * after.width + x]) continue;
      left = Math.min(left, x);
      top = Math.min(top, y);
      right = Math.max(right, x + 1);
      bottom = y + 1;
    }
  }
  return left < right ? rectFromEdges(left, top, right, bottom) : EMPTY_RECT;
}
