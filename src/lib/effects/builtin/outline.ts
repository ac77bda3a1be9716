import { inflate, type Rect, scaleRect, translate } from "../../base/geometry";
import { isSurface } from "../../compositor/index";
import type { Color, Surface } from "../../server/index";
import { Effect } from "../effect";
import type { Paint } from "../paint";
import type { SettingSpecs, Settings } from "../settings";

const COLORS = {
  surface: [255, 0, 0, 255],
  subsurface: [255, 255, 0, 255],
  opaque: [0, 255, 0, 255],
  input: [0, 128, 255, 255],
} as const satisfies Record<string, Color>;

const THICKNESS = 2;

export class Outline extends Effect {
  static readonly description = "Outline surfaces, subsurfaces, and their opaque and input regions";
  static readonly settings: SettingSpecs = Object.fromEntries(
    Object.keys(COLORS).map((kind) => [kind, { type: "boolean", default: true }]),
  );
  readonly position = 10;
  #shown: Settings = {};

  override reconfigure(settings: Settings): void {
    this.#shown = settings;
  }

  /** Each outline goes right over its surface, so that what covers the one covers the other. */
  override paintScreen(paint: Paint): void {
    for (const item of paint.items.splice(0)) {
      paint.items.push(item);
      if (isSurface(item.content) && item.content.role !== "cursor") this.#outline(paint, item.content, item.rect);
    }
  }

  #outline(paint: Paint, surface: Surface, place: Rect): void {
    const placed = (rect: Rect): Rect =>
      translate(scaleRect(rect, place.width / surface.size.width, place.height / surface.size.height), place);
    const outlines = [
      [surface.tree.parent ? "subsurface" : "surface", [place]],
      ["opaque", surface.opaqueRegion.rects.map(placed)],
      ["input", surface.inputRegion.rects.map(placed)],
    ] as const;
    // The three often coincide, so each lies inside the last, as far as there is room.
    for (const [depth, [kind, rects]] of outlines.entries()) {
      for (const rect of this.#shown[kind] ? rects : []) {
        const room = Math.max(0, Math.min(rect.width, rect.height) / 2 - THICKNESS);
        paint.stroke(inflate(rect, -Math.min(depth * THICKNESS, Math.floor(room))), COLORS[kind], THICKNESS);
      }
    }
  }
}
