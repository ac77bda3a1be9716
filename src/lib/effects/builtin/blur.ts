import { hintOf, offerEffectHint } from "../../compositor/index";
import { createPixels, drawPixels, type Pixels, type Region, type Surface } from "../../server/index";
import type { Stage } from "../effect";
import type { SettingSpecs, Settings } from "../settings";
import { BackdropEffect } from "./backdrop";

export class Blur extends BackdropEffect<Region> {
  static readonly description = "Blur what shows through the surfaces that ask for it";
  static readonly settings: SettingSpecs = { strength: { type: "integer", default: 4, min: 1, max: 6 } };
  readonly position = 2;
  #strength = 0;

  constructor({ compositor }: Stage) {
    super();
    offerEffectHint(compositor, "blur");
  }

  override reconfigure({ strength }: Settings): void {
    this.#strength = strength as number;
    this.invalidate();
  }

  protected wishOf(surface: Surface): { hint: Region; region: Region } | null {
    const region = hintOf(surface, "blur");
    return region && { hint: region, region };
  }

  protected process(_: Region, pixels: Pixels, scale: number): void {
    blur(pixels, this.#strength + Math.round(Math.log2(scale)));
  }
}

/** Halves a picture so many times and doubles it again. Each step averages neighbours, and pixman does them fast. */
function blur(pixels: Pixels, halvings: number): void {
  if (halvings <= 0) return;
  const half = createPixels({ width: Math.ceil(pixels.width / 2), height: Math.ceil(pixels.height / 2) });
  drawPixels(half, pixels, { filter: "bilinear" });
  blur(half, halvings - 1);
  drawPixels(pixels, half, { filter: "bilinear" });
}
